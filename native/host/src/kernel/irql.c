/* The IRQL, and the calls into the driver that set it. */
#include "nh_kernel.h"

static const char *name_of(KIRQL irql)
{
    static const char *const NAMES[] = {"PASSIVE_LEVEL", "APC_LEVEL", "DISPATCH_LEVEL", "a device's IRQL"};

    return NAMES[min(irql, DISPATCH_LEVEL + 1)];
}

nh_context nh_enter(KIRQL irql)
{
    nh_context outer = {nh.irql, irql, nh.processor, nh.site};

    nh.irql = irql;
    return outer;
}

void nh_leave(nh_context outer, const char *handler)
{
    if (nh.irql != outer.entered_at)
        nh_fatal(RULE_IRQL, "%s was called at %s and returned at %s; its last call was at %s", handler,
                 name_of(outer.entered_at), name_of(nh.irql), nh_site());
    nh.irql = outer.irql;
    nh.processor = outer.processor;
    nh.site = outer.site;
}

static void report_call(const char *function)
{
    nh_violation(RULE_IRQL, "%s: calls %s at %s", nh_site(), function, name_of(nh.irql));
}

void nh_require_at_most(KIRQL irql, const char *function)
{
    /* PASSIVE_LEVEL's functions mostly work at APC_LEVEL too, so only DISPATCH_LEVEL is certain to be wrong. */
    if (nh.irql > max(irql, APC_LEVEL))
        report_call(function);
}

void nh_require_dispatch(const char *function)
{
    if (nh.irql < DISPATCH_LEVEL)
        report_call(function);
}

KIRQL NTAPI KeGetCurrentIrql(VOID)
{
    return nh.irql;
}

KIRQL NTAPI KfRaiseIrql(KIRQL NewIrql)
{
    KIRQL old = nh.irql;

    if (NewIrql < old)
        nh_fatal(RULE_IRQL, "%s: raises the IRQL from %s to %s", nh_site(), name_of(old), name_of(NewIrql));
    nh.irql = NewIrql;
    return old;
}

KIRQL NTAPI KeRaiseIrqlToDpcLevel(VOID)
{
    return KfRaiseIrql(DISPATCH_LEVEL);
}

VOID NTAPI KeLowerIrql(KIRQL NewIrql)
{
    if (NewIrql > nh.irql)
        nh_fatal(RULE_IRQL, "%s: lowers the IRQL from %s to %s", nh_site(), name_of(nh.irql), name_of(NewIrql));
    nh.irql = NewIrql;
}
