/* IRQL, processors, DPCs, timers and the clock. */
#pragma once

#define PASSIVE_LEVEL 0
#define LOW_LEVEL 0
#define APC_LEVEL 1
#define DISPATCH_LEVEL 2
#define HIGH_LEVEL 15
KIRQL KeGetCurrentIrql(VOID);
VOID KeRaiseIrql(KIRQL NewIrql, PKIRQL OldIrql);
KIRQL KeRaiseIrqlToDpcLevel(VOID);
VOID KeLowerIrql(KIRQL NewIrql);

#define ALL_PROCESSOR_GROUPS 0xFFFF
#define INVALID_PROCESSOR_INDEX 0xFFFFFFFF
#define MAXIMUM_PROC_PER_GROUP 64
#define MAXIMUM_PROCESSORS 64
#define AFFINITY_MASK(number) ((KAFFINITY)1 << (number))
ULONG KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number);
ULONG KeQueryActiveProcessorCountEx(USHORT Group);
ULONG KeQueryActiveProcessorCount(PKAFFINITY Active);
KAFFINITY KeQueryGroupAffinity(USHORT Group);
ULONG KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number);
NTSTATUS KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number);
#define KeGetCurrentProcessorNumber() KeGetCurrentProcessorNumberEx(NULL)
#define KeGetCurrentProcessorIndex() KeGetCurrentProcessorNumberEx(NULL)
#define KeQueryMaximumProcessorCountEx KeQueryActiveProcessorCountEx
#define KeQueryMaximumProcessorCount() KeQueryActiveProcessorCountEx(0)
#define KeQueryActiveProcessors() KeQueryGroupAffinity(0)
#define KeQueryActiveGroupCount() ((USHORT)1)
#define KeQueryMaximumGroupCount() ((USHORT)1)
#define KeGetCurrentNodeNumber() ((USHORT)0)
#define KeQueryHighestNodeNumber() ((USHORT)0)
#define KeGetRecommendedSharedDataAlignment() ((ULONG)SYSTEM_CACHE_ALIGNMENT_SIZE)

struct _KDPC;
typedef VOID KDEFERRED_ROUTINE(struct _KDPC *Dpc, PVOID Context, PVOID Argument1, PVOID Argument2);
typedef KDEFERRED_ROUTINE *PKDEFERRED_ROUTINE;
typedef enum _KDPC_IMPORTANCE {
    LowImportance,
    MediumImportance,
    HighImportance,
    MediumHighImportance
} KDPC_IMPORTANCE, *PKDPC_IMPORTANCE;

typedef struct _KDPC {
    PKDEFERRED_ROUTINE DeferredRoutine;
    PVOID DeferredContext;
    PVOID SystemArgument1;
    PVOID SystemArgument2;
    UCHAR Importance;
    BOOLEAN Targeted;
    USHORT Number;
} KDPC, *PKDPC;

typedef KDPC *PRKDPC;
typedef struct _KDPC_WATCHDOG_INFORMATION {
    ULONG DpcTimeLimit;
    ULONG DpcTimeCount;
    ULONG DpcWatchdogLimit;
    ULONG DpcWatchdogCount;
    ULONG Reserved;
} KDPC_WATCHDOG_INFORMATION, *PKDPC_WATCHDOG_INFORMATION;

VOID KeInitializeDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context);
#define KeInitializeThreadedDpc KeInitializeDpc
BOOLEAN KeInsertQueueDpc(PRKDPC Dpc, PVOID Argument1, PVOID Argument2);
BOOLEAN KeRemoveQueueDpc(PRKDPC Dpc);
VOID KeFlushQueuedDpcs(VOID);
VOID KeSetImportanceDpc(PRKDPC Dpc, KDPC_IMPORTANCE Importance);
VOID KeSetTargetProcessorDpc(PRKDPC Dpc, CCHAR Number);
NTSTATUS KeSetTargetProcessorDpcEx(PKDPC Dpc, PPROCESSOR_NUMBER Number);
NTSTATUS KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION Information);

/* The start of everything that can be waited for. */
typedef struct _DISPATCHER_HEADER {
    UCHAR Type;
    LONG SignalState;
} DISPATCHER_HEADER, *PDISPATCHER_HEADER;

typedef enum _TIMER_TYPE { NotificationTimer, SynchronizationTimer } TIMER_TYPE, *PTIMER_TYPE;

typedef struct _KTIMER {
    DISPATCHER_HEADER Header;
    ULONGLONG DueTime;
    ULONGLONG Delay;
    ULONG Period;
    PKDPC Dpc;
    VOID (*Expired)(VOID);
} KTIMER, *PKTIMER;

VOID KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type);
BOOLEAN KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc);
BOOLEAN KeCancelTimer(PKTIMER Timer);
#define KeInitializeTimer(timer) KeInitializeTimerEx(timer, NotificationTimer)
#define KeSetTimer(timer, due, dpc) KeSetTimerEx(timer, due, 0, dpc)
#define KeSetCoalescableTimer(timer, due, period, tolerance, dpc) KeSetTimerEx(timer, due, period, dpc)
#define KeReadStateTimer(timer) ((BOOLEAN)(timer)->Header.SignalState)

ULONGLONG KeQueryInterruptTime(VOID);
VOID KeQuerySystemTime(PLARGE_INTEGER Time);
VOID KeQueryTickCount(PLARGE_INTEGER Count);
ULONG KeQueryTimeIncrement(VOID);
LARGE_INTEGER KeQueryPerformanceCounter(PLARGE_INTEGER Frequency);
VOID KeStallExecutionProcessor(ULONG Microseconds);
#define YieldProcessor() KeStallExecutionProcessor(1)
