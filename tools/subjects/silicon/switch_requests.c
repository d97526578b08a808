/* The requests for the NIC switch, its VPorts and its VFs. */
#include "driver.h"

#define FIRST_VF_REQUESTOR_ID 0x180u

static bool vf_exists(const ndc_adapter *adapter, uint16_t function)
{
    return function < adapter->switch_vfs && adapter->vf_allocated[function];
}

ndc_status create_switch(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_switch_parameters *params = (const void *)request->buffer;

    if (adapter->has_switch || params->switch_id != 0 || params->vfs > adapter->config.vfs)
        return NDIS_STATUS_INVALID_PARAMETER;
    adapter->has_switch = true;
    adapter->switch_vfs = params->vfs;
    return NDIS_STATUS_SUCCESS;
}

ndc_status delete_switch(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_removal_parameters *params = (const void *)request->buffer;

    if (!adapter->has_switch || params->id != 0)
        return NDIS_STATUS_FILE_NOT_FOUND;
    adapter->has_switch = false;
    adapter->switch_vfs = 0;
    return NDIS_STATUS_SUCCESS;
}

ndc_status create_vport(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_vport_parameters *params = (const void *)request->buffer;
    bool on_vf = params->function != NDIS_PF_FUNCTION_ID;
    uint32_t pool;
    ndc_status status;

    if (!adapter->has_switch || params->switch_id != 0 || pool_find(adapter, params->vport_id) != NO_POOL)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (on_vf && (!vf_exists(adapter, params->function) || pool_of_vf(adapter, params->function) != NO_POOL))
        return NDIS_STATUS_INVALID_PARAMETER;
    status = pool_create(adapter, params->vport_id, params->function, &pool);
    if (status == NDIS_STATUS_SUCCESS && on_vf)
        pool_set_ready(adapter, pool, true);
    return status;
}

ndc_status set_vport_parameters(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_vport_parameters *params = (const void *)request->buffer;
    uint32_t pool = pool_find(adapter, params->vport_id);

    if (pool == NO_POOL)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!(params->flags & NDIS_VPORT_STATE_CHANGED))
        return NDIS_STATUS_SUCCESS;
    /* Only its deletion deactivates a VPort. */
    if (params->state != NDIS_VPORT_ACTIVATED)
        return adapter->pools[pool].ready ? NDIS_STATUS_INVALID_PARAMETER : NDIS_STATUS_SUCCESS;
    pool_set_ready(adapter, pool, true);
    return NDIS_STATUS_SUCCESS;
}

ndc_status delete_vport(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_removal_parameters *params = (const void *)request->buffer;
    uint32_t pool = pool_find(adapter, params->id);

    if (pool == NO_POOL || pool == DEFAULT_POOL || pool_filter_count(&adapter->pools[pool]) != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    pool_destroy(adapter, pool);
    return NDIS_STATUS_SUCCESS;
}

ndc_status allocate_vf(ndc_adapter *adapter, ndc_request *request)
{
    ndis_vf_parameters *params = (void *)request->buffer;
    uint16_t function = 0;

    if (!adapter->has_switch || params->switch_id != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    while (vf_exists(adapter, function))
        function++;
    if (function == adapter->switch_vfs)
        return NDIS_STATUS_FAILURE;
    adapter->vf_allocated[function] = true;
    params->function = function;
    params->requestor_id = FIRST_VF_REQUESTOR_ID + function;
    return NDIS_STATUS_SUCCESS;
}

ndc_status free_vf(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_free_vf_parameters *params = (const void *)request->buffer;

    if (!vf_exists(adapter, params->function) || pool_of_vf(adapter, params->function) != NO_POOL)
        return NDIS_STATUS_FILE_NOT_FOUND;
    adapter->vf_allocated[params->function] = false;
    return NDIS_STATUS_SUCCESS;
}

ndc_status reset_vf(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_reset_vf_parameters *params = (const void *)request->buffer;
    uint32_t pool = pool_of_vf(adapter, params->function);

    if (!vf_exists(adapter, params->function))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (pool != NO_POOL) {
        device_reset_pool(&adapter->chip, pool);
        pool_restore(adapter, pool);
    }
    return NDIS_STATUS_SUCCESS;
}
