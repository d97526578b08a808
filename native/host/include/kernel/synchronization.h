/* Spin locks, and the objects that can be waited for. */
#pragma once

VOID NTAPI KeInitializeSpinLock(PKSPIN_LOCK Lock);
VOID NTAPI KeAcquireSpinLock(PKSPIN_LOCK Lock, PKIRQL OldIrql);
VOID NTAPI KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql);
VOID NTAPI KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock);
VOID NTAPI KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock);
BOOLEAN NTAPI KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock);

typedef struct _KLOCK_QUEUE_HANDLE {
    PKSPIN_LOCK Lock;
    KIRQL OldIrql;
} KLOCK_QUEUE_HANDLE, *PKLOCK_QUEUE_HANDLE;

VOID NTAPI KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle);
#define KeReleaseInStackQueuedSpinLock(handle) KeReleaseSpinLock((handle)->Lock, (handle)->OldIrql)
#define KeAcquireInStackQueuedSpinLockAtDpcLevel(lock, handle) KeAcquireSpinLockAtDpcLevel((handle)->Lock = (lock))
#define KeReleaseInStackQueuedSpinLockFromDpcLevel(handle) KeReleaseSpinLockFromDpcLevel((handle)->Lock)

typedef LONG KPRIORITY;
typedef CCHAR KPROCESSOR_MODE;
typedef enum _MODE { KernelMode, UserMode } MODE, *PMODE;

typedef enum _KWAIT_REASON {
    Executive,
    FreePage,
    PageIn,
    PoolAllocation,
    DelayExecution,
    Suspended,
    UserRequest
} KWAIT_REASON,
    *PKWAIT_REASON;

typedef enum _EVENT_TYPE { NotificationEvent, SynchronizationEvent } EVENT_TYPE, *PEVENT_TYPE;

#define IO_NO_INCREMENT 0
#define IO_NETWORK_INCREMENT 2

typedef struct _KEVENT {
    DISPATCHER_HEADER Header;
} KEVENT, *PKEVENT;

typedef KEVENT *PRKEVENT;
VOID NTAPI KeInitializeEvent(PRKEVENT Event, EVENT_TYPE Type, BOOLEAN State);
LONG NTAPI KeSetEvent(PRKEVENT Event, KPRIORITY Increment, BOOLEAN Wait);
LONG NTAPI KeResetEvent(PRKEVENT Event);
#define KeClearEvent(event) ((void)KeResetEvent(event))
#define KeReadStateEvent(event) ((event)->Header.SignalState)

typedef struct _KMUTEX {
    DISPATCHER_HEADER Header;
    ULONG Owner;
} KMUTEX, *PKMUTEX;

VOID NTAPI KeInitializeMutex(PKMUTEX Mutex, ULONG Level);
LONG NTAPI KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait);

typedef struct _FAST_MUTEX {
    KEVENT Event;
    KIRQL OldIrql;
} FAST_MUTEX, *PFAST_MUTEX;

VOID NTAPI ExInitializeFastMutex(PFAST_MUTEX Mutex);
VOID NTAPI ExAcquireFastMutex(PFAST_MUTEX Mutex);
VOID NTAPI ExReleaseFastMutex(PFAST_MUTEX Mutex);

NTSTATUS NTAPI KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE Mode, BOOLEAN Alertable,
                                     PLARGE_INTEGER Timeout);
#define KeWaitForMutexObject KeWaitForSingleObject
NTSTATUS NTAPI KeDelayExecutionThread(KPROCESSOR_MODE Mode, BOOLEAN Alertable, PLARGE_INTEGER Interval);
