/* The receiver, with legacy descriptors and every interrupt delay at its longest. */
#include "probe.h"

#define READ(offset) READ_REGISTER_ULONG((PULONG)(Nic.Bars[0] + (offset)))
#define WRITE(offset, value) WRITE_REGISTER_ULONG((PULONG)(Nic.Bars[0] + (offset)), value)
enum {
    STATUS = 0x08,
    MDIC = 0x20,
    ICR = 0xC0,
    ITR = 0xC4,
    IMS = 0xD0,
    IMC = 0xD8,
    IVAR = 0xE4,
    EITR = 0xE8,
    RCTL = 0x100,
    TCTL = 0x400,
    RDBAL = 0x2800,
    RDBAH = 0x2804,
    RDLEN = 0x2808,
    RDT = 0x2818,
    RDTR = 0x2820,
    TDBAL = 0x3800,
    TDLEN = 0x3808,
    TDH = 0x3810,
    TDT = 0x3818,
};
#define LINK_UP 0x2
#define RESTART_AUTONEGOTIATION 0x04201200
#define LINE_CAUSES 0x84 /* a frame, and the link */
#define MESSAGE_CAUSES 0x01100004
#define BOTH_ON_MESSAGE_1 0x00090009
#define RECEIVE_ALL 0x0400801A
#define DONE 1

typedef struct DESCRIPTOR {
    ULONG64 Address;
    USHORT Length;
    UCHAR Offset, Command;
    volatile UCHAR Status;
    UCHAR Errors;
    USHORT Tag;
} DESCRIPTOR;

typedef struct SHARED {
    PUCHAR Start;
    PHYSICAL_ADDRESS Physical;
    ULONG Length;
} SHARED;

static SHARED Descriptors, Buffers[RING_LENGTH];
static PNET_BUFFER_LIST Lists[RING_LENGTH];
static ULONG Posted[RING_LENGTH], Head, Tail, Link = LINK_UP;

static VOID Allocate(SHARED *Memory, ULONG Length)
{
    Memory->Length = Length;
    if (!Has("receives into pool")) {
        NdisMAllocateSharedMemory(Nic.Handle, Length, TRUE, (PVOID *)&Memory->Start, &Memory->Physical);
        return;
    }
    Memory->Start = ExAllocatePoolZero(NonPagedPoolNx, Length, 0);
    Memory->Physical = MmGetPhysicalAddress(Memory->Start);
}

static VOID Free(SHARED *Memory)
{
    if (Has("receives into pool"))
        ExFreePool(Memory->Start);
    else if (Memory->Start)
        NdisMFreeSharedMemory(Nic.Handle, Memory->Length, TRUE, Memory->Start, Memory->Physical);
    Memory->Start = NULL;
}

static ULONG64 AddressOf(ULONG Buffer)
{
    ULONG64 address = Buffers[Buffer].Physical.QuadPart;

    if (Has("points at the end of a buffer"))
        return address + BUFFER_LENGTH - 20;
    if (Has("points at the next page"))
        return address + PAGE_SIZE;
    if (Has("points above all memory"))
        return address | 1ull << 40;
    return Has("points at zero") ? 64 : address;
}

/* One buffer is never used, so that a full ring does not look empty. */
static VOID Post(ULONG Buffer)
{
    ((DESCRIPTOR *)Descriptors.Start)[Tail] = (DESCRIPTOR){AddressOf(Buffer)};
    Posted[Tail] = Buffer;
    Tail = (Tail + 1) % RING_LENGTH;
    WRITE(RDT, Tail);
}

VOID Return(NDIS_HANDLE Context, PNET_BUFFER_LIST Chain, ULONG Flags)
{
    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Flags);
    for (; Chain; Chain = Chain->Next, Nic.Out--)
        if (!Has("posts a buffer too early"))
            Post(PtrToUlong(Chain->MiniportReserved[0]));
    if (Nic.Pausing && Nic.Out == 0) {
        Nic.Pausing = FALSE;
        NdisMPauseComplete(Nic.Handle);
    }
}

static VOID Receive(VOID)
{
    for (DESCRIPTOR *done; (done = (DESCRIPTOR *)Descriptors.Start + Head)->Status & DONE;) {
        ULONG buffer = Posted[Head];

        Head = (Head + 1) % RING_LENGTH;
        done->Status = 0;
        Lists[buffer]->Next = NULL;
        Lists[buffer]->FirstNetBuffer->DataLength = done->Length;
        Nic.Out++;
        NdisMIndicateReceiveNetBufferLists(Nic.Handle, Lists[buffer], 0, 1, 0);
        if (Has("posts a buffer too early"))
            Post(buffer);
    }
}

static VOID Dpc(NDIS_HANDLE Context, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    NDIS_LINK_STATE state = {HEADER(DEFAULT, 1, sizeof state)};
    NDIS_STATUS_INDICATION indication = {HEADER(STATUS_INDICATION, 1, sizeof indication),
                                         .StatusCode = NDIS_STATUS_LINK_STATE, .StatusBuffer = &state,
                                         .StatusBufferSize = sizeof state};

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Throttle), UNREFERENCED_PARAMETER(Reserved);
    if (Has("crashes"))
        *(volatile int *)Context = 0;
    while (Has("hangs"))
        continue;
    Receive();
    if (Link == (READ(STATUS) & LINK_UP))
        return;
    Link ^= LINK_UP;
    state.MediaConnectState = Link ? MediaConnectStateConnected : MediaConnectStateDisconnected;
    NdisMIndicateStatusEx(Nic.Handle, &indication);
}

