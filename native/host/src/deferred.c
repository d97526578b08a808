/* The timer objects and work items that a driver allocates. */
#include "host.h"

typedef struct timer_object {
    KTIMER timer;
    KDPC dpc;
    PNDIS_TIMER_FUNCTION function;
    PVOID default_context;
    PVOID context;
} timer_object;

struct _IO_WORKITEM {
    PDEVICE_OBJECT device;
    PIO_WORKITEM_ROUTINE routine;
};

static VOID call_timer_function(PKDPC dpc, PVOID context, PVOID first, PVOID second)
{
    timer_object *object = context;

    object->function(dpc, object->context, first, second);
}

NDIS_STATUS NdisAllocateTimerObject(NDIS_HANDLE Handle, PNDIS_TIMER_CHARACTERISTICS Characteristics, PNDIS_HANDLE Timer)
{
    timer_object *object = nh_new(KIND_TIMER, sizeof *object);

    (void)Handle;
    object->function = Characteristics->TimerFunction;
    object->default_context = Characteristics->FunctionContext;
    KeInitializeDpc(&object->dpc, call_timer_function, object);
    *Timer = object;
    return NDIS_STATUS_SUCCESS;
}

BOOLEAN NdisSetTimerObject(NDIS_HANDLE Timer, LARGE_INTEGER DueTime, LONG Period, PVOID Context)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);

    object->context = Context ? Context : object->default_context;
    return KeSetTimerEx(&object->timer, DueTime, Period, &object->dpc);
}

BOOLEAN NdisCancelTimerObject(NDIS_HANDLE Timer)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);
    BOOLEAN was_set = KeCancelTimer(&object->timer);

    /* NDIS waits for a periodic timer's last call. */
    if (object->timer.Period && nh.irql < DISPATCH_LEVEL)
        KeFlushQueuedDpcs();
    return was_set;
}

VOID NdisFreeTimerObject(NDIS_HANDLE Timer)
{
    timer_object *object = nh_checked(KIND_TIMER, Timer);

    KeCancelTimer(&object->timer);
    KeRemoveQueueDpc(&object->dpc);
    nh_free(KIND_TIMER, object);
}

PIO_WORKITEM IoAllocateWorkItem(PDEVICE_OBJECT DeviceObject)
{
    PIO_WORKITEM item = nh_new(KIND_WORK_ITEM, sizeof *item);

    item->device = DeviceObject;
    return item;
}

static void call_io_routine(void *first, void *context)
{
    PIO_WORKITEM item = nh_checked(KIND_WORK_ITEM, first);

    item->routine(item->device, context);
}

VOID IoQueueWorkItem(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE Routine, WORK_QUEUE_TYPE Queue, PVOID Context)
{
    (void)Queue;
    nh_checked(KIND_WORK_ITEM, Item);
    Item->routine = Routine;
    nh_queue_work(Item, call_io_routine, Item, Context);
}

VOID IoFreeWorkItem(PIO_WORKITEM Item)
{
    nh_free(KIND_WORK_ITEM, Item);
}

NDIS_HANDLE NdisAllocateIoWorkItem(NDIS_HANDLE Handle)
{
    (void)Handle;
    return IoAllocateWorkItem(NULL);
}

VOID NdisQueueIoWorkItem(NDIS_HANDLE Item, NDIS_IO_WORKITEM_ROUTINE Routine, PVOID Context)
{
    nh_queue_work(nh_checked(KIND_WORK_ITEM, Item), Routine, Context, Item);
}

VOID NdisFreeIoWorkItem(NDIS_HANDLE Item)
{
    IoFreeWorkItem(Item);
}
