/*
 * From filters and settings to the values of the filter registers. They are worked out afresh after every change, so
 * there is no reference count to get wrong, and a reset needs no code of its own.
 *
 * Filter slot n owns address n + 1 and VLAN entry n + 1, so no change moves another filter while frames arrive. Filters
 * that share an address or a VLAN have equal entries, each with the pools of all.
 */
#include "miniport.h"

#define POOL(id) (1u << (id))
#define DEFAULT_POOL POOL(NDIS_DEFAULT_RECEIVE_QUEUE_ID)
#define ENTRY_OF(adapter, filter) (1 + ((filter) - (adapter)->Filters))

C_ASSERT(1 + MAX_FILTERS <= NIC_ADDRESSES && 1 + MAX_FILTERS <= NIC_VLANS);

static VOID SetBit(ULONG *Table, ULONG Bit)
{
    Table[Bit / 32] |= 1u << Bit % 32;
}

static BOOLEAN Admits(const ADAPTER *Adapter, ULONG PacketType)
{
    return (Adapter->PacketFilter & (PacketType | NDIS_PACKET_TYPE_PROMISCUOUS)) != 0;
}

static ULONG PoolsAtAddress(const ADAPTER *Adapter, const UCHAR *Address)
{
    BOOLEAN directed = Admits(Adapter, NDIS_PACKET_TYPE_DIRECTED) && SAME_ADDRESS(Address, Adapter->Address);
    ULONG pools = directed ? DEFAULT_POOL : 0;

    FOR_EACH_ACTIVE (filter, Adapter) {
        if (SAME_ADDRESS(filter->Address, Address))
            pools |= POOL(filter->QueueId);
    }
    return pools;
}

/* The default pool is on every VLAN, for its broadcasts. */
static ULONG PoolsOnVlan(const ADAPTER *Adapter, ULONG Vlan)
{
    ULONG pools = DEFAULT_POOL;

    FOR_EACH_ACTIVE (filter, Adapter) {
        if (filter->Vlan == Vlan)
            pools |= POOL(filter->QueueId);
    }
    return pools;
}

static VOID PlaceAddress(const ADAPTER *Adapter, STEERING *Steering, SIZE_T Entry, const UCHAR *Address)
{
    ULONG pools = PoolsAtAddress(Adapter, Address);

    if (pools == 0)
        return;
    NdisMoveMemory(&Steering->Addresses[Entry], Address, ETH_LENGTH_OF_ADDRESS);
    Steering->Addresses[Entry].High |= RAH_AV | RAH_POOLS(pools);
}

static VOID PlaceVlan(const ADAPTER *Adapter, STEERING *Steering, SIZE_T Entry, ULONG Vlan)
{
    Steering->Vlvf[Entry] = VLVF_ENABLE | VLVF_POOLS(PoolsOnVlan(Adapter, Vlan)) | Vlan;
}

/* What the port takes in. Without VMQ, that is all there is to decide. */
static VOID SteerPort(const ADAPTER *Adapter, STEERING *Steering)
{
    Steering->Rctl = RCTL_RXEN | RCTL_LPE | RCTL_SECRC;
    if (Admits(Adapter, NDIS_PACKET_TYPE_PROMISCUOUS))
        Steering->Rctl |= RCTL_UPE;
    if (Admits(Adapter, NDIS_PACKET_TYPE_ALL_MULTICAST))
        Steering->Rctl |= RCTL_MPE;
    if (Admits(Adapter, NDIS_PACKET_TYPE_BROADCAST))
        Steering->Rctl |= RCTL_BAM;

    PlaceAddress(Adapter, Steering, 0, Adapter->Address);
    FOR_EACH_ACTIVE (filter, Adapter)
        PlaceAddress(Adapter, Steering, ENTRY_OF(Adapter, filter), filter->Address);

    /* One hash stands for many addresses. NDIS allows for that, and drops the frames that no protocol asked for. */
    if (Admits(Adapter, NDIS_PACKET_TYPE_MULTICAST)) {
        for (ULONG i = 0; i < Adapter->MulticastCount; i++)
            SetBit(Steering->Mta, MTA_HASH(Adapter->MulticastList[i]));
    }
}

