/* The virtual clock. */
#include "nh_kernel.h"

#define DAY (24 * 60 * 60 * SECOND)
/* The system time when the clock is at zero: the start of 2020. */
#define EPOCH 132223104000000000ull

ULONGLONG NTAPI KeQueryInterruptTime(VOID)
{
    return nh_read_clock();
}

VOID NTAPI KeQuerySystemTime(PLARGE_INTEGER Time)
{
    Time->QuadPart = (LONGLONG)(EPOCH + nh_read_clock());
}

VOID NTAPI KeQueryTickCount(PLARGE_INTEGER Count)
{
    Count->QuadPart = (LONGLONG)(nh_read_clock() / TICK);
}

ULONG NTAPI KeQueryTimeIncrement(VOID)
{
    return TICK;
}

LARGE_INTEGER NTAPI KeQueryPerformanceCounter(PLARGE_INTEGER Frequency)
{
    if (Frequency)
        Frequency->QuadPart = SECOND;
    return (LARGE_INTEGER){.QuadPart = (LONGLONG)nh_read_clock()};
}

/* A negative time is relative, and any other a system time. */
ULONGLONG nh_delay_of(LARGE_INTEGER due_time)
{
    ULONGLONG time = (ULONGLONG)due_time.QuadPart;

    return due_time.QuadPart < 0 ? -time : time - min(time, EPOCH + nh.now);
}

ULONGLONG NTAPI KeQueryUnbiasedInterruptTime(VOID)
{
    return nh_read_clock();
}

ULONGLONG NTAPI KeQueryInterruptTimePrecise(PULONG64 Counter)
{
    return *Counter = nh_read_clock();
}

VOID NTAPI KeQuerySystemTimePrecise(PLARGE_INTEGER Time)
{
    KeQuerySystemTime(Time);
}

/* Timers are exact as it is. */
ULONG NTAPI ExSetTimerResolution(ULONG Wanted, BOOLEAN Set)
{
    return Set ? (ULONG)min(max(Wanted, MILLISECOND / 2), TICK) : TICK;
}

VOID NTAPI ExSystemTimeToLocalTime(PLARGE_INTEGER System, PLARGE_INTEGER Local)
{
    *Local = *System;
}

static ULONG days_in(CSHORT year, CSHORT month)
{
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    return month == 2 ? 28 + leap : 30 + (month + month / 8) % 2;
}

/* System time starts with the year 1601, on a Monday. */
VOID NTAPI RtlTimeToTimeFields(PLARGE_INTEGER Time, PTIME_FIELDS Fields)
{
    ULONGLONG days = (ULONGLONG)Time->QuadPart / DAY, milliseconds = (ULONGLONG)Time->QuadPart % DAY / MILLISECOND;

    *Fields = (TIME_FIELDS){
        .Year = 1601,
        .Month = 1,
        .Hour = (CSHORT)(milliseconds / 3600000),
        .Minute = (CSHORT)(milliseconds / 60000 % 60),
        .Second = (CSHORT)(milliseconds / 1000 % 60),
        .Milliseconds = (CSHORT)(milliseconds % 1000),
        .Weekday = (CSHORT)((days + 1) % 7),
    };
    while (days >= days_in(Fields->Year, Fields->Month)) {
        days -= days_in(Fields->Year, Fields->Month);
        Fields->Year += Fields->Month / 12;
        Fields->Month = Fields->Month % 12 + 1;
    }
    Fields->Day = (CSHORT)(days + 1);
}
