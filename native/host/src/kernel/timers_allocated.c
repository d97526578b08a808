/* The timers of ExAllocateTimer. */
#include "nh_kernel.h"

struct _EX_TIMER {
    KTIMER timer; /* first, since a driver may wait for it */
    KDPC dpc;
    PEXT_CALLBACK callback;
    PVOID context;
    LONGLONG period; /* finer than a KTIMER's */
    bool in_callback;
    bool deleted;
    EXT_DELETE_PARAMETERS deletion;
};

/* A deleted timer lasts until its last callback has returned. */
static void free_if_done(PEX_TIMER timer)
{
    EXT_DELETE_PARAMETERS deletion = timer->deletion;

    if (!timer->deleted || timer->in_callback || nh_timer_within(timer, 1) || nh_dpc_within(&timer->dpc, 1))
        return;
    nh_free(KIND_OBJECT, timer);
    if (deletion.DeleteCallback)
        NH_CALL(DISPATCH_LEVEL, "a timer's delete callback", deletion.DeleteCallback(deletion.DeleteContext));
}

static VOID NTAPI call_back(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    PEX_TIMER timer = context;

    (void)dpc, (void)first, (void)second;
    if (timer->period)
        nh_set_host_timer(&timer->timer, (ULONGLONG)timer->period, NULL);
    timer->in_callback = true;
    if (timer->callback)
        timer->callback(timer, timer->context);
    timer->in_callback = false;
    free_if_done(timer);
}

PEX_TIMER NTAPI ExAllocateTimer(PEXT_CALLBACK Callback, PVOID Context, ULONG Attributes)
{
    PEX_TIMER timer;

    if (nh_runs_short(0))
        return NULL;
    timer = nh_new(KIND_TIMER, sizeof *timer);
    KeInitializeTimerEx(&timer->timer, Attributes & EX_TIMER_NOTIFICATION ? NotificationTimer : SynchronizationTimer);
    KeInitializeDpc(&timer->dpc, call_back, timer);
    timer->callback = Callback;
    timer->context = Context;
    return timer;
}

/* A last callback may still name its timer, to no effect. */
static bool is_deleted(PEX_TIMER timer)
{
    const nh_block *block = nh_block_at(timer);

    return (block && block->kind == KIND_OBJECT) || !nh_checked(KIND_TIMER, timer);
}

BOOLEAN NTAPI ExSetTimer(PEX_TIMER Timer, LONGLONG DueTime, LONGLONG Period, PEXT_SET_PARAMETERS Parameters)
{
    (void)Parameters;
    if (is_deleted(Timer))
        return FALSE;
    Timer->period = Period;
    return KeSetTimer(&Timer->timer, (LARGE_INTEGER){.QuadPart = DueTime}, &Timer->dpc);
}

BOOLEAN NTAPI ExCancelTimer(PEX_TIMER Timer, PVOID Parameters)
{
    (void)Parameters;
    if (is_deleted(Timer))
        return FALSE;
    Timer->period = 0;
    return KeCancelTimer(&Timer->timer);
}

BOOLEAN NTAPI ExDeleteTimer(PEX_TIMER Timer, BOOLEAN Cancel, BOOLEAN Wait, PEXT_DELETE_PARAMETERS Parameters)
{
    BOOLEAN cancelled;

    if (is_deleted(Timer))
        return FALSE;
    cancelled = Cancel && KeCancelTimer(&Timer->timer);
    Timer->period = 0;
    nh_block_at(Timer)->kind = KIND_OBJECT;
    if (Wait)
        KeFlushQueuedDpcs();
    Timer->deleted = true;
    if (Parameters)
        Timer->deletion = *Parameters;
    free_if_done(Timer);
    return cancelled;
}
