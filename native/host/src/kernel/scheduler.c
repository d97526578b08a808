/*
 * DPCs, work items and waits, on one stack. Nothing preempts the driver: what it has queued runs once it has returned
 * to the host, or on top of it while it waits.
 */
#include "nh_kernel.h"

#define MOST_QUEUED 256
/* A DPC may queue itself for ever. After this many steps the rest waits for the next occasion. */
#define MOST_STEPS 4096
#define MOST_BRIEF_TIMERS 64
/* For one call of the ABI. */
#define LONGEST_WAIT (300 * SECOND)
#define MOST_WAITS 2000000
/* How long a driver waits before it gets the held packets back: longer than a stall for the hardware would be. */
#define PATIENCE (5 * MILLISECOND)

typedef struct work {
    void *item;
    nh_work_routine *routine;
    void *first;
    void *second;
} work;

/* The queues are the host's own memory, which a driver that overwrites a queued object cannot damage. */
static PKDPC dpcs[MOST_QUEUED];
static work works[MOST_QUEUED];
static size_t dpc_count, work_count;

static ULONGLONG waited;
static ULONG waits;

VOID NTAPI KeInitializeDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context)
{
    *Dpc = (KDPC){.DeferredRoutine = Routine, .DeferredContext = Context, .Importance = MediumImportance};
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
    Dpc->Targeted = TRUE;
    Dpc->Number = Number->Number;
    return STATUS_SUCCESS;
}

/* Limits of zero say that the watchdog is off. */
NTSTATUS NTAPI KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION Information)
{
    *Information = (KDPC_WATCHDOG_INFORMATION){0};
    return nh.irql >= DISPATCH_LEVEL ? STATUS_SUCCESS : STATUS_UNSUCCESSFUL;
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
    if (!Dpc->Targeted)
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

static bool run_dpc(void)
{
    PKDPC dpc = dpcs[0];
    nh_context outer;

    if (dpc_count == 0)
        return false;
    KeRemoveQueueDpc(dpc);
    outer = nh_enter(DISPATCH_LEVEL);
    nh.processor = dpc->Number;
    dpc->DeferredRoutine(dpc, dpc->DeferredContext, dpc->SystemArgument1, dpc->SystemArgument2);
    nh_leave(outer, "a DPC");
    return true;
}

VOID NTAPI KeFlushQueuedDpcs(VOID)
{
    nh_require_at_most(PASSIVE_LEVEL, __func__);
    for (int steps = 0; nh.irql < DISPATCH_LEVEL && steps < MOST_STEPS && run_dpc();)
        steps++;
}

void nh_queue_work(void *item, nh_work_routine *routine, void *first, void *second)
{
    for (size_t i = 0; i < work_count; i++)
        if (works[i].item == item)
            return;
    if (work_count == MOST_QUEUED)
        nh_limit("the NDIS host queues no more than %d work items", MOST_QUEUED);
    works[work_count++] = (work){item, routine, first, second};
}

static bool run_work(void)
{
    work next = works[0];

    if (work_count == 0)
        return false;
    memmove(works, works + 1, --work_count * sizeof *works);
    nh.thread++;
    NH_CALL(PASSIVE_LEVEL, "a work item", next.routine(next.first, next.second));
    nh.thread--;
    return true;
}

/* Does the most urgent thing that the IRQL allows, if there is one. */
static bool step(bool with_work)
{
    if (nh.irql <= DISPATCH_LEVEL && nh_hooks.deliver_interrupt())
        return true;
    if (nh.irql >= DISPATCH_LEVEL)
        return nh_expire_due_timer();
    return nh_hooks.return_packet() || run_dpc() || (with_work && run_work()) || nh_expire_due_timer();
}

static bool is_set(const LONG *signal)
{
    return signal && *signal > 0;
}

/* Returns false if there is no end to the work. */
static bool settle(const LONG *signal, bool with_work)
{
    for (int steps = 0; steps < MOST_STEPS; steps++)
        if (is_set(signal) || !step(with_work))
            return true;
    /* An endless DPC must not starve what would end it. */
    while (nh_expire_due_timer())
        continue;
    if (with_work && nh.irql < DISPATCH_LEVEL)
        run_work();
    return false;
}

void nh_settle(void)
{
    settle(NULL, true);
}

void nh_begin_call(void)
{
    waited = waits = 0;
}

/*
 * A work item that runs on top of a waiting caller and then waits for that caller is stuck, though it would not be on
 * a thread of its own. So a mere pause starts work items only when it looks like polling for one.
 */
static bool may_start_work(const LONG *signal)
{
    return signal || waited >= (nh.mutexes_held ? SECOND : MILLISECOND);
}

bool nh_wait(const LONG *signal, ULONGLONG duration)
{
    ULONGLONG deadline = duration < NEVER - nh.now ? nh.now + duration : NEVER;

    for (;;) {
        bool quiet = settle(signal, may_start_work(signal));
        bool withholding = waited < PATIENCE;
        ULONGLONG next;

        if (is_set(signal))
            return true;
        if (!withholding && nh.irql < DISPATCH_LEVEL && nh_hooks.release_packets())
            continue;
        if (nh.now >= deadline)
            return false;
        next = max(nh_next_timer(), nh.now + (quiet ? 1 : 100 * MILLISECOND));
        next = min(next, withholding ? min(deadline, nh.now + PATIENCE - waited) : deadline);
        if (next - nh.now > LONGEST_WAIT - waited || ++waits > MOST_WAITS)
            nh_limit("%s: nothing ends this wait; either the driver is stuck, or it needs a second thread, which the "
                     "NDIS host lacks",
                     nh_site());
        waited += next - nh.now;
        nh.now = next;
    }
}

void nh_run_timers(const LONG *signal, ULONGLONG horizon)
{
    ULONGLONG end = nh.now + horizon;

    while (settle(NULL, true) && !is_set(signal) && nh_next_timer() <= end)
        nh.now = max(nh.now, nh_next_timer());
}

void nh_run_short_timers(const LONG *signal, ULONGLONG horizon)
{
    if (!nh.runner_owns_clock) {
        nh_run_timers(signal, horizon);
        return;
    }
    /* The runner judges when frames are released, so the clock must not move. Interrupt moderation ends early. */
    nh_settle();
    for (int count = 0; count < MOST_BRIEF_TIMERS && nh_expire_brief_timer(); count++)
        nh_settle();
}
