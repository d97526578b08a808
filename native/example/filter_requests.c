/* Setting, clearing and moving filters: from NDIS structures to the engine's own. */
#include "coalescing.h"
#include "request.h"

typedef struct {
    uint32_t frame_header;
    uint32_t header_field;
    uint8_t first_revision;
    frame_field field;
} field_name;

static const field_name field_names[] = {
    {NdisFrameHeaderMac, NdisMacHeaderFieldDestinationAddress, 1, FRAME_MAC_DESTINATION},
    {NdisFrameHeaderMac, NdisMacHeaderFieldSourceAddress, 1, FRAME_MAC_SOURCE},
    {NdisFrameHeaderMac, NdisMacHeaderFieldProtocol, 1, FRAME_MAC_PROTOCOL},
    {NdisFrameHeaderMac, NdisMacHeaderFieldVlanId, 1, FRAME_MAC_VLAN_ID},
    {NdisFrameHeaderMac, NdisMacHeaderFieldPriority, 1, FRAME_MAC_PRIORITY},
    {NdisFrameHeaderMac, NdisMacHeaderFieldPacketType, 2, FRAME_MAC_PACKET_TYPE},
    {NdisFrameHeaderArp, NdisARPHeaderFieldOperation, 2, FRAME_ARP_OPERATION},
    {NdisFrameHeaderArp, NdisARPHeaderFieldSPA, 2, FRAME_ARP_SPA},
    {NdisFrameHeaderArp, NdisARPHeaderFieldTPA, 2, FRAME_ARP_TPA},
    {NdisFrameHeaderIPv4, NdisIPv4HeaderFieldProtocol, 2, FRAME_IPV4_PROTOCOL},
    {NdisFrameHeaderIPv6, NdisIPv6HeaderFieldProtocol, 2, FRAME_IPV6_PROTOCOL},
    {NdisFrameHeaderUdp, NdisUdpHeaderFieldDestinationPort, 2, FRAME_UDP_DESTINATION_PORT},
};

static const field_name *find_field(const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *element)
{
    /* The members of HeaderField all have the same place and size, so one stands for all. */
    uint32_t header_field = element->HeaderField.MacHeaderField;

    for (size_t i = 0; i < sizeof field_names / sizeof field_names[0]; i++) {
        if (field_names[i].frame_header == element->FrameHeader && field_names[i].header_field == header_field)
            return &field_names[i];
    }
    return NULL;
}

static bool decode_test(const ndc_adapter *adapter, const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *element,
                        filter_test *test)
{
    const field_name *name = find_field(element);

    if (!object_header_valid(&element->Header, adapter_revision(adapter), sizeof *element))
        return false;
    if (name == NULL || name->first_revision > adapter_revision(adapter))
        return false;

    if (element->ReceiveFilterTest == NdisReceiveFilterTestEqual)
        test->comparison = FILTER_EQUAL;
    else if (element->ReceiveFilterTest == NdisReceiveFilterTestMaskEqual)
        test->comparison = FILTER_MASK_EQUAL;
    else if (element->ReceiveFilterTest == NdisReceiveFilterTestNotEqual && adapter->ndis630)
        test->comparison = FILTER_NOT_EQUAL;
    else
        return false;

    test->field = name->field;
    test->value = frame_field_value(name->field, element->FieldValue.FieldByteArrayValue);
    test->result = frame_field_value(name->field, element->ResultValue.ResultByteArrayValue);
    return true;
}

