/* Setting, clearing and moving filters: from NDIS structures to the device's slots. */
#include "miniport.h"

/* Within a header, the device numbers the fields in the order that NDIS does. */
static const struct {
    ULONG First;
    ULONG Count;
} HeaderFields[] = {
    [NdisFrameHeaderMac] = {FIELD_DESTINATION, 6},    [NdisFrameHeaderArp] = {FIELD_ARP_OPERATION, 3},
    [NdisFrameHeaderIPv4] = {FIELD_IPV4_PROTOCOL, 1}, [NdisFrameHeaderIPv6] = {FIELD_IPV6_PROTOCOL, 1},
    [NdisFrameHeaderUdp] = {FIELD_UDP_PORT, 1},
};

static BOOLEAN DecodeTest(const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *Element, FILTER_TEST *Test)
{
    ULONG header = Element->FrameHeader;
    /* The members of HeaderField all have the same place and size, so one stands for all. */
    ULONG field = (ULONG)Element->HeaderField.MacHeaderField - 1;
    ULONG comparison = (ULONG)Element->ReceiveFilterTest - NdisReceiveFilterTestEqual;

    if (header >= ARRAYSIZE(HeaderFields) || field >= HeaderFields[header].Count || comparison >= COMPARE_COUNT)
        return FALSE;
    Test->Field = HeaderFields[header].First + field;
    Test->Comparison = comparison;
    /* Values come in network byte order, and the device reads only as many bytes as the field has. */
    Test->Value = Element->FieldValue.FieldLong64Value;
    Test->Result = Element->ResultValue.ResultLong64Value;
    return TRUE;
}

static NDIS_STATUS DecodeFilter(REQUEST *Request, FILTER *Filter)
{
    PNDIS_RECEIVE_FILTER_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_RECEIVE_FILTER_FIELD_PARAMETERS element;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    ULONG offset = parameters->FieldParametersArrayOffset;
    ULONG count = parameters->FieldParametersArrayNumElements;
    ULONG stride = parameters->FieldParametersArrayElementSize;
    BOOLEAN coalescing = parameters->FilterType == NdisReceiveFilterTypePacketCoalescing;
    if ((!coalescing && parameters->FilterType != NdisReceiveFilterTypeVMQueue) || parameters->FilterId == 0 ||
        parameters->RequestedFilterIdBitCount != 0 || count == 0 || count > NIC_FILTER_TESTS)
        return NDIS_STATUS_INVALID_PARAMETER;
    status = RequireObjectArray(Request, offset, count, stride, sizeof element);
    if (status != NDIS_STATUS_SUCCESS)
        return status;

    Filter->Id = parameters->FilterId;
    Filter->QueueId = parameters->QueueId;
    Filter->Options = parameters->Flags & NDIS_RECEIVE_FILTER_PACKET_ENCAPSULATION_GRE ? OPTION_INNER_FRAME : 0;
    Filter->TestCount = count;
    for (ULONG i = 0; i < count; i++) {
        NdisMoveMemory(&element, Request->Buffer + offset + i * stride, sizeof element);
        if (!DecodeTest(&element, &Filter->Tests[i]))
            return NDIS_STATUS_INVALID_PARAMETER;
        if (element.Flags & NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO)
            Filter->Options |= OPTION_UNTAGGED_OR_ZERO;
    }
    return NDIS_STATUS_SUCCESS;
}

/* Adds what depends on the interface: a VPort in place of a queue, or a delay. Both came with revision 2. */
static BOOLEAN FitToInterface(const ADAPTER *Adapter, const NDIS_RECEIVE_FILTER_PARAMETERS *Parameters, FILTER *Filter)
{
    if ((Parameters->FilterType == NdisReceiveFilterTypePacketCoalescing) != Adapter->CoalescingEnabled)
        return FALSE;
    if (Adapter->VmqEnabled)
        return TRUE;
    if (Parameters->Header.Size < NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_2 || Parameters->QueueId != 0)
        return FALSE;
    Filter->QueueId = Parameters->VPortId;
    Filter->Delay = Parameters->MaxCoalescingDelay;
    return Adapter->CoalescingEnabled || Adapter->SwitchExists;
}

/* A free slot has the id 0. */
static FILTER *FindSlot(ADAPTER *Adapter, ULONG Id)
{
    for (ULONG slot = 0; slot < NIC_FILTERS; slot++) {
        if (Adapter->Filters[slot].Id == Id)
            return &Adapter->Filters[slot];
    }
    return NULL;
}

static VOID FillSlot(ADAPTER *Adapter, FILTER *Slot, const FILTER *Filter)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    *Slot = *Filter;
    WriteFilter(Adapter, Slot);
    NdisReleaseSpinLock(&Adapter->Lock);
}

BOOLEAN QueueHasFilter(const ADAPTER *Adapter, const QUEUE *Queue)
{
    for (ULONG slot = 0; slot < NIC_FILTERS; slot++) {
        if (Adapter->Filters[slot].Id != 0 && Adapter->Filters[slot].QueueId == Queue->Id)
            return TRUE;
    }
    return FALSE;
}

NDIS_STATUS SetFilter(ADAPTER *Adapter, REQUEST *Request)
{
    FILTER filter = {0};
    NDIS_STATUS status = DecodeFilter(Request, &filter);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!FitToInterface(Adapter, (PVOID)Request->Buffer, &filter))
        return NDIS_STATUS_INVALID_PARAMETER;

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
    if (slot == NULL || slot->Id == 0 || (!Adapter->SriovEnabled && slot->QueueId != parameters->QueueId))
        return NDIS_STATUS_FILE_NOT_FOUND;
    FillSlot(Adapter, slot, &empty);
    return NDIS_STATUS_SUCCESS;
}

VOID ClearAllFilters(ADAPTER *Adapter)
{
    static const FILTER none;

    for (FILTER *each = Adapter->Filters; each < Adapter->Filters + NIC_FILTERS; each++) {
        if (each->Id != 0)
            FillSlot(Adapter, each, &none);
    }
}

/* The device puts a slot into effect in one piece, so no frame finds the filter on both VPorts or on neither. */
NDIS_STATUS MoveFilter(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_RECEIVE_FILTER_MOVE_FILTER_PARAMETERS move = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_FILTER_MOVE_FILTER_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    FILTER *place = move->FilterId != 0 && Adapter->SwitchExists ? FindSlot(Adapter, move->FilterId) : NULL;
    if (place == NULL || place->QueueId != move->SourceVPortId || FindQueue(Adapter, move->DestVPortId) == NULL)
        return NDIS_STATUS_INVALID_PARAMETER;

    FILTER moved = *place;
    moved.QueueId = move->DestVPortId;
    FillSlot(Adapter, place, &moved);
    return NDIS_STATUS_SUCCESS;
}
