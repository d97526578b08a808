/* A queue's shared memory, its buffers and its descriptors. */
#include "miniport.h"

#define DESCRIPTORS_OFFSET(adapter) (NIC_RING_LENGTH * (adapter)->BufferLength)

static BOOLEAN AllocateBuffers(ADAPTER *Adapter, QUEUE *Queue, const NDIS_SHARED_MEMORY_PARAMETERS *Memory)
{
    for (ULONG i = 0; i < NIC_RING_LENGTH; i++) {
        BUFFER *buffer = &Queue->Buffers[i];
        ULONG offset = i * Adapter->BufferLength;

        buffer->Queue = Queue;
        buffer->Segment.SharedMemoryHandle = Memory->SharedMemoryHandle;
        buffer->Segment.SharedMemoryOffset = offset;
        buffer->Segment.SharedMemoryLength = Adapter->BufferLength;
        buffer->Mdl = NdisAllocateMdl(Adapter->Handle, (PUCHAR)Memory->VirtualAddress + offset, Adapter->BufferLength);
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

/* Under SR-IOV memory belongs to a nondefault VPort. The default one has no id to give, and revision 1 has no VPortId.
 */
static VOID NameVPort(PNDIS_SHARED_MEMORY_PARAMETERS Parameters)
{
    Parameters->VPortId = Parameters->QueueId;
    Parameters->QueueId = NDIS_DEFAULT_RECEIVE_QUEUE_ID;
    if (Parameters->VPortId == NDIS_DEFAULT_VPORT_ID) {
        Parameters->Header.Revision = NDIS_SHARED_MEMORY_PARAMETERS_REVISION_1;
        Parameters->Header.Size = NDIS_SIZEOF_SHARED_MEMORY_PARAMETERS_REVISION_1;
    }
}

/* Gives the queue its memory and makes it ready for frames. */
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
        .Length = DESCRIPTORS_OFFSET(Adapter) + NIC_RING_LENGTH * sizeof(NIC_DESCRIPTOR),
        .SGListBufferLength = sizeof pieces,
        .SGListBuffer = &pieces.List,
    };

    if (Adapter->SriovEnabled)
        NameVPort(&memory);

    NDIS_HANDLE allocation;
    NDIS_STATUS status = NdisAllocateSharedMemory(Adapter->Handle, &memory, &allocation);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    ASSERT(pieces.List.NumberOfElements == 1);
    Queue->Allocation = allocation;
    Queue->PhysicalAddress = pieces.List.Elements[0].Address.QuadPart;
    Queue->Descriptors = (NIC_DESCRIPTOR *)((PUCHAR)memory.VirtualAddress + DESCRIPTORS_OFFSET(Adapter));
    if (!AllocateBuffers(Adapter, Queue, &memory)) {
        RingFree(Adapter, Queue);
        return NDIS_STATUS_RESOURCES;
    }

    NdisAcquireSpinLock(&Adapter->Lock);
    Queue->State = QueueReady;
    RingStart(Adapter, Queue);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

/* DMA has stopped, and NDIS has returned every buffer. */
VOID RingFree(ADAPTER *Adapter, QUEUE *Queue)
{
    if (Queue->Allocation == NULL)
        return;
    ASSERT(Queue->IndicatedCount == 0);
    for (BUFFER *buffer = Queue->Buffers; buffer < Queue->Buffers + NIC_RING_LENGTH; buffer++) {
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
    Queue->Head = Queue->Tail = 0;
    WRITE_NIC(Adapter, REG_RING_HEAD(Queue->Id), 0);
    WRITE_NIC(Adapter, REG_RING_TAIL(Queue->Id), 0);
    for (ULONG i = 0; i < NIC_RING_LENGTH; i++) {
        if (!Queue->Buffers[i].Indicated)
            RingPost(Adapter, &Queue->Buffers[i]);
    }
    WRITE_NIC(Adapter, REG_RING_ADDRESS(Queue->Id), Queue->PhysicalAddress + DESCRIPTORS_OFFSET(Adapter));
}

VOID RingPost(ADAPTER *Adapter, BUFFER *Buffer)
{
    QUEUE *queue = Buffer->Queue;
    ULONG index = queue->Tail % NIC_RING_LENGTH;

    ASSERT(queue->Tail - queue->Head < NIC_RING_LENGTH);
    queue->Posted[index] = Buffer;
    queue->Descriptors[index].Address = queue->PhysicalAddress + Buffer->Segment.SharedMemoryOffset;
    queue->Tail++;
    WRITE_NIC(Adapter, REG_RING_TAIL(queue->Id), queue->Tail);
}
