/* Events, mutexes and semaphores. */
#include "nh_kernel.h"

VOID NTAPI KeInitializeEvent(PRKEVENT Event, EVENT_TYPE Type, BOOLEAN State)
{
    nh_initialize_header(&Event->Header, (UCHAR)Type, State != FALSE);
}

LONG NTAPI KeSetEvent(PRKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    (void)Increment, (void)Wait;
    return nh_set_state(&Event->Header, 1);
}

LONG NTAPI KeResetEvent(PRKEVENT Event)
{
    return InterlockedExchange(&Event->Header.SignalState, 0);
}

VOID NTAPI KeClearEvent(PRKEVENT Event)
{
    KeResetEvent(Event);
}

LONG NTAPI KePulseEvent(PRKEVENT Event, KPRIORITY Increment, BOOLEAN Wait)
{
    LONG before = KeSetEvent(Event, Increment, Wait);

    KeResetEvent(Event);
    return before;
}

LONG NTAPI KeReadStateEvent(PRKEVENT Event)
{
    nh_count_poll();
    return Event->Header.SignalState;
}

static PKEVENT open_event(PUNICODE_STRING name, EVENT_TYPE type, PHANDLE handle)
{
    PKEVENT event = nh_named_object(name, sizeof *event);

    if (!event->Header.WaitListHead.Flink)
        KeInitializeEvent(event, type, TRUE);
    *handle = nh_new_handle(event);
    return event;
}

PKEVENT NTAPI IoCreateNotificationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
    return open_event(Name, NotificationEvent, Handle);
}

PKEVENT NTAPI IoCreateSynchronizationEvent(PUNICODE_STRING Name, PHANDLE Handle)
{
    return open_event(Name, SynchronizationEvent, Handle);
}

VOID NTAPI KeInitializeMutex(PKMUTEX Mutex, ULONG Level)
{
    (void)Level;
    *Mutex = (KMUTEX){0};
    nh_initialize_header(&Mutex->Header, MUTEX_TYPE, 1);
}

LONG NTAPI KeReleaseMutex(PKMUTEX Mutex, BOOLEAN Wait)
{
    (void)Wait;
    if (Mutex->Header.SignalState > 0)
        nh_fatal(RULE_LOCK, "%s: releases a mutex that it does not hold", nh_site());
    if (Mutex->Header.SignalState == 0)
        Mutex->OwnerThread = NULL;
    return nh_set_state(&Mutex->Header, Mutex->Header.SignalState + 1);
}

LONG NTAPI KeReadStateMutex(PKMUTEX Mutex)
{
    nh_count_poll();
    return Mutex->Header.SignalState;
}

VOID NTAPI KeInitializeSemaphore(PKSEMAPHORE Semaphore, LONG Count, LONG Limit)
{
    nh_initialize_header(&Semaphore->Header, SEMAPHORE_TYPE, Count);
    Semaphore->Limit = Limit;
}

LONG NTAPI KeReleaseSemaphore(PKSEMAPHORE Semaphore, KPRIORITY Increment, LONG Adjustment, BOOLEAN Wait)
{
    (void)Increment, (void)Wait;
    /* Windows raises an exception, which the driver may be ready for. */
    if (Adjustment > Semaphore->Limit - Semaphore->Header.SignalState)
        nh_limit("%s: releases a semaphore beyond its limit, and the NDIS host raises no exceptions", nh_site());
    return nh_set_state(&Semaphore->Header, Semaphore->Header.SignalState + Adjustment);
}

LONG NTAPI KeReadStateSemaphore(PKSEMAPHORE Semaphore)
{
    nh_count_poll();
    return Semaphore->Header.SignalState;
}
