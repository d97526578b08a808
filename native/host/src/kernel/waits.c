/* Events, mutexes, sleeps and stalls. */
#include "nh_kernel.h"

/* A DISPATCHER_HEADER's type is this, an EVENT_TYPE, or the TIMER_TYPE with the same value and meaning. */
#define MUTEX_TYPE 2

static void require_waitable(void)
{
    if (nh.irql >= DISPATCH_LEVEL)
        nh_fatal(RULE_IRQL, "%s: waits or sleeps at DISPATCH_LEVEL or above", nh_site());
}

VOID NTAPI KeInitializeEvent(PRKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
    Event->Header = (DISPATCHER_HEADER){(UCHAR)Type, State != FALSE};
}

LONG NTAPI KeSetEvent(PRKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    (void)Increment, (void)Wait;
    return InterlockedExchange(&Event->Header.SignalState, 1);
}

LONG NTAPI KeResetEvent(PRKEVENT Event)
{
    return InterlockedExchange(&Event->Header.SignalState, 0);
}

VOID NTAPI KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
    (void)Level;
    *Mutex = (KMUTEX){.Header = {MUTEX_TYPE, 1}};
}

LONG NTAPI KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
    (void)Wait;
    if (Mutex->Header.SignalState > 0)
        nh_fatal(RULE_LOCK, "%s: releases a mutex that it does not hold", nh_site());
    nh.mutexes_held--;
    return Mutex->Header.SignalState++;
}

NTSTATUS NTAPI KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE Mode, BOOLEAN Alertable,
                                     PLARGE_INTEGER Timeout)
{
    DISPATCHER_HEADER *header = Object;
    PKMUTEX mutex = header->Type == MUTEX_TYPE ? Object : NULL;
    ULONGLONG duration = Timeout ? nh_delay_of(*Timeout) : NEVER;
    bool available = header->SignalState > 0 || (mutex && mutex->Owner == nh.thread);

    (void)Reason, (void)Mode, (void)Alertable;
    if (duration)
        require_waitable();
    /* A poll takes a moment too, or a loop of them would never see anything change. */
    if (!available && !nh_wait(&header->SignalState, max(duration, MICROSECOND)))
        return STATUS_TIMEOUT;
    if (mutex) {
        mutex->Owner = nh.thread;
        nh.mutexes_held++;
    }
    if (header->Type != NotificationEvent)
        header->SignalState--;
    return STATUS_SUCCESS;
}

VOID NTAPI ExInitializeFastMutex(PFAST_MUTEX Mutex)
{
    KeInitializeEvent(&Mutex->Event, SynchronizationEvent, TRUE);
}

VOID NTAPI ExAcquireFastMutex(PFAST_MUTEX Mutex)
{
    KeWaitForSingleObject(&Mutex->Event, Executive, KernelMode, FALSE, NULL);
    KeRaiseIrql(APC_LEVEL, &Mutex->OldIrql);
    nh.mutexes_held++;
}

VOID NTAPI ExReleaseFastMutex(PFAST_MUTEX Mutex)
{
    if (KeSetEvent(&Mutex->Event, IO_NO_INCREMENT, FALSE))
        nh_fatal(RULE_LOCK, "%s: releases a mutex that it does not hold", nh_site());
    nh.mutexes_held--;
    KeLowerIrql(Mutex->OldIrql);
}

NTSTATUS NTAPI KeDelayExecutionThread(KPROCESSOR_MODE Mode, BOOLEAN Alertable, PLARGE_INTEGER Interval)
{
    (void)Mode, (void)Alertable;
    require_waitable();
    nh_wait(NULL, max(nh_delay_of(*Interval), MICROSECOND));
    return STATUS_SUCCESS;
}

VOID NTAPI KeStallExecutionProcessor(ULONG Microseconds)
{
    nh_wait(NULL, max(Microseconds, 1) * MICROSECOND);
}
