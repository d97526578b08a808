/* The life of an adapter: initialize, halt, pause, restart, reset and removal. */
#include "miniport.h"

/* BAR 0 is the first memory resource. */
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

/* Only a send would ask for such a list. */
static VOID IgnoreScatterGatherList(PDEVICE_OBJECT Device, PVOID Reserved, PSCATTER_GATHER_LIST List, PVOID Context)
{
    UNREFERENCED_PARAMETER(Device);
    UNREFERENCED_PARAMETER(Reserved);
    UNREFERENCED_PARAMETER(List);
    UNREFERENCED_PARAMETER(Context);
}

/* Shared memory can only be allocated after this. */
static NDIS_STATUS RegisterDma(ADAPTER *Adapter)
{
    NDIS_SG_DMA_DESCRIPTION description = {
        HEADER(NDIS_OBJECT_TYPE_SG_DMA_DESCRIPTION, NDIS_SG_DMA_DESCRIPTION_REVISION_1,
               NDIS_SIZEOF_SG_DMA_DESCRIPTION_REVISION_1),
        .Flags = NDIS_SG_DMA_64_BIT_ADDRESS,
        .MaximumPhysicalMapping = Adapter->FrameLength,
        .ProcessSGListHandler = IgnoreScatterGatherList,
    };

    return NdisMRegisterScatterGatherDma(Adapter->Handle, &description, &Adapter->Dma);
}

static NDIS_STATUS AllocateObjects(ADAPTER *Adapter)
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
    Adapter->ResetWork = NdisAllocateIoWorkItem(Adapter->Handle);
    if (Adapter->ListPool == NULL || Adapter->FreeQueueWork == NULL || Adapter->ResetWork == NULL)
        return NDIS_STATUS_RESOURCES;
    return NDIS_STATUS_SUCCESS;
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
    for (ULONG id = 0; id < NIC_POOLS; id++)
        adapter->Queues[id].Id = id;

    NDIS_STATUS status = SetRegistrationAttributes(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = MapRegisters(adapter, Parameters->AllocatedResources);
    if (status == NDIS_STATUS_SUCCESS)
        status = ResetDevice(adapter);
    if (status == NDIS_STATUS_SUCCESS) {
        ReadPermanentAddress(adapter);
        status = ReadKeywords(adapter);
    }
    if (status == NDIS_STATUS_SUCCESS)
        status = SetCapabilityAttributes(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = RegisterDma(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = AllocateObjects(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = RegisterInterrupt(adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = RingOpen(adapter, &adapter->Queues[NDIS_DEFAULT_RECEIVE_QUEUE_ID]);
    if (status == NDIS_STATUS_SUCCESS)
        status = StartDevice(adapter);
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
    if (adapter->Started)
        ResetDevice(adapter);
    if (adapter->Interrupt != NULL)
        NdisMDeregisterInterruptEx(adapter->Interrupt);
    for (ULONG id = 0; id < NIC_POOLS; id++)
        RingFree(adapter, &adapter->Queues[id]);
    if (adapter->ResetWork != NULL)
        NdisFreeIoWorkItem(adapter->ResetWork);
    if (adapter->FreeQueueWork != NULL)
        NdisFreeIoWorkItem(adapter->FreeQueueWork);
    if (adapter->ListPool != NULL)
        NdisFreeNetBufferListPool(adapter->ListPool);
    if (adapter->Dma != NULL)
        NdisMDeregisterScatterGatherDma(adapter->Dma);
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
    UpdateSteering(adapter);
    NdisReleaseSpinLock(&adapter->Lock);
    return pending ? NDIS_STATUS_PENDING : NDIS_STATUS_SUCCESS;
}

NDIS_STATUS AdapterRestart(NDIS_HANDLE Context, PNDIS_MINIPORT_RESTART_PARAMETERS Parameters)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Parameters);
    NdisAcquireSpinLock(&adapter->Lock);
    adapter->Running = TRUE;
    UpdateSteering(adapter);
    NdisReleaseSpinLock(&adapter->Lock);
    /* A link that came up before the interrupts did, or went down in a sleep, signals nothing. */
    ReportLink(adapter);
    return NDIS_STATUS_SUCCESS;
}

static VOID FinishReset(PVOID Context, NDIS_HANDLE WorkItem)
{
    ADAPTER *adapter = Context;
    NDIS_STATUS status = ResetDevice(adapter);

    UNREFERENCED_PARAMETER(WorkItem);
    if (status == NDIS_STATUS_SUCCESS)
        status = StartDevice(adapter);
    ReportLink(adapter);
    NdisMResetComplete(adapter->Handle, status == NDIS_STATUS_SUCCESS ? status : NDIS_STATUS_HARD_ERRORS, FALSE);
}

/* NDIS may call this at DISPATCH_LEVEL, and the device needs milliseconds. */
NDIS_STATUS AdapterReset(NDIS_HANDLE Context, PBOOLEAN AddressingReset)
{
    ADAPTER *adapter = Context;

    *AddressingReset = FALSE;
    NdisQueueIoWorkItem(adapter->ResetWork, FinishReset, adapter);
    return NDIS_STATUS_PENDING;
}

/* In a bug check nothing may wait or take a lock. */
VOID AdapterShutdown(NDIS_HANDLE Context, NDIS_SHUTDOWN_ACTION Action)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(Action);
    WRITE_NIC(adapter, EIMC, MAXULONG);
    WRITE_NIC(adapter, RCTL, 0);
}

/* NDIS still pauses and halts an adapter that is gone, and neither then touches the device. */
VOID AdapterPnpEvent(NDIS_HANDLE Context, PNET_DEVICE_PNP_EVENT Event)
{
    ADAPTER *adapter = Context;

    if (Event->DevicePnPEvent != NdisDevicePnPEventSurpriseRemoved)
        return;
    NdisAcquireSpinLock(&adapter->Lock);
    adapter->Removed = TRUE;
    adapter->Started = FALSE;
    NdisReleaseSpinLock(&adapter->Lock);
}
