/* Each queue has an MSI-X message, and the link has one more. Their causes clear themselves, so an ISR reads nothing.
 */
#include "miniport.h"

#define MESSAGES (LINK_MESSAGE + 1)
#define ALL_MESSAGES ((1u << MESSAGES) - 1)

/* One processor is enough, and its number is stored in one piece, so the ISR needs no lock to read it. */
VOID SetProcessor(QUEUE *Queue, const GROUP_AFFINITY *Affinity)
{
    if (Affinity->Mask != 0)
        Queue->Processor = (PROCESSOR_NUMBER){Affinity->Group, (UCHAR)RtlFindLeastSignificantBit(Affinity->Mask), 0};
}

static BOOLEAN MessageIsr(NDIS_HANDLE Context, ULONG MessageId, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    ADAPTER *adapter = Context;

    *QueueDpc = MessageId == LINK_MESSAGE;
    *TargetProcessors = 0;
    /* NDIS would run a queue's DPC wherever the message arrived. */
    if (MessageId < NIC_POOLS) {
        PROCESSOR_NUMBER processor = adapter->Queues[MessageId].Processor;
        GROUP_AFFINITY target = {.Mask = AFFINITY_MASK(processor.Number), .Group = processor.Group};

        NdisMQueueDpcEx(adapter->Interrupt, MessageId, &target, NULL);
    }
    return TRUE;
}

static VOID MessageDpc(NDIS_HANDLE Context, ULONG MessageId, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Reserved);
    if (MessageId != LINK_MESSAGE)
        ReceiveFrames(adapter, &adapter->Queues[MessageId], Throttle);
    else if (READ_NIC(adapter, ICR) & ICR_LSC)
        ReportLink(adapter);
}

static VOID DisableMessage(NDIS_HANDLE Context, ULONG MessageId)
{
    WRITE_NIC((ADAPTER *)Context, EIMC, 1u << MessageId);
}

static VOID EnableMessage(NDIS_HANDLE Context, ULONG MessageId)
{
    WRITE_NIC((ADAPTER *)Context, EIMS, 1u << MessageId);
}

/* NDIS wants handlers for the line too. The driver never lets the device raise it. */
static BOOLEAN LineIsr(NDIS_HANDLE Context, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    UNREFERENCED_PARAMETER(Context);
    *QueueDpc = FALSE;
    *TargetProcessors = 0;
    return FALSE;
}

static VOID IgnoreLineDpc(NDIS_HANDLE Context, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    UNREFERENCED_PARAMETER(Context);
    UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Throttle);
    UNREFERENCED_PARAMETER(Reserved);
}

static VOID IgnoreLineMask(NDIS_HANDLE Context)
{
    UNREFERENCED_PARAMETER(Context);
}

/* Fails on a system that grants fewer messages. */
NDIS_STATUS RegisterInterrupt(ADAPTER *Adapter)
{
    NDIS_MINIPORT_INTERRUPT_CHARACTERISTICS characteristics = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_INTERRUPT, NDIS_MINIPORT_INTERRUPT_REVISION_1,
               NDIS_SIZEOF_MINIPORT_INTERRUPT_CHARACTERISTICS_REVISION_1),
        .InterruptHandler = LineIsr,
        .InterruptDpcHandler = IgnoreLineDpc,
        .DisableInterruptHandler = IgnoreLineMask,
        .EnableInterruptHandler = IgnoreLineMask,
        .MsiSupported = TRUE,
        .MessageInterruptHandler = MessageIsr,
        .MessageInterruptDpcHandler = MessageDpc,
        .DisableMessageInterruptHandler = DisableMessage,
        .EnableMessageInterruptHandler = EnableMessage,
    };
    NDIS_STATUS status = NdisMRegisterInterruptEx(Adapter->Handle, Adapter, &characteristics, &Adapter->Interrupt);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (characteristics.InterruptType != NDIS_CONNECT_MESSAGE_BASED ||
        characteristics.MessageInfoTable->MessageCount < MESSAGES)
        return NDIS_STATUS_RESOURCE_CONFLICT;
    return NDIS_STATUS_SUCCESS;
}

/* There is no moderation: EITR stays 0. */
VOID StartInterrupts(ADAPTER *Adapter)
{
    WRITE_NIC(Adapter, GPIE, GPIE_MULTIPLE_MSIX | GPIE_PBA_SUPPORT | GPIE_NSICR);
    for (ULONG id = 0; id < NIC_POOLS; id++)
        WRITE_NIC(Adapter, IVAR(id), IVAR_RECEIVE(id));
    WRITE_NIC(Adapter, IVAR_MISC, IVAR_MISC_OTHER(LINK_MESSAGE));
    WRITE_NIC(Adapter, EIAC, ALL_MESSAGES);
    WRITE_NIC(Adapter, EIMS, ALL_MESSAGES);
    WRITE_NIC(Adapter, IMS, ICR_LSC);
}
