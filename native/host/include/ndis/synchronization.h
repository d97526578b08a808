/* Locks, events and interlocked lists. */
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

#if defined(_MSC_VER) && !defined(NDC_HOST_SOURCE)
/* A driver image gets these from the kernel, as it does when it is built with the WDK. */
#define NdisAllocateSpinLock(lock) KeInitializeSpinLock(&(lock)->SpinLock)
#define NdisFreeSpinLock(lock) ((void)(lock))
#define NdisAcquireSpinLock(lock) KeAcquireSpinLock(&(lock)->SpinLock, &(lock)->OldIrql)
#define NdisReleaseSpinLock(lock) KeReleaseSpinLock(&(lock)->SpinLock, (lock)->OldIrql)
#define NdisDprAcquireSpinLock(lock) \
    (KeAcquireSpinLockAtDpcLevel(&(lock)->SpinLock), (void)((lock)->OldIrql = DISPATCH_LEVEL))
#define NdisDprReleaseSpinLock(lock) KeReleaseSpinLockFromDpcLevel(&(lock)->SpinLock)
#else
VOID NTAPI NdisAllocateSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisFreeSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisAcquireSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisReleaseSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisDprAcquireSpinLock(PNDIS_SPIN_LOCK Lock);
VOID NTAPI NdisDprReleaseSpinLock(PNDIS_SPIN_LOCK Lock);
#endif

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

/* The older reader-writer lock lives in the driver's memory. */
typedef union _NDIS_RW_LOCK_REFCOUNT {
    ULONG RefCount;
    UCHAR cacheLine[16];
} NDIS_RW_LOCK_REFCOUNT;

typedef struct _NDIS_RW_LOCK {
    union {
        struct {
            KSPIN_LOCK SpinLock;
            PVOID Context;
        };
        UCHAR Reserved[16];
    };
    NDIS_RW_LOCK_REFCOUNT RefCount[NDIS_MAX_PROCESSOR_COUNT];
} NDIS_RW_LOCK, *PNDIS_RW_LOCK;

typedef struct _LOCK_STATE {
    USHORT LockState;
    KIRQL OldIrql;
} LOCK_STATE, *PLOCK_STATE;

VOID NTAPI NdisInitializeReadWriteLock(PNDIS_RW_LOCK Lock);
VOID NTAPI NdisAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State);
VOID NTAPI NdisReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State);
VOID NTAPI NdisDprAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State);
VOID NTAPI NdisDprReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State);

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
