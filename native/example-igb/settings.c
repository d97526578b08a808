/* Settings of the whole adapter: packet filter, multicast list, VLAN, sizes and power. */
#include "miniport.h"

static NDIS_STATUS ReadNumber(REQUEST *Request, ULONG *Number)
{
    NDIS_STATUS status = RequireBytes(Request, sizeof *Number);

    if (status == NDIS_STATUS_SUCCESS)
        NdisMoveMemory(Number, Request->Buffer, sizeof *Number);
    return status;
}

static NDIS_STATUS Answer(REQUEST *Request, ULONG Number)
{
    if (RequireBytes(Request, sizeof Number) != NDIS_STATUS_SUCCESS)
        return NDIS_STATUS_BUFFER_TOO_SHORT;
    NdisMoveMemory(Request->Buffer, &Number, sizeof Number);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS Change(ADAPTER *Adapter, ULONG *Setting, ULONG Value)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    *Setting = Value;
    UpdateSteering(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS SetPacketFilter(ADAPTER *Adapter, REQUEST *Request)
{
    ULONG filter;
    NDIS_STATUS status = ReadNumber(Request, &filter);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    return filter & ~PACKET_FILTERS ? NDIS_STATUS_NOT_SUPPORTED : Change(Adapter, &Adapter->PacketFilter, filter);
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
    UpdateSteering(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS QueryVlanId(ADAPTER *Adapter, REQUEST *Request)
{
    return Adapter->VlanEnabled ? Answer(Request, Adapter->VlanId) : NDIS_STATUS_NOT_SUPPORTED;
}

NDIS_STATUS SetVlanId(ADAPTER *Adapter, REQUEST *Request)
{
    ULONG vlan;
    NDIS_STATUS status = Adapter->VlanEnabled ? ReadNumber(Request, &vlan) : NDIS_STATUS_NOT_SUPPORTED;

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    return vlan > MAX_VLAN ? NDIS_STATUS_INVALID_DATA : Change(Adapter, &Adapter->VlanId, vlan);
}

NDIS_STATUS QueryTotalSize(ADAPTER *Adapter, REQUEST *Request)
{
    return Answer(Request, Adapter->FrameLength);
}

/* A frame always lies in one buffer, which satisfies any lookahead. */
NDIS_STATUS SetLookahead(ADAPTER *Adapter, REQUEST *Request)
{
    UNREFERENCED_PARAMETER(Adapter);
    return RequireBytes(Request, sizeof(ULONG));
}

NDIS_STATUS QueryPower(ADAPTER *Adapter, REQUEST *Request)
{
    UNREFERENCED_PARAMETER(Adapter);
    UNREFERENCED_PARAMETER(Request);
    return NDIS_STATUS_SUCCESS;
}

/* NDIS pauses the adapter before it sleeps. The device loses its registers meanwhile, and wakes as from a reset. */
NDIS_STATUS SetPower(ADAPTER *Adapter, REQUEST *Request)
{
    ULONG state;
    NDIS_STATUS status = ReadNumber(Request, &state);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (state < NdisDeviceStateD0 || state > NdisDeviceStateD3)
        return NDIS_STATUS_INVALID_PARAMETER;

    BOOLEAN low = state != NdisDeviceStateD0;
    if (low == Adapter->LowPower)
        return NDIS_STATUS_SUCCESS;
    Adapter->LowPower = low;
    status = ResetDevice(Adapter);
    return status == NDIS_STATUS_SUCCESS && !low ? StartDevice(Adapter) : status;
}
