/* Work items. */
#include "nh_kernel.h"

struct _IO_WORKITEM {
    PDEVICE_OBJECT device;
    union {
        PIO_WORKITEM_ROUTINE routine;
        PIO_WORKITEM_ROUTINE_EX extended_routine;
    };
};

/* An item in the driver's own memory is no block, and cannot be told from one that was freed. */
static bool any_in_own_memory;

PIO_WORKITEM NTAPI IoAllocateWorkItem(PDEVICE_OBJECT DeviceObject)
{
    PIO_WORKITEM item;

    if (nh_runs_short(0))
        return NULL;
    item = nh_new(KIND_WORK_ITEM, sizeof *item);
    item->device = DeviceObject;
    return item;
}

ULONG NTAPI IoSizeofWorkItem(VOID)
{
    return sizeof(struct _IO_WORKITEM);
}

VOID NTAPI IoInitializeWorkItem(PVOID Object, PIO_WORKITEM Item)
{
    *Item = (struct _IO_WORKITEM){.device = Object};
    any_in_own_memory = true;
}

VOID NTAPI IoUninitializeWorkItem(PIO_WORKITEM Item)
{
    (void)Item;
}

static PIO_WORKITEM checked(void *item)
{
    return any_in_own_memory ? item : nh_checked(KIND_WORK_ITEM, item);
}

static void NTAPI call_routine(void *first, void *context)
{
    PIO_WORKITEM item = checked(first);

    item->routine(item->device, context);
}

VOID NTAPI IoQueueWorkItem(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE Routine, WORK_QUEUE_TYPE Queue, PVOID Context)
{
    (void)Queue;
    checked(Item)->routine = Routine;
    nh_queue_work(Item, call_routine, Item, Context);
}

static void NTAPI call_extended_routine(void *first, void *context)
{
    PIO_WORKITEM item = checked(first);

    item->extended_routine(item->device, context, item);
}

VOID NTAPI IoQueueWorkItemEx(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE_EX Routine, WORK_QUEUE_TYPE Queue, PVOID Context)
{
    (void)Queue;
    checked(Item)->extended_routine = Routine;
    nh_queue_work(Item, call_extended_routine, Item, Context);
}

VOID NTAPI IoFreeWorkItem(PIO_WORKITEM Item)
{
    nh_free(KIND_WORK_ITEM, Item);
}

static void NTAPI call_worker_routine(void *first, void *second)
{
    PWORK_QUEUE_ITEM item = first;

    (void)second;
    item->WorkerRoutine(item->Parameter);
}

VOID NTAPI ExQueueWorkItem(PWORK_QUEUE_ITEM Item, WORK_QUEUE_TYPE Queue)
{
    (void)Queue;
    nh_queue_work(Item, call_worker_routine, Item, NULL);
}
