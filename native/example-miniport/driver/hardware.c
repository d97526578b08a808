/* From the driver's state to the registers. */
#include "miniport.h"

static VOID WriteAddress(ADAPTER *Adapter, ULONG Offset, const UCHAR *Address)
{
    ULONG64 value = 0;

    NdisMoveMemory(&value, Address, ETH_LENGTH_OF_ADDRESS);
    WRITE_NIC(Adapter, Offset, value);
}

static ULONG AcceptBits(ULONG PacketFilter)
{
    return (PacketFilter & NDIS_PACKET_TYPE_DIRECTED ? ACCEPT_STATION : 0) |
           (PacketFilter & NDIS_PACKET_TYPE_MULTICAST ? ACCEPT_MULTICAST_LIST : 0) |
           (PacketFilter & NDIS_PACKET_TYPE_ALL_MULTICAST ? ACCEPT_ALL_MULTICAST : 0) |
           (PacketFilter & NDIS_PACKET_TYPE_BROADCAST ? ACCEPT_BROADCAST : 0) |
           (PacketFilter & NDIS_PACKET_TYPE_PROMISCUOUS ? ACCEPT_ALL : 0);
}

VOID WriteSettings(ADAPTER *Adapter)
{
    WriteAddress(Adapter, REG_STATION_ADDRESS, Adapter->Address);
    for (ULONG i = 0; i < Adapter->MulticastCount; i++)
        WriteAddress(Adapter, REG_MULTICAST(i), Adapter->MulticastList[i]);
    WRITE_NIC(Adapter, REG_MULTICAST_COUNT, Adapter->MulticastCount);
    WRITE_NIC(Adapter, REG_MAX_LENGTH, Adapter->FrameSize);
    WRITE_NIC(Adapter, REG_VLAN_ID, Adapter->VlanId);
    WRITE_NIC(Adapter, REG_ACCEPT, AcceptBits(Adapter->PacketFilter));
    WRITE_NIC(Adapter, REG_COALESCE, Adapter->CoalescingEnabled);
    WRITE_NIC(Adapter, REG_CONTROL,
              (Adapter->Running ? CONTROL_RECEIVE : 0) | (Adapter->NvgreEnabled ? CONTROL_NVGRE : 0));
}

VOID WriteFilter(ADAPTER *Adapter, const FILTER *Filter)
{
    ULONG slot = (ULONG)(Filter - Adapter->Filters);

    ASSERT(slot < NIC_FILTERS && Filter->TestCount <= NIC_FILTER_TESTS);
    for (ULONG i = 0; i < Filter->TestCount; i++) {
        WRITE_NIC(Adapter, REG_TEST_FIELD(slot, i), Filter->Tests[i].Field);
        WRITE_NIC(Adapter, REG_TEST_COMPARISON(slot, i), Filter->Tests[i].Comparison);
        WRITE_NIC(Adapter, REG_TEST_VALUE(slot, i), Filter->Tests[i].Value);
        WRITE_NIC(Adapter, REG_TEST_RESULT(slot, i), Filter->Tests[i].Result);
    }
    WRITE_NIC(Adapter, REG_FILTER_QUEUE(slot), Filter->QueueId);
    WRITE_NIC(Adapter, REG_FILTER_OPTIONS(slot), Filter->Options);
    if (Adapter->CoalescingEnabled)
        WRITE_NIC(Adapter, REG_FILTER_DELAY(slot), Filter->Delay);
    WRITE_NIC(Adapter, REG_FILTER_TEST_COUNT(slot), Filter->TestCount);
}

/* Receiving is switched on last, so that no frame passes a half-written filter table. */
VOID ResetHardware(ADAPTER *Adapter)
{
    WRITE_NIC(Adapter, REG_RESET, 1);
    for (ULONG id = 0; id < NIC_QUEUES; id++) {
        if (Adapter->Queues[id].Function != 0)
            WRITE_NIC(Adapter, REG_RING_FUNCTION(id), Adapter->Queues[id].Function);
        if (Adapter->Queues[id].State == QueueReady)
            RingStart(Adapter, &Adapter->Queues[id]);
    }
    for (ULONG slot = 0; slot < NIC_FILTERS; slot++)
        WriteFilter(Adapter, &Adapter->Filters[slot]);
    WriteSettings(Adapter);
}