static VOID SteerConfiguredVlan(const ADAPTER *Adapter, STEERING *Steering)
{
    if (Adapter->VlanId == VLAN_NONE || Admits(Adapter, NDIS_PACKET_TYPE_PROMISCUOUS))
        return;
    Steering->Rctl |= RCTL_VFE;
    SetBit(Steering->Vfta, VLAN_NONE);
    SetBit(Steering->Vfta, Adapter->VlanId);
}

/* A pool cannot be put on all VLANs, so one filter for any VLAN turns the VLAN stage off for every pool. */
static BOOLEAN CanSteerByVlan(const ADAPTER *Adapter)
{
    BOOLEAN needed = FALSE;

    FOR_EACH_ACTIVE (filter, Adapter) {
        if (filter->Vlan == VLAN_ANY)
            return FALSE;
        needed = TRUE;
    }
    return needed;
}

/* A group frame on a VLAN with no entry is left to the default pool. QEMU gives that pool only unicast, and loses it.
 */
static VOID SteerVlansToPools(const ADAPTER *Adapter, STEERING *Steering)
{
    Steering->Rctl |= RCTL_VFE;
    /* The port takes every VLAN: what no filter matches is for the default queue. */
    NdisFillMemory(Steering->Vfta, sizeof Steering->Vfta, 0xFF);
    /* To the device a priority tag is a tag like any other, so "untagged or zero" is VMOLR_AUPE and VLAN 0. */
    PlaceVlan(Adapter, Steering, 0, VLAN_NONE);
    FOR_EACH_ACTIVE (filter, Adapter) {
        if (filter->Vlan != VLAN_NONE)
            PlaceVlan(Adapter, Steering, ENTRY_OF(Adapter, filter), filter->Vlan);
    }
}

/* Group frames go to the default pool alone. The virtual switch copies them to its ports. */
static VOID SteerGroupsToDefaultPool(const ADAPTER *Adapter, STEERING *Steering)
{
    ULONG *vmolr = &Steering->Vmolr[NDIS_DEFAULT_RECEIVE_QUEUE_ID];

    *vmolr |= VMOLR_ROMPE;
    if (Admits(Adapter, NDIS_PACKET_TYPE_BROADCAST))
        *vmolr |= VMOLR_BAM;
    if (Admits(Adapter, NDIS_PACKET_TYPE_ALL_MULTICAST)) {
        *vmolr |= VMOLR_MPE;
        /* QEMU ignores that bit. A full hash table says the same. */
        NdisFillMemory(Steering->Mta, sizeof Steering->Mta, 0xFF);
    }
}

static VOID SteerPools(const ADAPTER *Adapter, STEERING *Steering)
{
    ULONG untagged = PoolsOnVlan(Adapter, VLAN_NONE);

    for (ULONG id = 0; id < NIC_POOLS; id++) {
        Steering->Vmolr[id] = VMOLR_STRVLAN | VMOLR_STRCRC | VMOLR_LPE | WIRE_LENGTH(Adapter);
        if (untagged & POOL(id))
            Steering->Vmolr[id] |= VMOLR_AUPE;
    }
    SteerGroupsToDefaultPool(Adapter, Steering);
    if (Adapter->VlanFiltering && CanSteerByVlan(Adapter))
        SteerVlansToPools(Adapter, Steering);

    Steering->Vfre = DEFAULT_POOL;
    FOR_EACH_ACTIVE (filter, Adapter)
        Steering->Vfre |= POOL(filter->QueueId);

    /* A frame is left with no pool if its address is a foreign one, or if its VLAN has no entry. */
    Steering->VtCtl = VT_CTL_RPL_EN;
    if (!(Steering->Rctl & (RCTL_UPE | RCTL_VFE)))
        Steering->VtCtl |= VT_CTL_DIS_DEF_POOL;
}

VOID UpdateSteering(ADAPTER *Adapter)
{
    STEERING *steering = &Adapter->Wanted;

    NdisZeroMemory(steering, sizeof *steering);
    if (Adapter->Running && Adapter->PacketFilter != 0) {
        SteerPort(Adapter, steering);
        if (Adapter->VmqEnabled)
            SteerPools(Adapter, steering);
        else
            SteerConfiguredVlan(Adapter, steering);
    }
    Adapter->InexactPools = FindInexactPools(Adapter);
    if (Adapter->Started)
        WriteSteering(Adapter);
}
