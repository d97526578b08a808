/* A queue's shared memory, its buffers and its descriptors. */
#include "miniport.h"

#define DESCRIPTORS_LENGTH (RING_LENGTH * sizeof(NIC_DESCRIPTOR))

/* A buffer holds the longest frame that the device takes, so a frame never has two descriptors. */
static ULONG BufferLength(const ADAPTER *Adapter)
{
    return (WIRE_LENGTH(Adapter) + SRRCTL_BUFFER_UNIT - 1) / SRRCTL_BUFFER_UNIT * SRRCTL_BUFFER_UNIT;
}

static ULONG DescriptorsOffset(const ADAPTER *Adapter)
{
    return RING_BUFFERS * BufferLength(Adapter);
}

static BOOLEAN AllocateBuffers(ADAPTER *Adapter, QUEUE *Queue, const NDIS_SHARED_MEMORY_PARAMETERS *Memory)
{
    ULONG length = BufferLength(Adapter);

    for (ULONG i = 0; i < RING_BUFFERS; i++) {
        BUFFER *buffer = &Queue->Buffers[i];

        buffer->Queue = Queue;
        buffer->Data = (PUCHAR)Memory->VirtualAddress + i * length;
        buffer->Segment.SharedMemoryHandle = Memory->SharedMemoryHandle;
        buffer->Segment.SharedMemoryOffset = i * length;
        buffer->Segment.SharedMemoryLength = length;
        buffer->Mdl = NdisAllocateMdl(Adapter->Handle, buffer->Data, length);
        if (buffer->Mdl == NULL)
            return FALSE;
        buffer->List = NdisAllocateNetBufferAndNetBufferList(Adapter->ListPool, 0, 0, buffer->Mdl, 0, 0);
        if (buffer->List == NULL)
            return FALSE;
        buffer->List->SourceHandle = Adapter->Handle;
        BUFFER_OF(buffer->List) = buffer;
    }
    return TRUE;
}

