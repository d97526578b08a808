/* Indicating a queue's frames, and taking their buffers back. */
#include "miniport.h"

static VOID DescribeFrame(const ADAPTER *Adapter, BUFFER *Buffer, const volatile NIC_DESCRIPTOR *Descriptor)
{
    PNET_BUFFER_LIST list = Buffer->List;
    PNET_BUFFER data = NET_BUFFER_LIST_FIRST_NB(list);
    NDIS_NET_BUFFER_LIST_8021Q_INFO tag = {.Value = NULL};

    ASSERT(Descriptor->Length <= Adapter->FrameSize);
    tag.TagHeader.VlanId = Adapter->VlanEnabled ? Descriptor->VlanId : 0;
    tag.TagHeader.UserPriority = Adapter->PriorityEnabled ? Descriptor->Priority : 0;
    NET_BUFFER_LIST_NEXT_NBL(list) = NULL;
    NET_BUFFER_LIST_INFO(list, Ieee8021QNetBufferListInfo) = tag.Value;
    /* NET_BUFFER_LIST_RECEIVE_FILTER_VPORT_ID names the same member. */
    NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list) = (USHORT)Buffer->Queue->Id;
    NET_BUFFER_LIST_RECEIVE_FILTER_ID(list) = 0;
    NET_BUFFER_DATA_LENGTH(data) = Descriptor->Length;
    NET_BUFFER_FIRST_SHARED_MEM_INFO(data) = &Buffer->Segment;
}

/* Where this DPC has to stop in a ring that the device has filled up to Filled. */
static ULONG64 Ration(const QUEUE *Queue, ULONG64 Filled, BUDGET *Budget)
{
    ULONG64 waiting = Filled == NIC_GONE ? 0 : Filled - Queue->Head;
    ULONG granted = (ULONG)min(waiting, Budget->Frames);

    Budget->Frames -= granted;
    Budget->Exceeded |= granted < waiting;
    return Queue->Head + granted;
}

/* Chains the frames that the device has stored, and returns their number. The caller holds the lock. */
static ULONG TakeFrames(ADAPTER *Adapter, QUEUE *Queue, PNET_BUFFER_LIST *Link, BUDGET *Budget)
{
    ULONG64 head = Queue->State == QueueReady ? READ_NIC(Adapter, REG_RING_HEAD(Queue->Id)) : Queue->Head;
    /* Frames that were stored just before a pause, or before the queue's last filter went, are discarded. */
    BOOLEAN wanted = Adapter->Running && (Queue->Id == NDIS_DEFAULT_RECEIVE_QUEUE_ID || QueueHasFilter(Adapter, Queue));
    ULONG count = 0;

    head = Ration(Queue, head, Budget);
    while (Queue->Head != head) {
        ULONG index = Queue->Head++ % NIC_RING_LENGTH;
        BUFFER *buffer = Queue->Posted[index];

        if (!wanted) {
            RingPost(Adapter, buffer);
            continue;
        }
        DescribeFrame(Adapter, buffer, &Queue->Descriptors[index]);
        buffer->Indicated = TRUE;
        *Link = buffer->List;
        Link = &NET_BUFFER_LIST_NEXT_NBL(buffer->List);
        count++;
    }
    Queue->IndicatedCount += count;
    Adapter->IndicatedCount += count;
    return count;
}

VOID ReceiveFrames(ADAPTER *Adapter, QUEUE *Queue, BUDGET *Budget)
{
    ULONG flags = NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL | NDIS_RECEIVE_FLAGS_SINGLE_QUEUE |
                  NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID;
    PNET_BUFFER_LIST lists = NULL;

    NdisDprAcquireSpinLock(&Adapter->Lock);
    ULONG count = TakeFrames(Adapter, Queue, &lists, Budget);
    /* The last buffers are only lent, so that a slow protocol cannot starve the ring. */
    if (Queue->IndicatedCount == NIC_RING_LENGTH)
        flags |= NDIS_RECEIVE_FLAGS_RESOURCES;
    NdisDprReleaseSpinLock(&Adapter->Lock);

    if (count == 0)
        return;
    NdisMIndicateReceiveNetBufferLists(Adapter->Handle, lists, NDIS_DEFAULT_PORT_NUMBER, count, flags);
    if (flags & NDIS_RECEIVE_FLAGS_RESOURCES)
        ReturnFrames(Adapter, lists, NDIS_RETURN_FLAGS_DISPATCH_LEVEL);
}

VOID ReturnFrames(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    ADAPTER *adapter = Context;
    BOOLEAN drained = FALSE;

    UNREFERENCED_PARAMETER(Flags);
    NdisAcquireSpinLock(&adapter->Lock);
    for (PNET_BUFFER_LIST list = Lists; list != NULL; list = NET_BUFFER_LIST_NEXT_NBL(list)) {
        BUFFER *buffer = BUFFER_OF(list);
        QUEUE *queue = buffer->Queue;

        ASSERT(buffer->Indicated);
        buffer->Indicated = FALSE;
        queue->IndicatedCount--;
        adapter->IndicatedCount--;
        if (queue->State == QueueReady)
            RingPost(adapter, buffer);
        else if (queue == adapter->FreeingQueue && queue->IndicatedCount == 0)
            drained = TRUE;
    }
    BOOLEAN paused = adapter->PausePending && adapter->IndicatedCount == 0;
    if (paused)
        adapter->PausePending = FALSE;
    NdisReleaseSpinLock(&adapter->Lock);

    /* Shared memory can only be freed at PASSIVE_LEVEL. */
    if (drained)
        NdisQueueIoWorkItem(adapter->FreeQueueWork, FinishFreeQueue, adapter);
    if (paused)
        NdisMPauseComplete(adapter->Handle);
}
