/* DPCs. */
#include "nh_kernel.h"

/* In a DPC's Number, beside the processor. */
#define TARGETED 0x800

/* The queue is the host's own memory, which a driver that overwrites a queued DPC cannot damage. */
static PKDPC dpcs[MOST_QUEUED];
static size_t dpc_count;

VOID NTAPI KeInitializeDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
    *Dpc = (KDPC){.DeferredRoutine = Routine, .DeferredContext = Context, .Importance = MediumImportance};
}

VOID NTAPI KeInitializeThreadedDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
    KeInitializeDpc(Dpc, Routine, Context);
}

VOID NTAPI KeSetImportanceDpc(PRKDPC Dpc, KDPC_IMPORTANCE Importance)
{
    Dpc->Importance = (UCHAR)Importance;
}

VOID NTAPI KeSetTargetProcessorDpc(PRKDPC Dpc, CCHAR Number)
{
    KeSetTargetProcessorDpcEx(Dpc, &(PROCESSOR_NUMBER){.Number = (UCHAR)Number});
}

NTSTATUS NTAPI KeSetTargetProcessorDpcEx(PKDPC Dpc, PPROCESSOR_NUMBER Number)
{
    if (KeGetProcessorIndexFromNumber(Number) == INVALID_PROCESSOR_INDEX)
        return STATUS_INVALID_PARAMETER;
    Dpc->Number = TARGETED | Number->Number;
    return STATUS_SUCCESS;
}

/* Limits of zero say that the watchdog is off. */
NTSTATUS NTAPI KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION Information)
{
    *Information = (KDPC_WATCHDOG_INFORMATION){0};
    return nh.irql >= DISPATCH_LEVEL ? STATUS_SUCCESS : STATUS_UNSUCCESSFUL;
}

LOGICAL NTAPI KeShouldYieldProcessor(VOID)
{
    return FALSE;
}

bool nh_dpc_within(const void *start, size_t size)
{
    for (size_t i = 0; i < dpc_count; i++)
        if (nh_within(dpcs[i], start, size))
            return true;
    return false;
}

BOOLEAN NTAPI KeInsertQueueDpc(PRKDPC Dpc, PVOID Argument1, PVOID Argument2)
{
    size_t at = Dpc->Importance == HighImportance ? 0 : dpc_count;

    if (nh_dpc_within(Dpc, 1))
        return FALSE;
    if (dpc_count == MOST_QUEUED)
        nh_limit("the NDIS host queues no more than %d DPCs", MOST_QUEUED);
    Dpc->SystemArgument1 = Argument1;
    Dpc->SystemArgument2 = Argument2;
    if (!(Dpc->Number & TARGETED))
        Dpc->Number = (USHORT)nh.processor;
    memmove(dpcs + at + 1, dpcs + at, (dpc_count++ - at) * sizeof *dpcs);
    dpcs[at] = Dpc;
    return TRUE;
}

BOOLEAN NTAPI KeRemoveQueueDpc(PRKDPC Dpc)
{
    for (size_t i = 0; i < dpc_count; i++) {
        if (dpcs[i] == Dpc) {
            memmove(dpcs + i, dpcs + i + 1, (--dpc_count - i) * sizeof *dpcs);
            return TRUE;
        }
    }
    return FALSE;
}

bool nh_run_dpc(void)
{
    PKDPC dpc = dpcs[0];
    nh_context outer;

    if (dpc_count == 0)
        return false;
    KeRemoveQueueDpc(dpc);
    outer = nh_enter(DISPATCH_LEVEL);
    nh.processor = dpc->Number & ~TARGETED;
    nh.in_dpc = true;
    dpc->DeferredRoutine(dpc, dpc->DeferredContext, dpc->SystemArgument1, dpc->SystemArgument2);
    nh.in_dpc = false;
    nh_leave(outer, "a DPC");
    return true;
}

VOID NTAPI KeFlushQueuedDpcs(VOID)
{
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    for (int steps = 0; nh.irql < DISPATCH_LEVEL && steps < MOST_STEPS && nh_run_dpc();)
        steps++;
}
