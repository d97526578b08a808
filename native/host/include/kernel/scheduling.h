/* IRQL, processors, DPCs, timers and the clock. */
#pragma once

#define PASSIVE_LEVEL 0
#define LOW_LEVEL 0
#define APC_LEVEL 1
#define DISPATCH_LEVEL 2
#define HIGH_LEVEL 15
KIRQL NTAPI KeGetCurrentIrql(VOID);
VOID NTAPI KeRaiseIrql(KIRQL NewIrql, PKIRQL OldIrql);
KIRQL NTAPI KeRaiseIrqlToDpcLevel(VOID);
VOID NTAPI KeLowerIrql(KIRQL NewIrql);

#define ALL_PROCESSOR_GROUPS 0xFFFF
#define INVALID_PROCESSOR_INDEX 0xFFFFFFFF
#define MAXIMUM_PROC_PER_GROUP 64
#define MAXIMUM_PROCESSORS 64
#define AFFINITY_MASK(number) ((KAFFINITY)1 << (number))
ULONG NTAPI KeGetCurrentProcessorNumberEx(PPROCESSOR_NUMBER Number);
ULONG NTAPI KeQueryActiveProcessorCountEx(USHORT Group);
ULONG NTAPI KeQueryActiveProcessorCount(PKAFFINITY Active);
KAFFINITY NTAPI KeQueryGroupAffinity(USHORT Group);
ULONG NTAPI KeGetProcessorIndexFromNumber(PPROCESSOR_NUMBER Number);
NTSTATUS NTAPI KeGetProcessorNumberFromIndex(ULONG Index, PPROCESSOR_NUMBER Number);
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
typedef VOID NTAPI KDEFERRED_ROUTINE(struct _KDPC *Dpc, PVOID Context, PVOID Argument1, PVOID Argument2);
typedef KDEFERRED_ROUTINE *PKDEFERRED_ROUTINE;
typedef enum _KDPC_IMPORTANCE {
    LowImportance,
    MediumImportance,
    HighImportance,
    MediumHighImportance
} KDPC_IMPORTANCE,
    *PKDPC_IMPORTANCE;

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

VOID NTAPI KeInitializeDpc(PRKDPC Dpc, PKDEFERRED_ROUTINE Routine, PVOID Context);
#define KeInitializeThreadedDpc KeInitializeDpc
BOOLEAN NTAPI KeInsertQueueDpc(PRKDPC Dpc, PVOID Argument1, PVOID Argument2);
BOOLEAN NTAPI KeRemoveQueueDpc(PRKDPC Dpc);
VOID NTAPI KeFlushQueuedDpcs(VOID);
VOID NTAPI KeSetImportanceDpc(PRKDPC Dpc, KDPC_IMPORTANCE Importance);
VOID NTAPI KeSetTargetProcessorDpc(PRKDPC Dpc, CCHAR Number);
NTSTATUS NTAPI KeSetTargetProcessorDpcEx(PKDPC Dpc, PPROCESSOR_NUMBER Number);
NTSTATUS NTAPI KeQueryDpcWatchdogInformation(PKDPC_WATCHDOG_INFORMATION Information);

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

VOID NTAPI KeInitializeTimerEx(PKTIMER Timer, TIMER_TYPE Type);
BOOLEAN NTAPI KeSetTimerEx(PKTIMER Timer, LARGE_INTEGER DueTime, LONG Period, PKDPC Dpc);
BOOLEAN NTAPI KeCancelTimer(PKTIMER Timer);
#define KeInitializeTimer(timer) KeInitializeTimerEx(timer, NotificationTimer)
#define KeSetTimer(timer, due, dpc) KeSetTimerEx(timer, due, 0, dpc)
#define KeSetCoalescableTimer(timer, due, period, tolerance, dpc) KeSetTimerEx(timer, due, period, dpc)
#define KeReadStateTimer(timer) ((BOOLEAN)(timer)->Header.SignalState)

ULONGLONG NTAPI KeQueryInterruptTime(VOID);
VOID NTAPI KeQuerySystemTime(PLARGE_INTEGER Time);
VOID NTAPI KeQueryTickCount(PLARGE_INTEGER Count);
ULONG NTAPI KeQueryTimeIncrement(VOID);
LARGE_INTEGER NTAPI KeQueryPerformanceCounter(PLARGE_INTEGER Frequency);
VOID NTAPI KeStallExecutionProcessor(ULONG Microseconds);
#define YieldProcessor() KeStallExecutionProcessor(1)
