/* Locks, events, interlocked lists, timers and work items. */
#pragma once

#define NDIS_CURRENT_IRQL() KeGetCurrentIrql()
#define NDIS_RAISE_IRQL_TO_DISPATCH(old) KeRaiseIrql(DISPATCH_LEVEL, old)
#define NDIS_LOWER_IRQL(old, current) \
    { \
        if ((old) != (current)) \
            KeLowerIrql(old); \
    }

typedef struct _NDIS_SPIN_LOCK {
    KSPIN_LOCK SpinLock;
    KIRQL OldIrql;
} NDIS_SPIN_LOCK, *PNDIS_SPIN_LOCK;

VOID NTAPI NdisAllocateSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisFreeSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisAcquireSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisReleaseSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisDprAcquireSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisDprReleaseSpinLock(PNDIS_SPIN_LOCK Lock);

#define NDIS_RWL_AT_DISPATCH_LEVEL 1
typedef struct _NDIS_RW_LOCK_EX {
    ULONG Readers;
    ULONG Writers;
} NDIS_RW_LOCK_EX, *PNDIS_RW_LOCK_EX;

typedef struct _LOCK_STATE_EX {
    KIRQL OldIrql;
    UCHAR LockState;
    UCHAR Flags;
} LOCK_STATE_EX, *PLOCK_STATE_EX;

PNDIS_RW_LOCK_EX NTAPI NdisAllocateRWLock(NDIS_HANDLE Handle);
VOID NTAPI NdisFreeRWLock(PNDIS_RW_LOCK_EX Lock);
VOID NTAPI NdisAcquireRWLockRead(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags);
VOID NTAPI NdisAcquireRWLockWrite(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags);
VOID NTAPI NdisReleaseRWLock(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State);

/* The older reader-writer lock differs in living in the driver's memory. */
typedef NDIS_RW_LOCK_EX NDIS_RW_LOCK, *PNDIS_RW_LOCK;
typedef LOCK_STATE_EX LOCK_STATE, *PLOCK_STATE;
#define NdisInitializeReadWriteLock(lock) RtlZeroMemory(lock, sizeof(NDIS_RW_LOCK))
#define NdisAcquireReadWriteLock(lock, write, state) \
    ((write) ? NdisAcquireRWLockWrite(lock, state, 0) : NdisAcquireRWLockRead(lock, state, 0))
#define NdisReleaseReadWriteLock NdisReleaseRWLock
#define NdisDprAcquireReadWriteLock NdisAcquireReadWriteLock
#define NdisDprReleaseReadWriteLock NdisReleaseRWLock

typedef KMUTEX NDIS_MUTEX, *PNDIS_MUTEX;
#define NDIS_INIT_MUTEX(mutex) KeInitializeMutex(mutex, 0)
#define NDIS_WAIT_FOR_MUTEX(mutex) KeWaitForSingleObject(mutex, Executive, KernelMode, FALSE, NULL)
#define NDIS_RELEASE_MUTEX(mutex) KeReleaseMutex(mutex, FALSE)

typedef struct _NDIS_EVENT {
    KEVENT Event;
} NDIS_EVENT, *PNDIS_EVENT;

VOID NTAPI NdisInitializeEvent(PNDIS_EVENT Event);
VOID NTAPI NdisSetEvent(PNDIS_EVENT Event);
VOID NTAPI NdisResetEvent(PNDIS_EVENT Event);
BOOLEAN NTAPI NdisWaitEvent(PNDIS_EVENT Event, UINT Milliseconds);

#define NdisInterlockedIncrement(target) InterlockedIncrement((LONG volatile *)(target))
#define NdisInterlockedDecrement(target) InterlockedDecrement((LONG volatile *)(target))
#define NdisInterlockedAddUlong(target, value, lock) ((void)InterlockedAdd((LONG volatile *)(target), value))
#define NdisInterlockedInsertHeadList(head, entry, lock) ExInterlockedInsertHeadList(head, entry, &(lock)->SpinLock)
#define NdisInterlockedInsertTailList(head, entry, lock) ExInterlockedInsertTailList(head, entry, &(lock)->SpinLock)
#define NdisInterlockedRemoveHeadList(head, lock) ExInterlockedRemoveHeadList(head, &(lock)->SpinLock)
#define NdisInterlockedAddLargeStatistic ExInterlockedAddLargeStatistic
#define NdisInitializeListHead InitializeListHead
#define NdisInitializeSListHead InitializeSListHead
#define NdisInterlockedPushEntrySList ExInterlockedPushEntrySList
#define NdisInterlockedPopEntrySList ExInterlockedPopEntrySList
#define NdisQueryDepthSList ExQueryDepthSList

typedef VOID NTAPI NDIS_TIMER_FUNCTION(PVOID System1, PVOID Context, PVOID System2, PVOID System3);
typedef NDIS_TIMER_FUNCTION *PNDIS_TIMER_FUNCTION;
typedef struct _NDIS_TIMER_CHARACTERISTICS {
    NDIS_OBJECT_HEADER Header;
    ULONG AllocationTag;
    PNDIS_TIMER_FUNCTION TimerFunction;
    PVOID FunctionContext;
} NDIS_TIMER_CHARACTERISTICS, *PNDIS_TIMER_CHARACTERISTICS;
#define NDIS_TIMER_CHARACTERISTICS_REVISION_1 1
#define NDIS_SIZEOF_TIMER_CHARACTERISTICS_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NDIS_TIMER_CHARACTERISTICS, FunctionContext)

NDIS_STATUS NTAPI NdisAllocateTimerObject(NDIS_HANDLE Handle, PNDIS_TIMER_CHARACTERISTICS Characteristics,
                                          PNDIS_HANDLE Timer);
BOOLEAN NTAPI NdisSetTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context);
#define NdisSetCoalescableTimerObject(timer, due, period, context, tolerance) \
    NdisSetTimerObject(timer, due, period, context)
BOOLEAN NTAPI NdisCancelTimerObject(NDIS_HANDLE Timer);
VOID NTAPI NdisFreeTimerObject(NDIS_HANDLE Timer);

typedef VOID NTAPI NDIS_IO_WORKITEM_FUNCTION(PVOID Context, NDIS_HANDLE Item);
typedef NDIS_IO_WORKITEM_FUNCTION *NDIS_IO_WORKITEM_ROUTINE;
NDIS_HANDLE NTAPI NdisAllocateIoWorkItem(NDIS_HANDLE Handle);
VOID NTAPI NdisQueueIoWorkItem(NDIS_HANDLE Item, NDIS_IO_WORKITEM_ROUTINE Routine, PVOID Context);
VOID NTAPI NdisFreeIoWorkItem(NDIS_HANDLE Item);
