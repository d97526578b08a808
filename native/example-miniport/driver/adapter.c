/* The life of an adapter: initialize, halt, pause, restart, reset and removal. */
#include "miniport.h"

static NDIS_STATUS MapRegisters(ADAPTER *Adapter, PNDIS_RESOURCE_LIST Resources)
{
    PCM_PARTIAL_RESOURCE_DESCRIPTOR resource = Resources->PartialDescriptors;

    for (ULONG i = 0; i < Resources->Count; i++, resource++) {
        if (resource->Type == CmResourceTypeMemory && resource->u.Memory.Length >= NIC_REGISTERS_LENGTH) {
            return NdisMMapIoSpace((PVOID *)&Adapter->Registers, Adapter->Handle, resource->u.Memory.Start,
                                   NIC_REGISTERS_LENGTH);
        }
    }
    return NDIS_STATUS_RESOURCE_CONFLICT;
}

static NDIS_STATUS AllocatePools(ADAPTER *Adapter)
{
    NET_BUFFER_LIST_POOL_PARAMETERS pool = {
        DEFAULT_HEADER(NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1,
                       NDIS_SIZEOF_NET_BUFFER_LIST_POOL_PARAMETERS_REVISION_1),
        .ProtocolId = NDIS_PROTOCOL_ID_DEFAULT,
        .fAllocateNetBuffer = TRUE,
        .PoolTag = POOL_TAG,
    };

    Adapter->ListPool = NdisAllocateNetBufferListPool(Adapter->Handle, &pool);
    Adapter->FreeQueueWork = NdisAllocateIoWorkItem(Adapter->Handle);
    return Adapter->ListPool != NULL && Adapter->FreeQueueWork != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_RESOURCES;
}

NDIS_STATUS AdapterInitialize(NDIS_HANDLE Handle, NDIS_HANDLE DriverContext, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    ADAPTER *adapter = NdisAllocateMemoryWithTagPriority(Handle, sizeof *adapter, POOL_TAG, NormalPoolPriority);

    UNREFERENCED_PARAMETER(DriverContext);
    if (adapter == NULL)
        return NDIS_STATUS_RESOURCES;
    NdisZeroMemory(adapter, sizeof *adapter);
    adapter->Handle = Handle;
    NdisAllocateSpinLock(&adapter->Lock);
    for (ULONG id = 0; id < NIC_QUEUES; id++)
        adapter->Queues[id].Id = id;

    NDIS_STATUS status = SetRegistrationAttributes(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = MapRegisters(adapter, Parameters->AllocatedResources);
    if (status == NDIS_STATUS_SUCCESS)
        status = ReadKeywords(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = SetCapabilityAttributes(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = AllocatePools(adapter);
    if (status == NDIS_STATUS_SUCCESS) {
        WRITE_NIC(adapter, REG_RESET, 1);
        status = RegisterInterrupt(adapter);
    }
    if (status == NDIS_STATUS_SUCCESS)
        status = RingOpen(adapter, &adapter->Queues[NDIS_DEFAULT_RECEIVE_QUEUE_ID]);
    if (status != NDIS_STATUS_SUCCESS)
        AdapterHalt(adapter, NdisHaltDeviceInitializationFailed);
    return status;
}

/* Also undoes an initialization that stopped halfway. */
VOID AdapterHalt(NDIS_HANDLE Context, NDIS_HALT_ACTION Action)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Action);
    ASSERT(!adapter->Running && adapter->IndicatedCount == 0);
    if (adapter->Registers != NULL)
        WRITE_NIC(adapter, REG_RESET, 1);
    DisableVirtualization(adapter);
    if (adapter->Interrupt != NULL)
        NdisMDeregisterInterruptEx(adapter->Interrupt);
    for (ULONG id = 0; id < NIC_QUEUES; id++)
        RingFree(adapter, &adapter->Queues[id]);
    if (adapter->FreeQueueWork != NULL)
        NdisFreeIoWorkItem(adapter->FreeQueueWork);
    if (adapter->ListPool != NULL)
        NdisFreeNetBufferListPool(adapter->ListPool);
    if (adapter->Registers != NULL)
        NdisMUnmapIoSpace(adapter->Handle, adapter->Registers, NIC_REGISTERS_LENGTH);
    NdisFreeSpinLock(&adapter->Lock);
    NdisFreeMemoryWithTagPriority(adapter->Handle, adapter, POOL_TAG);
}

/* If frames are still with NDIS, ReturnFrames completes the pause. */
NDIS_STATUS AdapterPause(NDIS_HANDLE Context, PNDIS_MINIPORT_PAUSE_PARAMETERS Parameters)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Parameters);
    NdisAcquireSpinLock(&adapter->Lock);
    BOOLEAN pending = adapter->IndicatedCount != 0;
    adapter->Running = FALSE;
    adapter->PausePending = pending;
    WriteSettings(adapter);
    NdisReleaseSpinLock(&adapter->Lock);
    return pending ? NDIS_STATUS_PENDING : NDIS_STATUS_SUCCESS;
}

NDIS_STATUS AdapterRestart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Parameters);
    /* The general attributes said that the link is up. */
    ReportLink(adapter);
    NdisAcquireSpinLock(&adapter->Lock);
    ASSERT(!adapter->PausePending);
    adapter->Running = TRUE;
    WriteSettings(adapter);
    NdisReleaseSpinLock(&adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS AdapterReset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    ADAPTER *adapter = Context;

    NdisAcquireSpinLock(&adapter->Lock);
    ResetHardware(adapter);
    NdisReleaseSpinLock(&adapter->Lock);
    *AddressingReset = FALSE;
    return NDIS_STATUS_SUCCESS;
}

VOID AdapterShutdown(NDIS_HANDLE Context, NDIS_SHUTDOWN_ACTION Action)
{
    UNREFERENCED_PARAMETER(Action);
    WRITE_NIC((ADAPTER *)Context, REG_RESET, 1);
}

/* After a surprise removal NDIS still pauses and halts the adapter, and neither waits for the device. */
VOID AdapterPnpEvent(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    if (Event->DevicePnPEvent == NdisDevicePnPEventSurpriseRemoved)
        ((ADAPTER *)Context)->Removed = TRUE;
}
