/*
 * Waiting for dispatcher objects, sleeps and stalls. As in Windows, a wait is satisfied at the moment that its object
 * is set, so that a thread misses no event that is cleared again before its turn.
 */
#include "nh_kernel.h"

typedef struct wait {
    LIST_ENTRY link;
    PKTHREAD thread;
    PVOID *objects;
    ULONG count;
    WAIT_TYPE type;
    const volatile void *address; /* of a lock, in place of objects */
    LONG satisfied;
    NTSTATUS status;
} wait;

static LIST_ENTRY waits = {&waits, &waits}; /* oldest first; each lies on its thread's stack */

#define EACH_WAIT(each) for (wait *each = (wait *)waits.Flink; &each->link != &waits; each = (wait *)each->link.Flink)

void nh_require_waitable(void)
{
    if (nh.irql >= DISPATCH_LEVEL)
        nh_fatal(RULE_IRQL, "%s: waits or sleeps at DISPATCH_LEVEL or above", nh_site());
}

void nh_initialize_header(DISPATCHER_HEADER *header, UCHAR type, LONG state)
{
    *header = (DISPATCHER_HEADER){.Type = type, .SignalState = state};
    InitializeListHead(&header->WaitListHead);
}

static bool is_available(const DISPATCHER_HEADER *header, PKTHREAD thread)
{
    return header->SignalState > 0 || (header->Type == MUTEX_TYPE && ((const KMUTEX *)header)->OwnerThread == thread);
}

static void take(DISPATCHER_HEADER *header, PKTHREAD thread)
{
    if (header->Type == MUTEX_TYPE)
        ((PKMUTEX)header)->OwnerThread = thread;
    if (header->Type != NotificationEvent && header->Type != TIMER_TYPES + NotificationTimer &&
        header->Type != THREAD_TYPE)
        header->SignalState--;
}

static void try_to_satisfy(wait *waiting)
{
    ULONG available = 0, first = 0;

    for (ULONG i = 0; i < waiting->count; i++)
        if (is_available(waiting->objects[i], waiting->thread) && available++ == 0)
            first = i;
    if (available < (waiting->type == WaitAll ? waiting->count : 1))
        return;
    for (ULONG i = first; i < (waiting->type == WaitAll ? waiting->count : first + 1); i++)
        take(waiting->objects[i], waiting->thread);
    waiting->satisfied = 1;
    waiting->status = STATUS_WAIT_0 + (NTSTATUS)first;
}

LONG nh_set_state(DISPATCHER_HEADER *header, LONG state)
{
    LONG before = InterlockedExchange(&header->SignalState, state);

    EACH_WAIT(each)
    {
        for (ULONG i = 0; i < each->count && !each->satisfied; i++)
            if (each->objects[i] == header)
                try_to_satisfy(each);
    }
    return before;
}

static void block(wait *waiting, ULONGLONG duration)
{
    InsertTailList(&waits, &waiting->link);
    nh_wait(&waiting->satisfied, duration);
    RemoveEntryList(&waiting->link);
}

void nh_await_wake(const volatile void *address)
{
    nh_require_waitable();
    block(&(wait){.address = address}, NEVER);
}

void nh_wake(const volatile void *address)
{
    EACH_WAIT(each)
    {
        each->satisfied |= each->address == address;
    }
}

NTSTATUS NTAPI KeWaitForMultipleObjects(ULONG Count, PVOID Objects[], WAIT_TYPE Type, KWAIT_REASON Reason,
                                        KPROCESSOR_MODE Mode, BOOLEAN Alertable, PLARGE_INTEGER Timeout,
                                        PKWAIT_BLOCK Blocks)
{
    wait waiting = {
        .thread = KeGetCurrentThread(), .objects = Objects, .count = Count, .type = Type, .status = STATUS_TIMEOUT};
    ULONGLONG duration = Timeout ? nh_delay_of(*Timeout) : NEVER;

    (void)Reason, (void)Mode, (void)Alertable;
    if (Count > (Blocks ? MAXIMUM_WAIT_OBJECTS : THREAD_WAIT_OBJECTS))
        nh_fatal(RULE_BUG_CHECK, "%s: waits for more objects than it has wait blocks for", nh_site());
    if (duration)
        nh_require_waitable();
    try_to_satisfy(&waiting);
    /* A poll takes a moment too, or a loop of them would never see anything change. */
    if (!waiting.satisfied)
        block(&waiting, max(duration, MICROSECOND));
    return waiting.status;
}

NTSTATUS NTAPI KeWaitForSingleObject(PVOID Object, KWAIT_REASON Reason, KPROCESSOR_MODE Mode, BOOLEAN Alertable,
                                     PLARGE_INTEGER Timeout)
{
    return KeWaitForMultipleObjects(1, &Object, WaitAny, Reason, Mode, Alertable, Timeout, NULL);
}

NTSTATUS NTAPI ndc_KeWaitForMutexObject(PVOID Mutex, KWAIT_REASON Reason, KPROCESSOR_MODE Mode, BOOLEAN Alertable,
                                        PLARGE_INTEGER Timeout)
{
    return KeWaitForSingleObject(Mutex, Reason, Mode, Alertable, Timeout);
}

NTSTATUS NTAPI ZwWaitForSingleObject(HANDLE Handle, BOOLEAN Alertable, PLARGE_INTEGER Timeout)
{
    PVOID object;
    NTSTATUS status = ObReferenceObjectByHandle(Handle, SYNCHRONIZE, NULL, KernelMode, &object, NULL);

    return NT_SUCCESS(status) ? KeWaitForSingleObject(object, Executive, KernelMode, Alertable, Timeout) : status;
}

NTSTATUS NTAPI KeDelayExecutionThread(KPROCESSOR_MODE Mode, BOOLEAN Alertable, PLARGE_INTEGER Interval)
{
    (void)Mode, (void)Alertable;
    nh_require_waitable();
    nh_wait(NULL, max(nh_delay_of(*Interval), MICROSECOND));
    return STATUS_SUCCESS;
}

VOID NTAPI KeStallExecutionProcessor(ULONG Microseconds)
{
    nh_wait(NULL, max(Microseconds, 1) * MICROSECOND);
}

NTSTATUS NTAPI ZwYieldExecution(VOID)
{
    nh_wait(NULL, MICROSECOND);
    return STATUS_SUCCESS;
}
