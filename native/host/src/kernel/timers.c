/* The virtual clock and its timers. */
#include "nh_kernel.h"

#define MOST_TIMERS 256
#define TICK 156250ull
/* The system time when the clock is at zero: the start of 2020. */
#define EPOCH 132223104000000000ull

static PKTIMER timers[MOST_TIMERS]; /* the earliest first */
static size_t count;

ULONGLONG NTAPI KeQueryInterruptTime(VOID)
{
    return nh.now;
}

VOID NTAPI KeQuerySystemTime(PLARGE_INTEGER Time)
{
    Time->QuadPart = (LONGLONG)(EPOCH + nh.now);
}

VOID NTAPI KeQueryTickCount(PLARGE_INTEGER Count)
{
    Count->QuadPart = (LONGLONG)(nh.now / TICK);
}

ULONG NTAPI KeQueryTimeIncrement(VOID)
{
    return TICK;
}

LARGE_INTEGER NTAPI KeQueryPerformanceCounter(PLARGE_INTEGER Frequency)
{
    if (Frequency)
        Frequency->QuadPart = SECOND;
    return (LARGE_INTEGER){.QuadPart = (LONGLONG)nh.now};
}

/* A negative time is relative, and any other a system time. */
ULONGLONG nh_delay_of(LARGE_INTEGER due_time)
{
    ULONGLONG time = (ULONGLONG)due_time.QuadPart;

    return due_time.QuadPart < 0 ? -time : time - min(time, EPOCH + nh.now);
}

static void arm(PKTIMER timer, ULONGLONG delay)
{
    size_t at = count;

    if (count == MOST_TIMERS)
        nh_limit("the NDIS host runs no more than %d timers", MOST_TIMERS);
    timer->Delay = delay;
    timer->DueTime = nh.now + delay;
    for (count++; at > 0 && timers[at - 1]->DueTime > timer->DueTime; at--)
        timers[at] = timers[at - 1];
    timers[at] = timer;
}

BOOLEAN NTAPI KeCancelTimer(PKTIMER Timer)
{
    for (size_t i = 0; i < count; i++) {
        if (timers[i] == Timer) {
            memmove(timers + i, timers + i + 1, (--count - i) * sizeof *timers);
            return TRUE;
        }
    }
    return FALSE;
}

VOID NTAPI KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type)
{
    *Timer = (KTIMER){.Header.Type = (UCHAR)Type};
}

BOOLEAN NTAPI KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc)
{
    BOOLEAN was_set = KeCancelTimer(Timer);

    Timer->Header.SignalState = 0;
    Timer->Period = (ULONG)Period;
    Timer->Dpc = Dpc;
    arm(Timer, nh_delay_of(DueTime));
    return was_set;
}

void nh_set_host_timer(PKTIMER timer, ULONGLONG delay, void (*expired)(void))
{
    KeCancelTimer(timer);
    timer->Expired = expired;
    arm(timer, delay);
}

static bool expire(PKTIMER timer)
{
    KeCancelTimer(timer);
    timer->Header.SignalState = 1;
    if (timer->Period)
        arm(timer, timer->Period * MILLISECOND);
    if (timer->Dpc)
        KeInsertQueueDpc(timer->Dpc, NULL, NULL);
    if (timer->Expired)
        timer->Expired();
    return true;
}

ULONGLONG nh_next_timer(void)
{
    return count ? timers[0]->DueTime : NEVER;
}

bool nh_expire_due_timer(void)
{
    return nh_next_timer() <= nh.now && expire(timers[0]);
}

/* A coalescing delay is whole milliseconds, so a timer that was set for less than one is something else. */
bool nh_expire_brief_timer(void)
{
    for (size_t i = 0; i < count; i++)
        if (timers[i]->Delay < MILLISECOND)
            return expire(timers[i]);
    return false;
}

bool nh_timer_within(const void *start, size_t size)
{
    for (size_t i = 0; i < count; i++)
        if (nh_within(timers[i], start, size) || nh_within(timers[i]->Dpc, start, size))
            return true;
    return false;
}
