/* Settings of the whole adapter: packet filter, multicast list, lookahead, frame size, NVGRE offload and power. */
#include "miniport.h"

NDIS_STATUS SetPacketFilter(ADAPTER *Adapter, REQUEST *Request)
{
    NDIS_STATUS status = RequireBytes(Request, sizeof(ULONG));

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (*(PULONG)Request->Buffer & ~PACKET_FILTERS)
        return NDIS_STATUS_NOT_SUPPORTED;
    NdisAcquireSpinLock(&Adapter->Lock);
    Adapter->PacketFilter = *(PULONG)Request->Buffer;
    WriteSettings(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS SetMulticastList(ADAPTER *Adapter, REQUEST *Request)
{
    if (Request->Length > sizeof Adapter->MulticastList)
        return NDIS_STATUS_MULTICAST_FULL;

    ULONG count = (Request->Length + ETH_LENGTH_OF_ADDRESS - 1) / ETH_LENGTH_OF_ADDRESS;
    NDIS_STATUS status = RequireBytes(Request, count * ETH_LENGTH_OF_ADDRESS);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    NdisAcquireSpinLock(&Adapter->Lock);
    Adapter->MulticastCount = count;
    if (count != 0)
        NdisMoveMemory(Adapter->MulticastList, Request->Buffer, Request->Length);
    WriteSettings(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

/* A frame always lies in one buffer, which satisfies any lookahead. */
NDIS_STATUS SetLookahead(ADAPTER *Adapter, REQUEST *Request)
{
    UNREFERENCED_PARAMETER(Adapter);
    return RequireBytes(Request, sizeof(ULONG));
}

NDIS_STATUS QueryTotalSize(const ADAPTER *Adapter, struct _QUERY *Query)
{
    if (Query->InformationBufferLength < sizeof(ULONG)) {
        Query->BytesNeeded = sizeof(ULONG);
        return NDIS_STATUS_INVALID_LENGTH;
    }
    *(PULONG)Query->InformationBuffer = Adapter->FrameSize;
    Query->BytesWritten = sizeof(ULONG);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS SetOffload(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_OFFLOAD_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_OFFLOAD_PARAMETERS_REVISION_3);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    UCHAR change = parameters->EncapsulatedPacketTaskOffload;
    BOOLEAN enable = change == NDIS_OFFLOAD_SET_ON && parameters->EncapsulationTypes == NDIS_ENCAPSULATION_TYPE_GRE_MAC;
    if (enable || change == NDIS_OFFLOAD_SET_OFF) {
        NdisAcquireSpinLock(&Adapter->Lock);
        Adapter->NvgreEnabled = enable;
        WriteSettings(Adapter);
        NdisReleaseSpinLock(&Adapter->Lock);
    } else if (change != NDIS_OFFLOAD_SET_NO_CHANGE) {
        return NDIS_STATUS_INVALID_PARAMETER;
    }

    NDIS_OFFLOAD current = DescribeOffload(Adapter->NvgreEnabled);
    IndicateStatus(Adapter, NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG, &current, sizeof current);
    return NDIS_STATUS_SUCCESS;
}

/* NDIS pauses the adapter before it sleeps. The registers are lost meanwhile. */
NDIS_STATUS SetPower(ADAPTER *Adapter, REQUEST *Request)
{
    NDIS_STATUS status = RequireBytes(Request, sizeof(NDIS_DEVICE_POWER_STATE));

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    NDIS_DEVICE_POWER_STATE state = *(PNDIS_DEVICE_POWER_STATE)Request->Buffer;
    if (state < NdisDeviceStateD0 || state > NdisDeviceStateD3)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!Adapter->LowPower && state < NdisDeviceStateD1)
        return NDIS_STATUS_SUCCESS;
    Adapter->LowPower = state != NdisDeviceStateD0;
    NdisAcquireSpinLock(&Adapter->Lock);
    if (state == NdisDeviceStateD0)
        ResetHardware(Adapter);
    else
        WRITE_NIC(Adapter, REG_CONTROL, 0);
    NdisReleaseSpinLock(&Adapter->Lock);
    /* A sleeping device does not signal a change of its link. */
    if (!Adapter->LowPower)
        ReportLink(Adapter);
    return NDIS_STATUS_SUCCESS;
}
