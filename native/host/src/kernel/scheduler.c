/*
 * What runs when. Nothing preempts the driver: what it has queued runs once it has returned to the host, or while it
 * waits. The first thread, on which the ABI was entered, runs the DPCs and gives the other threads their turns.
 */
#include "nh_kernel.h"

#define MOST_WORK_ROUNDS 64
#define MOST_BRIEF_TIMERS 64
/* A device with a clock of its own may interrupt for ever. */
#define MOST_DEVICE_ROUNDS 64
/* For one call of the ABI. */
#define LONGEST_WAIT (300 * SECOND)
#define MOST_WAITS 2000000
#define MOST_IDLE_CLOCK_READS 50000
#define MOST_IDLE_POLLS 200000
/* Longer than a stall for the hardware would be. */
#define USUAL_PATIENCE (5 * MILLISECOND)
/* A driver may measure a delay by counting ticks, so within a span that could be one, timers are on time for long. */
#define LONGEST_DELAY (300 * SECOND)
#define PUNCTUAL_ROUNDS_IN_DELAY 1000000
#define PUNCTUAL_ROUNDS 128
#define LATE_ROUNDS 128

typedef struct work {
    void *item;
    nh_work_routine *routine;
    void *first;
    void *second;
} work;

static work works[MOST_QUEUED];
static size_t work_count;

ULONGLONG nh_patience;
static ULONGLONG waited, polled_at;
static ULONG waits, clock_reads, polls;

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
    nh_run_worker(next.routine, next.first, next.second);
    return true;
}

/* Does the most urgent thing that the IRQL allows, if there is one. */
static bool step(bool with_work)
{
    if (nh.irql <= DISPATCH_LEVEL && nh_hooks.deliver_interrupt())
        return true;
    if (nh.irql >= DISPATCH_LEVEL)
        return nh_expire_due_timer();
    return nh_hooks.return_packet() || nh_run_dpc() || (with_work && (run_work() || nh_run_thread())) ||
           nh_expire_due_timer();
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
    if (with_work && nh.irql < DISPATCH_LEVEL) {
        run_work();
        nh_run_thread();
    }
    return false;
}

/* A work item that sleeps is still part of what the host's call set off. */
static bool settle_fully(void)
{
    bool quiet = settle(NULL, true);

    for (int rounds = 0; rounds < MOST_WORK_ROUNDS && nh_await_workers(); rounds++)
        quiet = settle(NULL, true);
    return quiet;
}

void nh_settle(void)
{
    settle_fully();
}

/* Asking such a device is slow, so it is done only before the clock moves, or before something is taken not to happen.
 */
static bool has_awaited_device(const LONG *signal, int *rounds)
{
    return !is_set(signal) && ++*rounds <= MOST_DEVICE_ROUNDS && nh_hooks.await_device();
}

static bool settle_with_device(const LONG *signal)
{
    bool quiet = settle_fully();

    for (int rounds = 0; has_awaited_device(signal, &rounds);)
        quiet = settle_fully();
    return quiet;
}

void nh_settle_with_device(void)
{
    settle_with_device(NULL);
}

void nh_begin_call(void)
{
    waited = waits = clock_reads = polls = 0;
    nh_patience = USUAL_PATIENCE;
}

ULONGLONG nh_read_clock(void)
{
    if (++clock_reads > MOST_IDLE_CLOCK_READS)
        nh_wait(NULL, 100 * MICROSECOND);
    return nh.now;
}

void nh_count_poll(void)
{
    if (polled_at != nh.now)
        polls = 0;
    if (++polls > MOST_IDLE_POLLS) {
        nh_wait(NULL, 100 * MICROSECOND);
        /* Whatever ran meanwhile has started the count anew. */
        polls = MOST_IDLE_POLLS;
    }
    polled_at = nh.now;
}

/* A mere pause lets other threads run only when it looks like polling for one. */
static bool may_start_work(const LONG *signal)
{
    return signal || waited >= MILLISECOND;
}

static DECLSPEC_NORETURN void give_up_waiting(void)
{
    if (nh.device_is_gone)
        nh_fatal(RULE_REMOVAL, "%s: waits without end after the device has been removed", nh_site());
    nh_limit(
        "%s: nothing ends this wait; either the driver is stuck, or it waits for something that the NDIS host lacks",
        nh_site());
}

bool nh_wait(const LONG *signal, ULONGLONG duration)
{
    ULONGLONG deadline = duration < NEVER - nh.now ? nh.now + duration : NEVER;

    if (!nh_is_first_thread() && nh.irql < DISPATCH_LEVEL)
        return nh_suspend(signal, duration);
    for (int device_rounds = 0;;) {
        bool quiet = settle(signal, may_start_work(signal));
        bool withholding = waited < nh_patience && waits < MOST_WAITS / 2;
        ULONGLONG next;

        if (is_set(signal))
            return true;
        if (has_awaited_device(signal, &device_rounds))
            continue;
        if (!withholding && nh.irql < DISPATCH_LEVEL && nh_hooks.release_packets())
            continue;
        if (nh.now >= deadline)
            return false;
        next = max(nh_next_timer(), nh.now + (quiet ? 1 : 100 * MILLISECOND));
        next = min(next, withholding ? min(deadline, nh.now + nh_patience - waited) : deadline);
        if (next - nh.now > LONGEST_WAIT - waited || ++waits > MOST_WAITS)
            give_up_waiting();
        waited += next - nh.now;
        nh.now = next;
        device_rounds = 0;
    }
}

static void run_timers(const LONG *signal, ULONGLONG horizon)
{
    ULONGLONG end = nh.now + horizon;

    while (settle_with_device(signal) && !is_set(signal) && nh_next_timer() <= end)
        nh.now = max(nh.now, nh_next_timer());
}

void nh_run_short_timers(const LONG *signal, ULONGLONG horizon)
{
    if (!nh.runner_owns_clock) {
        run_timers(signal, horizon);
        return;
    }
    /* The runner judges when frames are released, so the clock must not move. Interrupt moderation ends early. */
    nh_settle_with_device();
    for (int count = 0; count < MOST_BRIEF_TIMERS && nh_expire_brief_timer(); count++)
        nh_settle_with_device();
}

void nh_pass_time(ULONGLONG span)
{
    ULONGLONG end = nh.now + span;
    ULONG punctual = span <= LONGEST_DELAY ? PUNCTUAL_ROUNDS_IN_DELAY : PUNCTUAL_ROUNDS;

    for (ULONG round = 0; settle_with_device(NULL) && nh_next_timer() <= end; round++) {
        ULONGLONG stride = round < punctual ? 0 : span / LATE_ROUNDS;
        ULONGLONG latest = min(min(nh.now + stride, end), nh_next_long_timer(stride));

        nh.now = max(nh.now, max(nh_next_timer(), latest));
        /* The driver has returned in between, so its waits and polls do not add up to one without end. */
        nh_begin_call();
    }
    nh.now = max(nh.now, end);
}
