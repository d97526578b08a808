/* Each queue has an MSI-X message. On a system without them, all queues share the line. */
#include "miniport.h"

/* One processor is enough, and its number is stored in one piece, so the ISR needs no lock to read it. */
VOID SetProcessor(QUEUE *Queue, const GROUP_AFFINITY *Affinity)
{
    if (Affinity->Mask != 0)
        Queue->Processor = (PROCESSOR_NUMBER){Affinity->Group, (UCHAR)RtlFindLeastSignificantBit(Affinity->Mask), 0};
}

static VOID QueueDpcOnProcessor(ADAPTER *Adapter, ULONG Id)
{
    PROCESSOR_NUMBER processor = Adapter->Queues[Id].Processor;
    GROUP_AFFINITY target = {.Mask = AFFINITY_MASK(processor.Number), .Group = processor.Group};

    NdisMQueueDpcEx(Adapter->Interrupt, Id, &target, NULL);
}

static BOOLEAN MessageIsr(NDIS_HANDLE Context, ULONG MessageId, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    *QueueDpc = MessageId < NIC_QUEUES;
    *TargetProcessors = 0;
    /* NDIS would run the DPC wherever the message arrived. */
    if (*QueueDpc) {
        QueueDpcOnProcessor(Context, MessageId);
        *QueueDpc = FALSE;
    }
    return TRUE;
}

/* NDIS calls a DPC again for the frames that its throttle has left behind. */
static VOID ServeQueues(ADAPTER *Adapter, ULONG First, ULONG Count, PNDIS_RECEIVE_THROTTLE_PARAMETERS Throttle)
{
    BUDGET budget = {.Frames = Throttle->MaxNblsToIndicate};

    if (First == NDIS_DEFAULT_RECEIVE_QUEUE_ID)
        ReportLink(Adapter);
    for (ULONG id = First; id < First + Count; id++)
        ReceiveFrames(Adapter, &Adapter->Queues[id], &budget);
    Throttle->MoreNblsPending = budget.Exceeded;
}

static VOID MessageDpc(NDIS_HANDLE Context, ULONG MessageId, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Reserved);
    ServeQueues(adapter, MessageId, 1, Throttle);
}

static BOOLEAN LineIsr(NDIS_HANDLE Context, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    *QueueDpc = READ_NIC((ADAPTER *)Context, REG_CAUSE) != 0;
    *TargetProcessors = 0;
    return *QueueDpc;
}

static VOID LineDpc(NDIS_HANDLE Context, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Reserved);
    ServeQueues(Context, 0, NIC_QUEUES, Throttle);
}

/* The device has no interrupt mask: it signals each frame once, and the ring's length bounds how many. */
static VOID IgnoreLineMask(NDIS_HANDLE Context)
{
    UNREFERENCED_PARAMETER(Context);
}

static VOID IgnoreMessageMask(NDIS_HANDLE Context, ULONG MessageId)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(MessageId);
}

NDIS_STATUS RegisterInterrupt(ADAPTER *Adapter)
{
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS characteristics = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_INTERRUPT, NDIS_MINIPORT_INTERRUPT_REVISION_1,
               NDIS_SIZEOF_MINIPORT_INTERRUPT_CHARACTERISTICS_REVISION_1),
        .InterruptHandler = LineIsr,
        .InterruptDpcHandler = LineDpc,
        .DisableInterruptHandler = IgnoreLineMask,
        .EnableInterruptHandler = IgnoreLineMask,
        .MsiSupported = TRUE,
        .MessageInterruptHandler = MessageIsr,
        .MessageInterruptDpcHandler = MessageDpc,
        .DisableMessageInterruptHandler = IgnoreMessageMask,
        .EnableMessageInterruptHandler = IgnoreMessageMask,
    };

    return NdisMRegisterInterruptEx(Adapter->Handle, Adapter, &characteristics, &Adapter->Interrupt);
}
