/* The life of a virtual function: allocate, attach a VPort, reset, free. */
#include <stdlib.h>

#include "request.h"

/* Bus 1, function 0x80. A miniport asks NdisMGetVirtualFunctionLocation. */
#define FIRST_REQUESTOR_ID 0x0180u

static virtual_function *find_vf(const ndc_adapter *adapter, uint32_t id)
{
    return id < MAX_VFS ? adapter->functions[id] : NULL;
}

bool vf_any_allocated(const ndc_adapter *adapter)
{
    for (uint32_t id = 0; id < MAX_VFS; id++) {
        if (adapter->functions[id] != NULL)
            return true;
    }
    return false;
}

NDIS_STATUS oid_allocate_vf(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_VF_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);
    uint16_t id = 0;

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (request->output_length < sizeof params)
        return request_too_short(request, sizeof params);
    if (params.SwitchId != NDIS_DEFAULT_SWITCH_ID || !adapter_has_default_vport(adapter))
        return NDIS_STATUS_INVALID_PARAMETER;
    while (find_vf(adapter, id) != NULL)
        id++;
    if (id >= adapter->switch_vf_count)
        return NDIS_STATUS_FAILURE;

    adapter->functions[id] = allocator_get(&adapter->memory, sizeof(virtual_function), "a VF");
    if (adapter->functions[id] == NULL)
        return NDIS_STATUS_RESOURCES;
    params.VFId = id;
    params.RequestorId = FIRST_REQUESTOR_ID + id;
    memcpy(request->buffer, &params, sizeof params);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS vf_attach_vport(ndc_adapter *adapter, const NDIS_NIC_SWITCH_VPORT_PARAMETERS *params)
{
    virtual_function *vf = find_vf(adapter, params->AttachedFunctionId);

    if (vf == NULL || vf->vport_id != 0 || params->NumQueuePairs != 1)
        return NDIS_STATUS_INVALID_PARAMETER;
    /* Unlike one on the PF, it is activated from the start. */
    if (params->VPortState != NdisNicSwitchVPortStateActivated)
        return NDIS_STATUS_INVALID_PARAMETER;
    vf->vport_id = params->VPortId;
    adapter->vports[params->VPortId] = TARGET_READY;
    return NDIS_STATUS_SUCCESS;
}

void vf_detach_vport(ndc_adapter *adapter, uint32_t vport_id)
{
    for (uint32_t id = 0; id < MAX_VFS; id++) {
        if (adapter->functions[id] != NULL && adapter->functions[id]->vport_id == vport_id)
            adapter->functions[id]->vport_id = 0;
    }
}

/* A function level reset clears the guest's rings. The VPort and its filters belong to the switch, and stay. */
NDIS_STATUS oid_reset_vf(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_SRIOV_RESET_VF_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    return find_vf(adapter, params.VFId) != NULL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PARAMETER;
}

NDIS_STATUS oid_free_vf(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_FREE_VF_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, NDIS_SIZEOF_NIC_SWITCH_FREE_VF_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    virtual_function *vf = find_vf(adapter, params.VFId);
    if (vf == NULL || vf->vport_id != 0)
        return NDIS_STATUS_FILE_NOT_FOUND;
    free(vf);
    adapter->functions[params.VFId] = NULL;
    return NDIS_STATUS_SUCCESS;
}
