/* Each queue has an MSI-X message. On a system without them, all queues share the line. */
#include "miniport.h"

static BOOLEAN MessageIsr(NDIS_HANDLE Context, ULONG MessageId, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    UNREFERENCED_PARAMETER(Context);
    *QueueDpc = MessageId < NIC_QUEUES;
    *TargetProcessors = 0;
    return TRUE;
}

static VOID MessageDpc(NDIS_HANDLE Context, ULONG MessageId, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(DpcContext);
    UNREFERENCED_PARAMETER(Throttle);
    UNREFERENCED_PARAMETER(Reserved);
    ReceiveFrames(adapter, &adapter->Queues[MessageId]);
}

static BOOLEAN LineIsr(NDIS_HANDLE Context, PBOOLEAN QueueDpc, PULONG TargetProcessors)
{
    *QueueDpc = READ_NIC((ADAPTER *)Context, REG_CAUSE) != 0;
    *TargetProcessors = 0;
    return *QueueDpc;
}

static VOID LineDpc(NDIS_HANDLE Context, PVOID DpcContext, PVOID Throttle, PVOID Reserved)
{
    for (ULONG id = 0; id < NIC_QUEUES; id++)
        MessageDpc(Context, id, DpcContext, Throttle, Reserved);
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
