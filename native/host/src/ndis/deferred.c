/* NDIS's timer objects and work items. */
#include "nh_ndis.h"

typedef struct timer_object {
    KTIMER timer;
    KDPC dpc;
    PNDIS_TIMER_FUNCTION function;
    PVOID default_context;
    PVOID context;
} timer_object;

static VOID NTAPI call_timer_function(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    timer_object *object = context;

    object->function(dpc, object->context, first, second);
}

NDIS_STATUS NTAPI NdisAllocateTimerObject(NDIS_HANDLE Handle, PNDIS_TIMER_CHARACTERISTICS Characteristics,
                                          PNDIS_HANDLE Timer)
{
    timer_object *object;

    (void)Handle;
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    object = nh_new(KIND_TIMER, sizeof *object);
    object->function = Characteristics->TimerFunction;
    object->default_context = Characteristics->FunctionContext;
    KeInitializeDpc(&object->dpc, call_timer_function, object);
    *Timer = object;
    return NDIS_STATUS_SUCCESS;
}

BOOLEAN NTAPI NdisSetTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);

    object->context = Context ? Context : object->default_context;
    return KeSetTimerEx(&object->timer, DueTime, Period, &object->dpc);
}

BOOLEAN NTAPI NdisSetCoalescableTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context,
                                            ULONG Tolerance)
{
    (void)Tolerance;
    return NdisSetTimerObject(Timer, DueTime, Period, Context);
}

BOOLEAN NTAPI NdisCancelTimerObject(NDIS_HANDLE Timer)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);
    BOOLEAN was_set = KeCancelTimer(&object->timer);

    /* NDIS waits for a periodic timer's last call. */
    if (object->timer.Period && nh.irql < DISPATCH_LEVEL)
        KeFlushQueuedDpcs();
    return was_set;
}

VOID NTAPI NdisFreeTimerObject(NDIS_HANDLE Timer)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);

    KeCancelTimer(&object->timer);
    KeRemoveQueueDpc(&object->dpc);
    nh_free(KIND_TIMER, object);
}

NDIS_HANDLE NTAPI NdisAllocateIoWorkItem(NDIS_HANDLE Handle)
{
    (void)Handle;
    return IoAllocateWorkItem(NULL);
}

VOID NTAPI NdisQueueIoWorkItem(NDIS_HANDLE Item, NDIS_IO_WORKITEM_ROUTINE Routine, PVOID Context)
{
    nh_queue_work(nh_checked(KIND_WORK_ITEM, Item), Routine, Context, Item);
}

VOID NTAPI NdisFreeIoWorkItem(NDIS_HANDLE Item)
{
    IoFreeWorkItem(Item);
}
