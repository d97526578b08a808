/* The buffers, from the ring to NDIS and back. */
#include "life.h"

#define SHORTEST_FRAME 60
#define OFFSET_OF(index) ((index)*BUFFER_LENGTH)

static VOID Post(ULONG Id, ULONG Index)
{
    if (!Nic.Asleep)
        WRITE(REG_POST(Id), Nic.Rings[Id].Physical + OFFSET_OF(Index));
}

static VOID Refill(ULONG Id)
{
    WRITE(REG_POST(Id), 0);
    for (ULONG i = 0; i < RING_LENGTH && Nic.Rings[Id].Memory; i++)
        if (!Nic.Rings[Id].Buffers[i].Out || Has("refills with packets that are out"))
            Post(Id, i);
}

VOID RefillRings(VOID)
{
    for (ULONG id = 0; id < RINGS; id++)
        Refill(id);
}

static BOOLEAN AllocateBuffer(RING *Ring, ULONG Index, NDIS_HANDLE Memory)
{
    BUFFER *buffer = &Ring->Buffers[Index];
    ULONG split = Has("does not split") ? 0 : Has("splits early") ? Ring->Lookahead / 2 : Ring->Lookahead;
    PUCHAR data = Ring->Memory + OFFSET_OF(Index);

    buffer->Segments[0].SharedMemoryHandle = buffer->Segments[1].SharedMemoryHandle = Memory;
    if (!(buffer->Mdls[0] = NdisAllocateMdl(Nic.Handle, data, split ? split : BUFFER_LENGTH)))
        return FALSE;
    if (split) {
        if (!(buffer->Mdls[0]->Next = buffer->Mdls[1] =
                  NdisAllocateMdl(Nic.Handle, data + split, BUFFER_LENGTH - split)))
            return FALSE;
        buffer->Segments[0].NextSharedMemorySegment = Has("names one segment") ? NULL : &buffer->Segments[1];
    }
    if (!(buffer->List = NdisAllocateNetBufferAndNetBufferList(Nic.Pool, 0, 0, buffer->Mdls[0], 0, 0)))
        return FALSE;
    buffer->List->SourceHandle = Has("sets no source") ? NULL : Nic.Handle;
    buffer->List->MiniportReserved[0] = ULongToPtr(Index);
    buffer->List->FirstNetBuffer->SharedMemoryInfo = buffer->Segments;
    return TRUE;
}

NDIS_STATUS OpenRing(ULONG Id, ULONG Length)
{
    RING *ring = &Nic.Rings[Id];
    ULONG owner = Has("allocates for the default queue") ? 0 : Id;
    union {
        SCATTER_GATHER_LIST List;
        UCHAR Room[sizeof(SCATTER_GATHER_LIST) + sizeof(SCATTER_GATHER_ELEMENT)];
    } pieces;
    NDIS_SHARED_MEMORY_PARAMETERS memory = {
        HEADER(DEFAULT, 2, sizeof memory),   .QueueId = Nic.Sriov && !Has("takes a VPort for a queue") ? 0 : owner,
        .VPortId = Nic.Sriov ? owner : 0,    .Length = max(Length, OFFSET_OF(RING_LENGTH)),
        .SGListBufferLength = sizeof pieces, .SGListBuffer = &pieces.List,
    };

    if (NdisAllocateSharedMemory(Nic.Handle, &memory, &ring->Allocation) != NDIS_STATUS_SUCCESS)
        return NDIS_STATUS_RESOURCES;
    ring->Memory = memory.VirtualAddress;
    ring->Physical = pieces.List.Elements[0].Address.LowPart;
    for (ULONG i = 0; i < RING_LENGTH; i++) {
        if (!AllocateBuffer(ring, i, memory.SharedMemoryHandle)) {
            CloseRing(Id);
            return NDIS_STATUS_RESOURCES;
        }
    }
    Refill(Id);
    return NDIS_STATUS_SUCCESS;
}

VOID CloseRing(ULONG Id)
{
    RING *ring = &Nic.Rings[Id];

    if (!ring->Memory)
        return;
    WRITE(REG_POST(Id), 0);
    while (ring->Out)
        NdisMSleep(1000);
    for (BUFFER *buffer = ring->Buffers; buffer < ring->Buffers + RING_LENGTH; buffer++) {
        if (buffer->List)
            NdisFreeNetBufferList(buffer->List);
        for (ULONG i = 0; i < ARRAYSIZE(buffer->Mdls) && buffer->Mdls[i]; i++)
            NdisFreeMdl(buffer->Mdls[i]);
    }
    NdisFreeSharedMemory(Nic.Handle, ring->Allocation);
    NdisZeroMemory(ring, sizeof *ring);
}

