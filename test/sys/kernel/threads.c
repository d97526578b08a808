/* Threads, work items and what they wait for. */
#include "checks.h"

static KEVENT Go, Done;
static KSEMAPHORE Jobs;
static ULONG Count;

static NTSTATUS Wait(PVOID Object, PLARGE_INTEGER Timeout)
{
    return KeWaitForSingleObject(Object, Executive, KernelMode, FALSE, Timeout);
}

static VOID Sleep(LONG Milliseconds)
{
    KeDelayExecutionThread(KernelMode, FALSE, MILLISECONDS(Milliseconds));
}

static PVOID Start(PKSTART_ROUTINE Routine, PVOID Context)
{
    HANDLE handle;
    PVOID thread;

    SUCCEEDS(PsCreateSystemThread(&handle, THREAD_ALL_ACCESS, NULL, NULL, NULL, Routine, Context));
    SUCCEEDS(ObReferenceObjectByHandle(handle, SYNCHRONIZE, *PsThreadType, KernelMode, &thread, NULL));
    SUCCEEDS(ZwClose(handle));
    return thread;
}

static VOID Serve(PVOID Creator)
{
    PVOID objects[] = {&Jobs, &Done};
    PVOID memory = ExAllocatePoolWithTag(NonPagedPool, 1, 0);
    KIRQL irql;

    CHECK(KeGetCurrentThread() != Creator);
    while (KeWaitForMultipleObjects(2, objects, WaitAny, Executive, KernelMode, FALSE, NULL, NULL) == STATUS_WAIT_0) {
        KeRaiseIrql(DISPATCH_LEVEL, &irql);
        KeStallExecutionProcessor(10);
        KeLowerIrql(irql);
        Count++;
    }
    Sleep(20);
    ExFreePool(memory);
    PsTerminateSystemThread(STATUS_SUCCESS);
    CHECK(FALSE);
}

static VOID AwaitGo(PVOID Context)
{
    Wait(&Go, NULL);
}

static VOID StopServing(VOID)
{
    KeSetEvent(&Done, 0, FALSE);
}

VOID Threads(NDIS_HANDLE Adapter)
{
    PVOID waiters[2], server;

    KeInitializeEvent(&Go, NotificationEvent, FALSE);
    KeInitializeEvent(&Done, NotificationEvent, FALSE);
    KeInitializeSemaphore(&Jobs, 0, 10);
    server = Start(Serve, KeGetCurrentThread());
    KeReleaseSemaphore(&Jobs, 0, 3, FALSE);
    CHECK(Wait(server, MILLISECONDS(5)) == STATUS_TIMEOUT && Count == 3);

    waiters[0] = Start(AwaitGo, NULL);
    waiters[1] = Start(AwaitGo, NULL);
    Sleep(1);
    KeSetEvent(&Go, 0, FALSE);
    KeClearEvent(&Go);
    SUCCEEDS(KeWaitForMultipleObjects(2, waiters, WaitAll, Executive, KernelMode, FALSE, MILLISECONDS(1), NULL));
    /* The server frees its memory some time after the halt, which is no leak. */
    AtHalt = StopServing;
}

static FAST_MUTEX FastMutex;
static KMUTEX Mutex;
static ERESOURCE Resource;
static EX_PUSH_LOCK PushLock;
static EX_RUNDOWN_REF Rundown;

static VOID IncrementSlowly(VOID)
{
    ULONG before = Count;

    Sleep(2);
    Count = before + 1;
}

static VOID Contend(PVOID Lock)
{
    if (Lock == &FastMutex) {
        ExAcquireFastMutex(&FastMutex);
        IncrementSlowly();
        ExReleaseFastMutex(&FastMutex);
    } else if (Lock == &Mutex) {
        Wait(&Mutex, NULL);
        Wait(&Mutex, NULL);
        KeReleaseMutex(&Mutex, FALSE);
        IncrementSlowly();
        KeReleaseMutex(&Mutex, FALSE);
    } else if (Lock == &Resource) {
        ExAcquireResourceExclusiveLite(&Resource, TRUE);
        CHECK(ExAcquireResourceSharedLite(&Resource, FALSE));
        ExReleaseResourceLite(&Resource);
        IncrementSlowly();
        ExReleaseResourceLite(&Resource);
    } else {
        ExAcquirePushLockExclusive(&PushLock);
        IncrementSlowly();
        ExReleasePushLockExclusive(&PushLock);
    }
    ExReleaseRundownProtection(&Rundown);
}

