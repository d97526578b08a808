/* The life of the NIC switch and its VPorts. */
#include "request.h"
#include "ring.h"

NDIS_STATUS oid_create_switch(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (params.SwitchId != NDIS_DEFAULT_SWITCH_ID || adapter_has_default_vport(adapter))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.SwitchType != NdisNicSwitchTypeExternal || params.NumVFs > MAX_VFS)
        return NDIS_STATUS_INVALID_PARAMETER;
    adapter->vports[NDIS_DEFAULT_VPORT_ID] = TARGET_READY;
    adapter->switch_vf_count = params.NumVFs;
    return NDIS_STATUS_SUCCESS;
}

static bool switch_exists(const ndc_adapter *adapter, uint32_t switch_id)
{
    return switch_id == NDIS_DEFAULT_SWITCH_ID && adapter_has_default_vport(adapter);
}

NDIS_STATUS oid_delete_switch(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_DELETE_SWITCH_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!switch_exists(adapter, params.SwitchId))
        return NDIS_STATUS_FILE_NOT_FOUND;
    for (uint32_t id = 1; id < MAX_VPORTS; id++) {
        if (adapter->vports[id] != TARGET_ABSENT)
            return NDIS_STATUS_FAILURE;
    }
    if (vf_any_allocated(adapter))
        return NDIS_STATUS_FAILURE;
    /* The default VPort goes with the switch, and so does any filter that is left on it. */
    adapter->vports[NDIS_DEFAULT_VPORT_ID] = TARGET_ABSENT;
    memset(&adapter->filters, 0, sizeof adapter->filters);
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS read_vport_parameters(const ndc_adapter *adapter, ndc_request *request,
                                         NDIS_NIC_SWITCH_VPORT_PARAMETERS *params)
{
    NDIS_STATUS status = request_read_object(request, params, 1, NDIS_SIZEOF_NIC_SWITCH_VPORT_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!switch_exists(adapter, params->SwitchId) || params->VPortId >= MAX_VPORTS)
        return NDIS_STATUS_INVALID_PARAMETER;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_create_vport(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_VPORT_PARAMETERS params;
    NDIS_STATUS status = read_vport_parameters(adapter, request, &params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (adapter->vports[params.VPortId] != TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.AttachedFunctionId != NDIS_PF_FUNCTION_ID || params.NumQueuePairs != 1)
        return vf_attach_vport(adapter, &params); /* which refuses all that is not a VF's */
    if (params.VPortState != NdisNicSwitchVPortStateDeactivated)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!ring_open(adapter, params.VPortId))
        return NDIS_STATUS_RESOURCES;
    adapter->vports[params.VPortId] = TARGET_CREATED;
    return NDIS_STATUS_SUCCESS;
}

/* Of all that can change here, only the state has a bearing on filtering. */
NDIS_STATUS oid_vport_parameters(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_VPORT_PARAMETERS params;
    NDIS_STATUS status = read_vport_parameters(adapter, request, &params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (adapter->vports[params.VPortId] == TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if ((params.Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_PROCESSOR_AFFINITY_CHANGED) && params.ProcessorAffinity.Mask == 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED) {
        /* NDIS has no way back from the activated state. */
        if (params.VPortState != NdisNicSwitchVPortStateActivated)
            return NDIS_STATUS_INVALID_PARAMETER;
        adapter->vports[params.VPortId] = TARGET_READY;
    }
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_delete_vport(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (params.VPortId == NDIS_DEFAULT_VPORT_ID)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (adapter_vport_state(adapter, params.VPortId) == TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (filter_any_on(&adapter->filters, NDIS_DEFAULT_RECEIVE_QUEUE_ID, params.VPortId))
        return NDIS_STATUS_INVALID_PARAMETER;
    vf_detach_vport(adapter, params.VPortId);
    ring_close(adapter, params.VPortId);
    adapter->vports[params.VPortId] = TARGET_ABSENT;
    return NDIS_STATUS_SUCCESS;
}