/* Gives the queue its memory, and puts the filters that it already has into effect. */
NDIS_STATUS RingOpen(ADAPTER *Adapter, QUEUE *Queue)
{
    union {
        SCATTER_GATHER_LIST List;
        UCHAR Room[sizeof(SCATTER_GATHER_LIST) + sizeof(SCATTER_GATHER_ELEMENT)];
    } pieces;
    NDIS_SHARED_MEMORY_PARAMETERS memory = {
        DEFAULT_HEADER(NDIS_SHARED_MEMORY_PARAMETERS_REVISION_2, NDIS_SIZEOF_SHARED_MEMORY_PARAMETERS_REVISION_2),
        .Flags = NDIS_SHARED_MEM_PARAMETERS_CONTIGOUS,
        .QueueId = Queue->Id,
        .PreferredNode = MM_ANY_NODE_OK,
        .Usage = NdisSharedMemoryUsageReceive,
        .Length = DescriptorsOffset(Adapter) + DESCRIPTORS_LENGTH,
        .SGListBufferLength = sizeof pieces,
        .SGListBuffer = &pieces.List,
    };
    NDIS_HANDLE allocation;
    NDIS_STATUS status = NdisAllocateSharedMemory(Adapter->Handle, &memory, &allocation);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    ASSERT(pieces.List.NumberOfElements == 1);
    Queue->Allocation = allocation;
    Queue->PhysicalAddress = pieces.List.Elements[0].Address.QuadPart;
    Queue->Descriptors = (NIC_DESCRIPTOR *)((PUCHAR)memory.VirtualAddress + DescriptorsOffset(Adapter));
    if (!AllocateBuffers(Adapter, Queue, &memory)) {
        RingFree(Adapter, Queue);
        return NDIS_STATUS_RESOURCES;
    }

    NdisAcquireSpinLock(&Adapter->Lock);
    Queue->State = QueueReady;
    RingStart(Adapter, Queue);
    UpdateSteering(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

/* DMA has stopped, and NDIS has returned every buffer. */
VOID RingFree(ADAPTER *Adapter, QUEUE *Queue)
{
    if (Queue->Allocation == NULL)
        return;
    ASSERT(Queue->IndicatedCount == 0);
    for (BUFFER *buffer = Queue->Buffers; buffer < Queue->Buffers + RING_BUFFERS; buffer++) {
        if (buffer->List != NULL)
            NdisFreeNetBufferList(buffer->List);
        if (buffer->Mdl != NULL)
            NdisFreeMdl(buffer->Mdl);
    }
    NdisZeroMemory(Queue->Buffers, sizeof Queue->Buffers);
    NdisFreeSharedMemory(Adapter->Handle, Queue->Allocation);
    Queue->Allocation = NULL;
}

/* After a reset some buffers can be with NDIS. They are posted when they come back. */
VOID RingStart(ADAPTER *Adapter, QUEUE *Queue)
{
    ULONG64 descriptors = Queue->PhysicalAddress + DescriptorsOffset(Adapter);
    ULONG id = Queue->Id;

    Queue->Head = Queue->Announced = Queue->Tail = 0;
    for (ULONG i = 0; i < RING_BUFFERS; i++) {
        if (!Queue->Buffers[i].Indicated)
            RingPost(&Queue->Buffers[i]);
    }
    if (!Adapter->Started)
        return;
    /* Queue 0 comes out of a reset enabled. */
    WRITE_NIC(Adapter, RXDCTL(id), 0);
    WRITE_NIC(Adapter, RDBAL(id), (ULONG)descriptors);
    WRITE_NIC(Adapter, RDBAH(id), (ULONG)(descriptors >> 32));
    WRITE_NIC(Adapter, RDLEN(id), DESCRIPTORS_LENGTH);
    WRITE_NIC(Adapter, SRRCTL(id),
              SRRCTL_ADVANCED_ONE_BUFFER | SRRCTL_DROP_EN | BufferLength(Adapter) / SRRCTL_BUFFER_UNIT);
    WRITE_NIC(Adapter, RDH(id), 0);
    WRITE_NIC(Adapter, RDT(id), 0);
    WRITE_NIC(Adapter, RXDCTL(id), RXDCTL_ENABLE | RXDCTL_WRITE_BACK_EACH);
    /* Until then the device ignores the tail. */
    AwaitBits(Adapter, RXDCTL(id), RXDCTL_ENABLE, RXDCTL_ENABLE);
    RingAnnounce(Adapter, Queue);
}

VOID RingStop(ADAPTER *Adapter, QUEUE *Queue)
{
    if (!Adapter->Started)
        return;
    WRITE_NIC(Adapter, RXDCTL(Queue->Id), 0);
    AwaitBits(Adapter, RXDCTL(Queue->Id), RXDCTL_ENABLE, 0);
}

VOID RingPost(BUFFER *Buffer)
{
    QUEUE *queue = Buffer->Queue;
    ULONG index = queue->Tail++ % RING_LENGTH;

    ASSERT(queue->Tail - queue->Head <= RING_BUFFERS);
    queue->Posted[index] = Buffer;
    queue->Descriptors[index].Posted.Address = queue->PhysicalAddress + Buffer->Segment.SharedMemoryOffset;
    /* This also clears DESCRIPTOR_DD. */
    queue->Descriptors[index].Posted.HeaderAddress = 0;
}

/* A register write costs more than a frame, so the device hears of new buffers only when half of its ring is empty. */
VOID RingAnnounce(ADAPTER *Adapter, QUEUE *Queue)
{
    if (!Adapter->Started || Queue->Announced == Queue->Tail || Queue->Announced - Queue->Head >= RING_LENGTH / 2)
        return;
    Queue->Announced = Queue->Tail;
    WRITE_NIC(Adapter, RDT(Queue->Id), Queue->Tail % RING_LENGTH);
}
