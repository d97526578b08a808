#include "request.h"

#define ANY_INTERFACE 0u

typedef struct {
    uint32_t oid;
    uint32_t type;
    uint32_t interface_kind;
    NDIS_STATUS (*handle)(ndc_adapter *adapter, ndc_request *request);
} oid_handler;

/* NDIS itself answers the OIDs that enumerate or read back filters, queues, VPorts and capabilities. */
static const oid_handler handlers[] = {
    {OID_RECEIVE_FILTER_SET_FILTER, NDC_REQUEST_METHOD, ANY_INTERFACE, oid_set_filter},
    {OID_RECEIVE_FILTER_CLEAR_FILTER, NDC_REQUEST_SET, ANY_INTERFACE, oid_clear_filter},
    {OID_RECEIVE_FILTER_MOVE_FILTER, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_move_filter},
    {OID_PACKET_COALESCING_FILTER_MATCH_COUNT, NDC_REQUEST_QUERY, NDC_INTERFACE_COALESCING, oid_match_count},
    {OID_RECEIVE_FILTER_ALLOCATE_QUEUE, NDC_REQUEST_METHOD, NDC_INTERFACE_VMQ, oid_allocate_queue},
    {OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE, NDC_REQUEST_METHOD, NDC_INTERFACE_VMQ, oid_allocation_complete},
    {OID_RECEIVE_FILTER_QUEUE_PARAMETERS, NDC_REQUEST_SET, NDC_INTERFACE_VMQ, oid_queue_parameters},
    {OID_RECEIVE_FILTER_FREE_QUEUE, NDC_REQUEST_SET, NDC_INTERFACE_VMQ, oid_free_queue},
    {OID_NIC_SWITCH_CREATE_SWITCH, NDC_REQUEST_METHOD, NDC_INTERFACE_SRIOV, oid_create_switch},
    {OID_NIC_SWITCH_DELETE_SWITCH, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_delete_switch},
    {OID_NIC_SWITCH_CREATE_VPORT, NDC_REQUEST_METHOD, NDC_INTERFACE_SRIOV, oid_create_vport},
    {OID_NIC_SWITCH_VPORT_PARAMETERS, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_vport_parameters},
    {OID_NIC_SWITCH_DELETE_VPORT, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_delete_vport},
    {OID_NIC_SWITCH_ALLOCATE_VF, NDC_REQUEST_METHOD, NDC_INTERFACE_SRIOV, oid_allocate_vf},
    {OID_SRIOV_RESET_VF, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_reset_vf},
    {OID_NIC_SWITCH_FREE_VF, NDC_REQUEST_SET, NDC_INTERFACE_SRIOV, oid_free_vf},
    {OID_GEN_CURRENT_PACKET_FILTER, NDC_REQUEST_SET, ANY_INTERFACE, oid_packet_filter},
    {OID_802_3_MULTICAST_LIST, NDC_REQUEST_SET, ANY_INTERFACE, oid_multicast_list},
    {OID_GEN_MAXIMUM_TOTAL_SIZE, NDC_REQUEST_QUERY, ANY_INTERFACE, oid_total_size},
    {OID_TCP_OFFLOAD_PARAMETERS, NDC_REQUEST_SET, ANY_INTERFACE, oid_offload_parameters},
    {OID_PNP_SET_POWER, NDC_REQUEST_SET, ANY_INTERFACE, oid_set_power},
};

static const oid_handler *find_handler(const ndc_request *request)
{
    for (size_t i = 0; i < sizeof handlers / sizeof handlers[0]; i++) {
        if (handlers[i].oid == request->oid && handlers[i].type == request->type)
            return &handlers[i];
    }
    return NULL;
}

/* All three interfaces have these two. */
static bool is_about_filters(const oid_handler *handler)
{
    return handler->oid == OID_RECEIVE_FILTER_SET_FILTER || handler->oid == OID_RECEIVE_FILTER_CLEAR_FILTER;
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    const oid_handler *handler = find_handler(request);

    if (adapter->life.removed)
        return NDIS_STATUS_NOT_ACCEPTED;
    if (handler == NULL)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (handler->interface_kind != ANY_INTERFACE && handler->interface_kind != adapter->interface_kind)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (!adapter->keywords.interface_enabled && handler->interface_kind == adapter->interface_kind)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (!adapter->keywords.interface_enabled && is_about_filters(handler))
        return NDIS_STATUS_NOT_SUPPORTED;

    NDIS_STATUS status = handler->handle(adapter, request);
    /* Each of these methods returns its input, in place. */
    if (status == NDIS_STATUS_SUCCESS && request->type == NDC_REQUEST_METHOD) {
        request->bytes_written =
            request->bytes_read < request->output_length ? request->bytes_read : request->output_length;
    }
    return status;
}

NDIS_STATUS request_too_short(ndc_request *request, uint32_t needed)
{
    request->bytes_needed = needed;
    return NDIS_STATUS_INVALID_LENGTH;
}

NDIS_STATUS request_read(ndc_request *request, void *out, uint32_t size)
{
    if (request->input_length < size)
        return request_too_short(request, size);
    memcpy(out, request->buffer, size);
    request->bytes_read = size;
    return NDIS_STATUS_SUCCESS;
}

/* A later revision only appends members, so it is read as the one that the driver knows. */
bool object_header_valid(const NDIS_OBJECT_HEADER *header, uint8_t revision, uint32_t size)
{
    return header->Type == NDIS_OBJECT_TYPE_DEFAULT && header->Revision >= revision && header->Size >= size;
}

NDIS_STATUS request_read_object(ndc_request *request, void *out, uint8_t revision, uint32_t size)
{
    const NDIS_OBJECT_HEADER *header = out;
    NDIS_STATUS status = request_read(request, out, size);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!object_header_valid(header, revision, size))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (request->input_length < header->Size)
        return request_too_short(request, header->Size);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS request_check_array(ndc_request *request, request_array array, uint32_t min_element_size)
{
    /* In 64 bits, so that a huge offset, count or size cannot wrap around. */
    uint64_t end = array.offset + (uint64_t)array.count * array.element_size;

    if (array.count == 0)
        return NDIS_STATUS_SUCCESS;
    if (array.offset < request->bytes_read || array.element_size < min_element_size || end > UINT32_MAX)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (request->input_length < end)
        return request_too_short(request, (uint32_t)end);
    request->bytes_read = (uint32_t)end;
    return NDIS_STATUS_SUCCESS;
}

uint8_t *request_element(const ndc_request *request, request_array array, uint32_t index)
{
    return request->buffer + array.offset + (size_t)index * array.element_size;
}