static NDIS_STATUS decode_tests(const ndc_adapter *adapter, ndc_request *request, request_array array,
                                receive_filter *filter)
{
    NDIS_RECEIVE_FILTER_FIELD_PARAMETERS element;
    bool tests_vlan_id = false;
    NDIS_STATUS status = request_check_array(request, array, sizeof element);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    for (uint32_t i = 0; i < array.count; i++) {
        memcpy(&element, request_element(request, array, i), sizeof element);
        if (!decode_test(adapter, &element, &filter->tests[i]))
            return NDIS_STATUS_INVALID_PARAMETER;
        if (element.Flags & NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO)
            filter->untagged_or_zero = true;
        if (filter->tests[i].field == FRAME_MAC_VLAN_ID)
            tests_vlan_id = true;
    }
    filter->test_count = array.count;

    /* MAC-ONLY-REFUSED: before 6.30 a filter has to say which VLANs it is for. */
    if (!adapter->ndis630 && !filter->untagged_or_zero && !tests_vlan_id)
        return NDIS_STATUS_INVALID_PARAMETER;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS decode_filter(const ndc_adapter *adapter, ndc_request *request, receive_filter *filter)
{
    bool coalescing = adapter->interface_kind == NDC_INTERFACE_COALESCING;
    uint32_t type = coalescing ? NdisReceiveFilterTypePacketCoalescing : NdisReceiveFilterTypeVMQueue;
    uint32_t max_tests = coalescing ? MAX_COALESCING_TESTS : FILTER_MAX_TESTS;
    uint32_t size = adapter->ndis630 ? NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_2
                                     : NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_1;
    NDIS_RECEIVE_FILTER_PARAMETERS params = {0}; /* revision 1 leaves the last members zero */
    NDIS_STATUS status = request_read_object(request, &params, adapter_revision(adapter), size);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (params.FilterType != type || params.FilterId == 0 || params.RequestedFilterIdBitCount != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.FieldParametersArrayNumElements == 0 || params.FieldParametersArrayNumElements > max_tests)
        return NDIS_STATUS_INVALID_PARAMETER;

    filter->id = params.FilterId;
    filter->queue_id = params.QueueId;
    filter->vport_id = params.VPortId;
    filter->coalescing_delay = params.MaxCoalescingDelay;
    filter->inner = (params.Flags & NDIS_RECEIVE_FILTER_PACKET_ENCAPSULATION_GRE) != 0;
    if (filter->inner && !adapter_supports_nvgre(adapter))
        return NDIS_STATUS_INVALID_PARAMETER;

    request_array array = {params.FieldParametersArrayOffset, params.FieldParametersArrayNumElements,
                           params.FieldParametersArrayElementSize};
    return decode_tests(adapter, request, array, filter);
}

static bool target_exists(const ndc_adapter *adapter, uint32_t queue_id, uint32_t vport_id)
{
    return adapter_queue_state(adapter, queue_id) != TARGET_ABSENT &&
           adapter_vport_state(adapter, vport_id) != TARGET_ABSENT;
}

static bool is_on(const receive_filter *filter, uint32_t queue_id, uint32_t vport_id)
{
    return filter->queue_id == queue_id && filter->vport_id == vport_id;
}

NDIS_STATUS oid_set_filter(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t limit = adapter->interface_kind == NDC_INTERFACE_COALESCING ? MAX_COALESCING_FILTERS : FILTER_SLOTS;
    receive_filter filter = {0};
    NDIS_STATUS status = decode_filter(adapter, request, &filter);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!target_exists(adapter, filter.queue_id, filter.vport_id))
        return NDIS_STATUS_INVALID_PARAMETER;

    /* An id that is in use modifies that filter, which stays where it is. */
    receive_filter *slot = filter_find(&adapter->filters, filter.id);
    if (slot == NULL)
        slot = filter_free_slot(&adapter->filters, limit);
    else if (!is_on(slot, filter.queue_id, filter.vport_id))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (slot == NULL)
        return NDIS_STATUS_FAILURE;
    *slot = filter;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_clear_filter(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    receive_filter *filter = filter_find(&adapter->filters, params.FilterId);
    if (filter == NULL || filter->queue_id != params.QueueId)
        return NDIS_STATUS_FILE_NOT_FOUND;
    coalescing_filter_cleared(adapter, filter);
    filter_clear(filter);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_move_filter(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_FILTER_MOVE_FILTER_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    receive_filter *filter = filter_find(&adapter->filters, params.FilterId);
    if (filter == NULL || !is_on(filter, params.SourceQueueId, params.SourceVPortId))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!target_exists(adapter, params.DestQueueId, params.DestVPortId))
        return NDIS_STATUS_INVALID_PARAMETER;
    filter->vport_id = params.DestVPortId;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_match_count(ndc_adapter *adapter, ndc_request *request)
{
    uint64_t count = adapter->coalescing.match_count;

    if (request->output_length < sizeof count)
        return request_too_short(request, sizeof count);
    memcpy(request->buffer, &count, sizeof count);
    request->bytes_written = sizeof count;
    return NDIS_STATUS_SUCCESS;
}