static VOID Reclaim(PNET_BUFFER_LIST Lists)
{
    for (PNET_BUFFER_LIST list = Lists; list; list = list->Next) {
        ULONG id = NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list), index = PtrToUlong(list->MiniportReserved[0]);

        ASSERT(Nic.Rings[id].Buffers[index].Out);
        Nic.Rings[id].Buffers[index].Out = FALSE;
        Nic.Rings[id].Out--;
        Nic.Out--;
        Post(id, index);
    }
    if (Nic.Pausing && Nic.Out == 0) {
        Nic.Pausing = FALSE;
        NdisMPauseComplete(Nic.Handle);
    }
}

/* Tells the flags, and each packet as its queue and its buffer. */
VOID Return(NDIS_HANDLE Context, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context);
    ASSERT(!NDIS_TEST_RETURN_AT_DISPATCH_LEVEL(Flags) == (KeGetCurrentIrql() == PASSIVE_LEVEL));
    if (Has("tells of returns")) {
        RtlStringCbPrintfA(Nic.Told, sizeof Nic.Told, "flags %u:", Flags);
        for (PNET_BUFFER_LIST list = Lists; list; list = list->Next) {
            SIZE_T used = strlen(Nic.Told);

            RtlStringCbPrintfA(Nic.Told + used, sizeof Nic.Told - used, " %u.%u",
                               NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list), PtrToUlong(list->MiniportReserved[0]));
        }
        Tell();
    }
    Reclaim(Lists);
}

static PNET_BUFFER_LIST TakeFrame(ULONG Id)
{
    RING *ring = &Nic.Rings[Id];
    ULONG length = READ(REG_LENGTH(Id));
    BUFFER *buffer = &ring->Buffers[(READ(REG_TAKE(Id)) - ring->Physical) / BUFFER_LENGTH];

    buffer->Out = TRUE;
    ring->Out++;
    Nic.Out++;
    buffer->List->Next = NULL;
    NET_BUFFER_LIST_RECEIVE_QUEUE_ID(buffer->List) = (USHORT)Id;
    buffer->List->FirstNetBuffer->DataLength = length;
    return buffer->List;
}

static VOID Dpc(NDIS_HANDLE Context, ULONG Id, PVOID DpcContext, PVOID Parameters, PVOID Reserved)
{
    PNDIS_RECEIVE_THROTTLE_PARAMETERS throttle = Parameters;
    ULONG flags = NDIS_RECEIVE_FLAGS_SINGLE_QUEUE | NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID, count = 0;
    PNET_BUFFER_LIST lists = NULL, *link = &lists;
    BOOLEAN wanted;

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(DpcContext), UNREFERENCED_PARAMETER(Reserved);
    for (; READ(REG_FILLED(Id)) && (count < throttle->MaxNblsToIndicate || Has("ignores the throttle")); count++) {
        *link = TakeFrame(Id);
        link = &(*link)->Next;
    }
    throttle->MoreNblsPending = READ(REG_FILLED(Id)) != 0;
    if (Nic.Rings[Id].Out == RING_LENGTH)
        flags |= NDIS_RECEIVE_FLAGS_RESOURCES;
    wanted = lists && Nic.Running && lists->FirstNetBuffer->DataLength >= SHORTEST_FRAME;
    if (wanted)
        NdisMIndicateReceiveNetBufferLists(Nic.Handle, lists, NDIS_DEFAULT_PORT_NUMBER, count, flags);
    if (!wanted || (flags & NDIS_RECEIVE_FLAGS_RESOURCES && !Has("waits for lent packets")))
        Reclaim(lists);
}

static BOOLEAN Isr(NDIS_HANDLE Context, ULONG Id, PBOOLEAN QueueDpc, PULONG Processors)
{
    UNREFERENCED_PARAMETER(Context);
    *Processors = max(Nic.Rings[Id].Processors, 1);
    *QueueDpc = FALSE;
    return TRUE;
}

NDIS_STATUS RegisterInterrupt(VOID)
{
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS characteristics = {
        HEADER(MINIPORT_INTERRUPT, 1, sizeof characteristics),
        .MsiSupported = TRUE,
        .MessageInterruptHandler = Isr,
        .MessageInterruptDpcHandler = Dpc,
    };

    return NdisMRegisterInterruptEx(Nic.Handle, NULL, &characteristics, &Nic.Interrupt);
}