static BOOLEAN Isr(NDIS_HANDLE Context, PBOOLEAN QueueDpc, PULONG Processors)
{
    static ULONG calls;

    UNREFERENCED_PARAMETER(Context), UNREFERENCED_PARAMETER(Processors);
    /* Only a line that is a level brings it back. */
    if (Has("never acknowledges") || (Has("acknowledges every other time") && ++calls % 2))
        return READ(STATUS), FALSE;
    WRITE(ICR, READ(ICR));
    return *QueueDpc = TRUE;
}

static BOOLEAN MessageIsr(NDIS_HANDLE Context, ULONG Message, PBOOLEAN QueueDpc, PULONG Processors)
{
    return Message == 1 && Isr(Context, QueueDpc, Processors);
}

static VOID MessageDpc(NDIS_HANDLE Context, ULONG Message, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    UNREFERENCED_PARAMETER(Message);
    Dpc(Context, DpcContext, Throttle, Reserved);
}

static NDIS_STATUS Connect(VOID)
{
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS handlers = {
        HEADER(MINIPORT_INTERRUPT, 1, sizeof handlers),
        .InterruptHandler = Isr,
        .InterruptDpcHandler = Dpc,
        .MsiSupported = !Has("takes the line"),
        .MessageInterruptHandler = MessageIsr,
        .MessageInterruptDpcHandler = MessageDpc,
    };
    NDIS_STATUS status = NdisMRegisterInterruptEx(Nic.Handle, NULL, &handlers, &Nic.Interrupt);

    WRITE(ITR, 0xFFFF);
    WRITE(RDTR, 0xFFFF);
    if (handlers.InterruptType == NDIS_CONNECT_MESSAGE_BASED) {
        WRITE(IVAR, BOTH_ON_MESSAGE_1);
        WRITE(EITR + 4, 0xFFFF);
    }
    WRITE(IMS, handlers.InterruptType == NDIS_CONNECT_MESSAGE_BASED ? MESSAGE_CAUSES : LINE_CAUSES);
    return status;
}

/* It takes QEMU half a second, which is all that this allows. */
static BOOLEAN Negotiate(VOID)
{
    WRITE(MDIC, RESTART_AUTONEGOTIATION);
    for (ULONG poll = 0; poll <= 5; poll++, NdisMSleep(100000))
        if (READ(STATUS) & LINK_UP)
            return TRUE;
    return FALSE;
}

/* Sends a frame, and waits for that without a call of the host. */
static VOID SendAndSpin(VOID)
{
    DESCRIPTOR *descriptor;
    SHARED ring;

    Allocate(&ring, 8 * sizeof *descriptor);
    descriptor = (DESCRIPTOR *)ring.Start;
    *descriptor = (DESCRIPTOR){Has("sends from nowhere") ? 0x500000 : AddressOf(0), 60, .Command = 0x0B};
    WRITE(TDBAL, ring.Physical.LowPart);
    WRITE(TDLEN, ring.Length);
    WRITE(TDH, 0);
    WRITE(TDT, 0);
    WRITE(TCTL, 2);
    WRITE(TDT, 1);
    while (!(descriptor->Status & DONE))
        continue;
    WRITE(TCTL, 0);
    Free(&ring);
}

NDIS_STATUS StartReceiver(VOID)
{
    /* A device that was reset since the last adapter has none of this left. */
    if (READ(RDLEN) || READ(IMS) || !Negotiate())
        return NDIS_STATUS_ADAPTER_NOT_FOUND;
    while (Has("waits for a bit in vain") && READ(STATUS) & LINK_UP)
        continue;
    Allocate(&Descriptors, RING_LENGTH * sizeof(DESCRIPTOR));
    WRITE(RDBAL, Descriptors.Physical.LowPart);
    WRITE(RDBAH, 0);
    WRITE(RDLEN, Descriptors.Length);
    for (ULONG i = 0; i < RING_LENGTH - 1; i++) {
        PMDL mdl;

        Allocate(&Buffers[i], BUFFER_LENGTH);
        mdl = NdisAllocateMdl(Nic.Handle, Buffers[i].Start, BUFFER_LENGTH);
        Lists[i] = NdisAllocateNetBufferAndNetBufferList(Nic.Pool, 0, 0, mdl, 0, 0);
        Lists[i]->SourceHandle = Nic.Handle;
        Lists[i]->MiniportReserved[0] = ULongToPtr(i);
        Post(i);
    }
    if (Has("frees a posted buffer"))
        Free(&Buffers[0]);
    return Connect();
}

VOID SwitchReceiver(BOOLEAN On)
{
    if (!Descriptors.Start)
        return;
    /* The survey of a driver never turns the receiver off again, so it gets through. */
    if (Has("spins on memory") || (Has("sends from nowhere") && !On && Nic.Running && READ(RCTL)))
        SendAndSpin();
    WRITE(RCTL, On ? RECEIVE_ALL : 0);
}

VOID StopReceiver(VOID)
{
    if (!Descriptors.Start)
        return;
    WRITE(IMC, MAXULONG);
    NdisMDeregisterInterruptEx(Nic.Interrupt);
    for (ULONG i = 0; i < RING_LENGTH - 1; i++) {
        NdisFreeMdl(Lists[i]->FirstNetBuffer->MdlChain);
        NdisFreeNetBufferList(Lists[i]);
        Free(&Buffers[i]);
    }
    Free(&Descriptors);
}