VOID Locks(NDIS_HANDLE Adapter)
{
    PVOID locks[] = {&FastMutex, &Mutex, &Resource, &PushLock};

    ExInitializeFastMutex(&FastMutex);
    KeInitializeMutex(&Mutex, 0);
    ExInitializeResourceLite(&Resource);
    for (ULONG i = 0; i < ARRAYSIZE(locks); i++) {
        Count = 0;
        ExInitializeRundownProtection(&Rundown);
        CHECK(ExAcquireRundownProtectionEx(&Rundown, 3));
        for (ULONG started = 0; started < 3; started++)
            Start(Contend, locks[i]);
        ExWaitForRundownProtectionRelease(&Rundown);
        CHECK(Count == 3 && !ExAcquireRundownProtection(&Rundown));
    }
    ExDeleteResourceLite(&Resource);
}

static VOID Work(PVOID Context, NDIS_HANDLE Item)
{
    KeSetEvent(&Done, 0, FALSE);
    Wait(&Go, NULL);
    Sleep(500);
    Count++;
    NdisFreeIoWorkItem(Item);
}

static VOID LetWorkEnd(VOID)
{
    CHECK(Count == 1);
    KeSetEvent(&Go, 0, FALSE);
}

/* The first waits for the code that waits for it, and the second for the halt. */
VOID WorkItems(NDIS_HANDLE Adapter)
{
    KeInitializeEvent(&Go, SynchronizationEvent, FALSE);
    KeInitializeEvent(&Done, SynchronizationEvent, FALSE);
    NdisQueueIoWorkItem(NdisAllocateIoWorkItem(Adapter), Work, NULL);
    Wait(&Done, NULL);
    KeSetEvent(&Go, 0, FALSE);
    NdisQueueIoWorkItem(NdisAllocateIoWorkItem(Adapter), Work, NULL);
    AtHalt = LetWorkEnd;
}

static VOID Poll(PVOID Context)
{
    for (;;)
        Sleep(10);
}

VOID EndlessThread(NDIS_HANDLE Adapter)
{
    Start(Poll, NULL);
}

static VOID Fail(PVOID Context)
{
    RtlCheckRegistryKey(RTL_REGISTRY_SERVICES, L"miniport\\FromThread");
    KeBugCheck(0xDEAD);
}

VOID FaultInThread(NDIS_HANDLE Adapter)
{
    Start(Poll, NULL);
    Wait(Start(Fail, NULL), NULL);
}

VOID Deadlock(NDIS_HANDLE Adapter)
{
    KeInitializeEvent(&Go, NotificationEvent, FALSE);
    Wait(Start(AwaitGo, NULL), NULL);
}

static VOID Tick(PEX_TIMER Timer, PVOID Context)
{
    CHECK(KeGetCurrentIrql() == DISPATCH_LEVEL);
    if (++Count == 4)
        ExDeleteTimer(Timer, TRUE, FALSE, Context);
}

static VOID Deleted(PVOID Event)
{
    KeSetEvent(Event, 0, FALSE);
}

VOID Timers(NDIS_HANDLE Adapter)
{
    EXT_DELETE_PARAMETERS deletion = {.DeleteCallback = Deleted, .DeleteContext = &Done};
    ULONGLONG start = KeQueryInterruptTime();
    LARGE_INTEGER time;
    TIME_FIELDS fields;

    KeInitializeEvent(&Done, NotificationEvent, FALSE);
    ExSetTimer(ExAllocateTimer(Tick, &deletion, EX_TIMER_HIGH_RESOLUTION), -1000, 2500, NULL);
    Wait(&Done, NULL);
    CHECK(KeQueryInterruptTime() - start == 1000 + 3 * 2500);
    KeQuerySystemTime(&time);
    time.QuadPart += (59 * 24 + 13) * 3600 * 10000000ll;
    RtlTimeToTimeFields(&time, &fields);
    CHECK(fields.Year == 2020 && fields.Month == 2 && fields.Day == 29 && fields.Hour == 13 && fields.Weekday == 6);
}
