/* Timers. */
#include "nh_kernel.h"

#define MOST_TIMERS 256

typedef struct set_timer {
    PKTIMER timer;
    void (*expired)(void);
    ULONGLONG delay;
    const char *site;
} set_timer;

static set_timer timers[MOST_TIMERS]; /* the earliest first */
static size_t count;

static void arm(set_timer wanted)
{
    PKTIMER timer = wanted.timer;
    size_t at = count;

    if (count == MOST_TIMERS)
        nh_limit("the NDIS host runs no more than %d timers", MOST_TIMERS);
    timer->DueTime.QuadPart = nh.now + wanted.delay;
    for (count++; at > 0 && timers[at - 1].timer->DueTime.QuadPart > timer->DueTime.QuadPart; at--)
        timers[at] = timers[at - 1];
    timers[at] = wanted;
}

BOOLEAN NTAPI KeCancelTimer(PKTIMER Timer)
{
    for (size_t i = 0; i < count; i++) {
        if (timers[i].timer == Timer) {
            memmove(timers + i, timers + i + 1, (--count - i) * sizeof *timers);
            return TRUE;
        }
    }
    return FALSE;
}

VOID NTAPI KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type)
{
    *Timer = (KTIMER){0};
    nh_initialize_header(&Timer->Header, (UCHAR)(TIMER_TYPES + Type), 0);
}

VOID NTAPI KeInitializeTimer(PKTIMER Timer)
{
    KeInitializeTimerEx(Timer, NotificationTimer);
}

BOOLEAN NTAPI KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc)
{
    BOOLEAN was_set = KeCancelTimer(Timer);

    Timer->Header.SignalState = 0;
    Timer->Period = (ULONG)Period;
    Timer->Dpc = Dpc;
    arm((set_timer){Timer, NULL, nh_delay_of(DueTime), nh.site});
    return was_set;
}

BOOLEAN NTAPI KeSetTimer(PKTIMER Timer, LARGE_INTEGER DueTime, PKDPC Dpc)
{
    return KeSetTimerEx(Timer, DueTime, 0, Dpc);
}

BOOLEAN NTAPI KeSetCoalescableTimer(PKTIMER Timer, LARGE_INTEGER DueTime, ULONG Period, ULONG Tolerance, PKDPC Dpc)
{
    (void)Tolerance;
    return KeSetTimerEx(Timer, DueTime, (LONG)Period, Dpc);
}

BOOLEAN NTAPI KeReadStateTimer(PKTIMER Timer)
{
    nh_count_poll();
    return Timer->Header.SignalState > 0;
}

void nh_set_host_timer(PKTIMER timer, ULONGLONG delay, void (*expired)(void))
{
    KeCancelTimer(timer);
    arm((set_timer){timer, expired, delay, nh.site});
}

static bool expire(set_timer due)
{
    KeCancelTimer(due.timer);
    nh_set_state(&due.timer->Header, 1);
    if (due.timer->Period)
        arm((set_timer){due.timer, NULL, due.timer->Period * MILLISECOND, due.site});
    if (due.timer->Dpc)
        KeInsertQueueDpc(due.timer->Dpc, NULL, NULL);
    if (due.expired)
        due.expired();
    return true;
}

ULONGLONG nh_next_timer(void)
{
    return count ? timers[0].timer->DueTime.QuadPart : NEVER;
}

ULONGLONG nh_next_long_timer(ULONGLONG delay)
{
    for (size_t i = 0; i < count; i++)
        if (timers[i].delay >= delay)
            return timers[i].timer->DueTime.QuadPart;
    return NEVER;
}

bool nh_expire_due_timer(void)
{
    return nh_next_timer() <= nh.now && expire(timers[0]);
}

/* A coalescing delay is whole milliseconds, so a timer that is set for less than one is something else. */
bool nh_expire_brief_timer(void)
{
    for (size_t i = 0; i < count; i++)
        if (timers[i].delay < MILLISECOND)
            return expire(timers[i]);
    return false;
}

bool nh_timer_within(const void *start, size_t size)
{
    for (size_t i = 0; i < count; i++)
        if (nh_within(timers[i].timer, start, size) || nh_within(timers[i].timer->Dpc, start, size))
            return true;
    return false;
}

/* The host's own timers have no DPC. */
void nh_report_set_timers(nh_rule rule, const char *moment)
{
    for (size_t i = 0; i < count; i++)
        if (timers[i].timer->Dpc)
            nh_violation(rule, "%s: a timer set here has not been cancelled after %s", nh_place(timers[i].site),
                         moment);
}
