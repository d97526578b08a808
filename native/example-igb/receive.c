/* Indicating a queue's frames, and taking their buffers back. */
#include "miniport.h"

/* With fewer buffers than this left, frames are only lent, so that a slow protocol cannot starve the ring. */
#define LOW_WATER 8u

typedef struct FRAME {
    BUFFER *Buffer;
    ULONG Length;
    ULONG Tag; /* 0 if it had none */
} FRAME;

static BOOLEAN HasFrame(const QUEUE *Queue)
{
    return Queue->State == QueueReady && Queue->Head != Queue->Announced &&
           Queue->Descriptors[Queue->Head % RING_LENGTH].Filled.Status & DESCRIPTOR_DD;
}

static FRAME TakeFrame(QUEUE *Queue)
{
    ULONG index = Queue->Head++ % RING_LENGTH;
    const volatile NIC_DESCRIPTOR *descriptor = &Queue->Descriptors[index];

    /* Nothing of the frame may be read before DESCRIPTOR_DD was. */
    KeMemoryBarrier();
    return (FRAME){
        .Buffer = Queue->Posted[index],
        .Length = descriptor->Filled.Length,
        .Tag = descriptor->Filled.Status & DESCRIPTOR_VP ? descriptor->Filled.Tag : 0,
    };
}

static BOOLEAN IsWanted(const ADAPTER *Adapter, const QUEUE *Queue, const FRAME *Frame)
{
    /* It may have been stored just before a pause, or before the queue's last filter went. */
    if (!Adapter->Running || (Queue->Id != NDIS_DEFAULT_RECEIVE_QUEUE_ID && !QueueHasFilter(Adapter, Queue)))
        return FALSE;
    /* The device's limit leaves room for a tag, so an untagged frame can be four bytes too long. */
    if (Frame->Length > Adapter->FrameLength)
        return FALSE;
    return BelongsOnQueue(Adapter, Queue, Frame->Buffer->Data, TAG_VLAN(Frame->Tag));
}

static PNET_BUFFER_LIST DescribeFrame(const ADAPTER *Adapter, const FRAME *Frame)
{
    BUFFER *buffer = Frame->Buffer;
    PNET_BUFFER_LIST list = buffer->List;
    PNET_BUFFER data = NET_BUFFER_LIST_FIRST_NB(list);
    NDIS_NET_BUFFER_LIST_8021Q_INFO tag = {.Value = NULL};

    if (Adapter->VlanEnabled)
        tag.TagHeader.VlanId = TAG_VLAN(Frame->Tag);
    if (Adapter->PriorityEnabled)
        tag.TagHeader.UserPriority = TAG_PRIORITY(Frame->Tag);
    NET_BUFFER_LIST_NEXT_NBL(list) = NULL;
    NET_BUFFER_LIST_INFO(list, Ieee8021QNetBufferListInfo) = tag.Value;
    NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list) = (USHORT)buffer->Queue->Id;
    NET_BUFFER_LIST_RECEIVE_FILTER_ID(list) = 0;
    NET_BUFFER_DATA_LENGTH(data) = Frame->Length;
    NET_BUFFER_FIRST_SHARED_MEM_INFO(data) = &buffer->Segment;
    return list;
}

/* Chains up to Limit of the frames that the device has stored, and returns their number. The caller holds the lock. */
static ULONG ChainFrames(ADAPTER *Adapter, QUEUE *Queue, ULONG Limit, PNET_BUFFER_LIST *Link)
{
    ULONG count = 0;

    while (count < Limit && HasFrame(Queue)) {
        FRAME frame = TakeFrame(Queue);

        if (!IsWanted(Adapter, Queue, &frame)) {
            RingPost(frame.Buffer);
            continue;
        }
        frame.Buffer->Indicated = TRUE;
        *Link = DescribeFrame(Adapter, &frame);
        Link = &NET_BUFFER_LIST_NEXT_NBL(*Link);
        count++;
    }
    if (Queue->State == QueueReady)
        RingAnnounce(Adapter, Queue);
    Queue->IndicatedCount += count;
    Adapter->IndicatedCount += count;
    return count;
}

/* NDIS calls the DPC again for the frames that its throttle has left behind. */
VOID ReceiveFrames(ADAPTER *Adapter, QUEUE *Queue, PNDIS_RECEIVE_THROTTLE_PARAMETERS Throttle)
{
    ULONG flags = NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL;
    PNET_BUFFER_LIST lists = NULL;

    if (Adapter->VmqEnabled)
        flags |= NDIS_RECEIVE_FLAGS_SINGLE_QUEUE | NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID;
    NdisDprAcquireSpinLock(&Adapter->Lock);
    ULONG count = ChainFrames(Adapter, Queue, Throttle->MaxNblsToIndicate, &lists);
    Throttle->MoreNblsPending = HasFrame(Queue);
    if (RING_BUFFERS - Queue->IndicatedCount < LOW_WATER)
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
        if (queue->State == QueueReady) {
            RingPost(buffer);
            RingAnnounce(adapter, queue);
        } else if (queue == adapter->FreeingQueue && queue->IndicatedCount == 0) {
            drained = TRUE;
        }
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
