/* Setting and clearing filters. The device can test a unicast destination and a VLAN, and nothing else. */
#include "miniport.h"

BOOLEAN IsActive(const ADAPTER *Adapter, const FILTER *Filter)
{
    return Filter->Id != 0 && Adapter->Queues[Filter->QueueId].State == QueueReady;
}

BOOLEAN QueueHasFilter(const ADAPTER *Adapter, const QUEUE *Queue)
{
    for (ULONG slot = 0; slot < MAX_FILTERS; slot++) {
        if (Adapter->Filters[slot].Id != 0 && Adapter->Filters[slot].QueueId == Queue->Id)
            return TRUE;
    }
    return FALSE;
}

/* A filter has at most one condition on the VLAN: the flag, or a test. */
static BOOLEAN RequireVlan(FILTER *Filter, USHORT Vlan)
{
    if (Filter->Vlan != VLAN_ANY)
        return FALSE;
    Filter->Vlan = Vlan;
    return TRUE;
}

/* A group address is refused: in a pool, it would take its frames away from the default queue. */
static BOOLEAN DecodeAddressTest(const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *Test, FILTER *Filter)
{
    NdisMoveMemory(Filter->Address, Test->FieldValue.FieldByteArrayValue, ETH_LENGTH_OF_ADDRESS);
    if (ETH_IS_MULTICAST(Filter->Address))
        return FALSE;
    return !(Test->Flags & NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO) ||
           RequireVlan(Filter, VLAN_NONE);
}

static BOOLEAN DecodeVlanTest(const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *Test, FILTER *Filter)
{
    USHORT vlan = RtlUshortByteSwap(Test->FieldValue.FieldShortValue);

    if (Test->Flags & NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO)
        return FALSE;
    return vlan != VLAN_NONE && vlan <= MAX_VLAN && RequireVlan(Filter, vlan);
}

static BOOLEAN DecodeTests(const ADAPTER *Adapter, const UCHAR *Array, ULONG Count, ULONG Stride, FILTER *Filter)
{
    NDIS_RECEIVE_FILTER_FIELD_PARAMETERS test;
    ULONG addresses = 0;

    Filter->Vlan = VLAN_ANY;
    for (ULONG i = 0; i < Count; i++) {
        NdisMoveMemory(&test, Array + i * Stride, sizeof test);
        if (test.FrameHeader != NdisFrameHeaderMac || test.ReceiveFilterTest != NdisReceiveFilterTestEqual)
            return FALSE;
        if (test.HeaderField.MacHeaderField == NdisMacHeaderFieldDestinationAddress && DecodeAddressTest(&test, Filter))
            addresses++;
        else if (test.HeaderField.MacHeaderField != NdisMacHeaderFieldVlanId || !Adapter->VlanFiltering ||
                 !DecodeVlanTest(&test, Filter))
            return FALSE;
    }
    return addresses == 1;
}

static NDIS_STATUS DecodeFilter(const ADAPTER *Adapter, REQUEST *Request, FILTER *Filter)
{
    PNDIS_RECEIVE_FILTER_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (parameters->FilterType != NdisReceiveFilterTypeVMQueue || parameters->FilterId == 0 ||
        parameters->RequestedFilterIdBitCount != 0 || parameters->Flags & NDIS_RECEIVE_FILTER_PACKET_ENCAPSULATION_GRE)
        return NDIS_STATUS_INVALID_PARAMETER;

    ULONG offset = parameters->FieldParametersArrayOffset;
    ULONG count = parameters->FieldParametersArrayNumElements;
    ULONG stride = parameters->FieldParametersArrayElementSize;
    status = RequireObjectArray(Request, offset, count, stride, sizeof(NDIS_RECEIVE_FILTER_FIELD_PARAMETERS));
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (count == 0 || !DecodeTests(Adapter, Request->Buffer + offset, count, stride, Filter))
        return NDIS_STATUS_INVALID_PARAMETER;
    Filter->Id = parameters->FilterId;
    Filter->QueueId = parameters->QueueId;
    return NDIS_STATUS_SUCCESS;
}

/* A free slot has the id 0. */
static FILTER *FindSlot(ADAPTER *Adapter, ULONG Id)
{
    for (ULONG slot = 0; slot < MAX_FILTERS; slot++) {
        if (Adapter->Filters[slot].Id == Id)
            return &Adapter->Filters[slot];
    }
    return NULL;
}

static VOID FillSlot(ADAPTER *Adapter, FILTER *Slot, const FILTER *Filter)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    *Slot = *Filter;
    UpdateSteering(Adapter);
    NdisReleaseSpinLock(&Adapter->Lock);
}

NDIS_STATUS SetFilter(ADAPTER *Adapter, REQUEST *Request)
{
    FILTER filter = {0};
    NDIS_STATUS status = DecodeFilter(Adapter, Request, &filter);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    /* An id that is in use modifies that filter, which stays on its queue. */
    FILTER *slot = FindSlot(Adapter, filter.Id);
    if (FindQueue(Adapter, filter.QueueId) == NULL || (slot != NULL && slot->QueueId != filter.QueueId))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (slot == NULL)
        slot = FindSlot(Adapter, 0);
    if (slot == NULL)
        return NDIS_STATUS_FAILURE;
    FillSlot(Adapter, slot, &filter);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS ClearFilter(ADAPTER *Adapter, REQUEST *Request)
{
    static const FILTER empty;
    PNDIS_RECEIVE_FILTER_CLEAR_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_FILTER_CLEAR_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    FILTER *slot = FindSlot(Adapter, parameters->FilterId);
    if (slot == NULL || slot->Id == 0 || slot->QueueId != parameters->QueueId)
        return NDIS_STATUS_FILE_NOT_FOUND;
    FillSlot(Adapter, slot, &empty);
    return NDIS_STATUS_SUCCESS;
}
