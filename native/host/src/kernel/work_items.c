/* The work items that a driver allocates. */
#include "nh_kernel.h"

struct _IO_WORKITEM {
    PDEVICE_OBJECT device;
    PIO_WORKITEM_ROUTINE routine;
};

PIO_WORKITEM NTAPI IoAllocateWorkItem(PDEVICE_OBJECT DeviceObject)
{
    PIO_WORKITEM item = nh_new(KIND_WORK_ITEM, sizeof *item);

    item->device = DeviceObject;
    return item;
}

static void NTAPI call_io_routine(void *first, void *context)
{
    PIO_WORKITEM item = nh_checked(KIND_WORK_ITEM, first);

    item->routine(item->device, context);
}

VOID NTAPI IoQueueWorkItem(PIO_WORKITEM Item, PIO_WORKITEM_ROUTINE Routine, WORK_QUEUE_TYPE Queue, PVOID Context)
{
    (void)Queue;
    nh_checked(KIND_WORK_ITEM, Item);
    Item->routine = Routine;
    nh_queue_work(Item, call_io_routine, Item, Context);
}

VOID NTAPI IoFreeWorkItem(PIO_WORKITEM Item)
{
    nh_free(KIND_WORK_ITEM, Item);
}
