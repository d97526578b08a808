/* Hands each OID request to its handler, after the checks that all have in common. */
#include "driver.h"

typedef enum { ALWAYS, WITH_FILTERS, WITH_VMQ, WITH_SRIOV } availability;

typedef struct {
    uint32_t oid, type;
    availability when;
    uint32_t length;
    request_handler *handle;
} route;

static const route ROUTES[] = {
    {OID_GEN_CURRENT_PACKET_FILTER, NDC_REQUEST_SET, ALWAYS, sizeof(uint32_t), set_packet_filter},
    {OID_802_3_MULTICAST_LIST, NDC_REQUEST_SET, ALWAYS, 0, set_multicast_list},
    {OID_PNP_SET_POWER, NDC_REQUEST_SET, ALWAYS, sizeof(uint32_t), set_power},
    {OID_RECEIVE_FILTER_SET_FILTER, NDC_REQUEST_METHOD, WITH_FILTERS, NDIS_SIZEOF_FILTER_PARAMETERS_1, set_filter},
    {OID_RECEIVE_FILTER_CLEAR_FILTER, NDC_REQUEST_SET, WITH_FILTERS, sizeof(ndis_clear_parameters), clear_filter},
    {OID_RECEIVE_FILTER_MOVE_FILTER, NDC_REQUEST_SET, WITH_SRIOV, sizeof(ndis_move_parameters), move_filter},
    {OID_RECEIVE_FILTER_ALLOCATE_QUEUE, NDC_REQUEST_METHOD, WITH_VMQ, NDIS_SIZEOF_QUEUE_PARAMETERS_1, allocate_queue},
    {OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE, NDC_REQUEST_METHOD, WITH_VMQ, sizeof(ndis_completion_array),
     complete_allocation},
    {OID_RECEIVE_FILTER_QUEUE_PARAMETERS, NDC_REQUEST_SET, WITH_VMQ, NDIS_SIZEOF_QUEUE_PARAMETERS_1,
     set_queue_parameters},
    {OID_RECEIVE_FILTER_FREE_QUEUE, NDC_REQUEST_SET, WITH_VMQ, sizeof(ndis_removal_parameters), free_queue},
    {OID_NIC_SWITCH_CREATE_SWITCH, NDC_REQUEST_METHOD, WITH_SRIOV, sizeof(ndis_switch_parameters), create_switch},
    {OID_NIC_SWITCH_DELETE_SWITCH, NDC_REQUEST_SET, WITH_SRIOV, sizeof(ndis_removal_parameters), delete_switch},
    {OID_NIC_SWITCH_CREATE_VPORT, NDC_REQUEST_METHOD, WITH_SRIOV, NDIS_SIZEOF_VPORT_PARAMETERS_1, create_vport},
    {OID_NIC_SWITCH_VPORT_PARAMETERS, NDC_REQUEST_SET, WITH_SRIOV, NDIS_SIZEOF_VPORT_PARAMETERS_1,
     set_vport_parameters},
    {OID_NIC_SWITCH_DELETE_VPORT, NDC_REQUEST_SET, WITH_SRIOV, sizeof(ndis_removal_parameters), delete_vport},
    {OID_NIC_SWITCH_ALLOCATE_VF, NDC_REQUEST_METHOD, WITH_SRIOV, sizeof(ndis_vf_parameters), allocate_vf},
    {OID_NIC_SWITCH_FREE_VF, NDC_REQUEST_SET, WITH_SRIOV, NDIS_SIZEOF_FUNCTION_PARAMETERS, free_vf},
    {OID_SRIOV_RESET_VF, NDC_REQUEST_SET, WITH_SRIOV, NDIS_SIZEOF_RESET_VF_PARAMETERS, reset_vf},
};

ndc_status too_short(ndc_request *request, uint64_t needed)
{
    if (needed > UINT32_MAX)
        return NDIS_STATUS_INVALID_PARAMETER;
    request->bytes_needed = (uint32_t)needed;
    return NDIS_STATUS_INVALID_LENGTH;
}

static bool available(const settings *config, availability when)
{
    return when == ALWAYS || (config->vmq && when != WITH_SRIOV) || (config->sriov && when != WITH_VMQ);
}

static ndc_status follow(ndc_adapter *adapter, const route *way, ndc_request *request)
{
    ndc_status status;

    if (request->input_length < way->length)
        return too_short(request, way->length);
    status = way->handle(adapter, request);
    if (status == NDIS_STATUS_SUCCESS || status == NDIS_STATUS_PENDING) {
        request->bytes_read = request->input_length;
        /* A method's answer is its input, updated in place. */
        request->bytes_written = request->output_length;
    }
    return status;
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    for (const route *way = ROUTES; way < ROUTES + sizeof ROUTES / sizeof *ROUTES; way++) {
        if (way->oid == request->oid && way->type == request->type && available(&adapter->config, way->when))
            return follow(adapter, way, request);
    }
    return NDIS_STATUS_NOT_SUPPORTED;
}
