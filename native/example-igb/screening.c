/*
 * The tests that the filter registers cannot express. Where they let more into a pool than its filters name, the driver
 * looks at each of that pool's frames. It can only discard one: which queue a frame reaches is up to the device.
 */
#include "miniport.h"

/* A pool has a set of addresses and a set of VLANs, and gets every combination of the two. */
static BOOLEAN FormCrossProduct(const FILTER *One, const FILTER *Other)
{
    return One->QueueId == Other->QueueId && One->Vlan != Other->Vlan && !SAME_ADDRESS(One->Address, Other->Address);
}

/* The device gives each matching pool a copy, and NDIS wants a frame on one queue. */
static BOOLEAN Overlap(const FILTER *One, const FILTER *Other)
{
    return One->QueueId != Other->QueueId && SAME_ADDRESS(One->Address, Other->Address) &&
           (One->Vlan == Other->Vlan || One->Vlan == VLAN_ANY || Other->Vlan == VLAN_ANY);
}

static BOOLEAN IsExact(const ADAPTER *Adapter, const FILTER *Filter)
{
    /* A filter for any VLAN, or *VMQVlanFiltering, has turned the VLAN stage off. */
    if (Filter->Vlan != VLAN_ANY && !(Adapter->Wanted.Rctl & RCTL_VFE))
        return FALSE;
    FOR_EACH_ACTIVE (other, Adapter) {
        if (FormCrossProduct(Filter, other) || Overlap(Filter, other))
            return FALSE;
    }
    return TRUE;
}

ULONG FindInexactPools(const ADAPTER *Adapter)
{
    ULONG defaultPool = 1u << NDIS_DEFAULT_RECEIVE_QUEUE_ID;
    /* VFTA holds for the whole port, so under VMQ it cannot keep the default queue to its own VLAN. */
    ULONG pools = Adapter->VmqEnabled && Adapter->VlanId != VLAN_NONE ? defaultPool : 0;

    FOR_EACH_ACTIVE (filter, Adapter) {
        /*
         * The default pool gets what fails only a filter's VLAN, whatever the packet filter says, and a copy of what a
         * filter on the adapter's own address takes.
         */
        pools |= defaultPool;
        if (!IsExact(Adapter, filter))
            pools |= 1u << filter->QueueId;
    }
    return pools;
}

/* The device has already applied the packet filter to group addresses. */
static BOOLEAN PassesPacketFilter(const ADAPTER *Adapter, const UCHAR *Destination, ULONG Vlan)
{
    if (Adapter->PacketFilter & NDIS_PACKET_TYPE_PROMISCUOUS)
        return TRUE;
    if (Adapter->VlanId != VLAN_NONE && Vlan != VLAN_NONE && Vlan != Adapter->VlanId)
        return FALSE;
    return ETH_IS_MULTICAST(Destination) ||
           (Adapter->PacketFilter & NDIS_PACKET_TYPE_DIRECTED && SAME_ADDRESS(Destination, Adapter->Address));
}

BOOLEAN BelongsOnQueue(const ADAPTER *Adapter, const QUEUE *Queue, const UCHAR *Destination, ULONG Vlan)
{
    if (!(Adapter->InexactPools & 1u << Queue->Id))
        return TRUE;
    /* Of several filters that match, the first decides. */
    FOR_EACH_ACTIVE (filter, Adapter) {
        if (SAME_ADDRESS(filter->Address, Destination) && (filter->Vlan == VLAN_ANY || filter->Vlan == Vlan))
            return filter->QueueId == Queue->Id;
    }
    return Queue->Id == NDIS_DEFAULT_RECEIVE_QUEUE_ID && PassesPacketFilter(Adapter, Destination, Vlan);
}
