/* An adapter from its start to its halt: reset, power, pause and link. */
#include <stdlib.h>

#include "driver.h"

#define LINK_SPEED 10000000000ull

static void receiver_program(ndc_adapter *adapter)
{
    device_write(&adapter->chip, REG_RECEIVE_ENABLE, !adapter->paused && !adapter->link_down);
}

static void restore_hardware(ndc_adapter *adapter)
{
    host_filter_program(adapter);
    tables_restore(adapter);
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if (adapter->pools[pool].used)
            pool_restore(adapter, pool);
    }
    receiver_program(adapter);
}

uint32_t ndc_abi_version(void)
{
    return NDC_ABI_VERSION;
}

static bool supports(const ndc_open_params *params)
{
    if (params->interface_kind == NDC_INTERFACE_SRIOV)
        return params->ndis_version == NDC_NDIS_630;
    return params->interface_kind == NDC_INTERFACE_VMQ;
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **opened)
{
    uint32_t countdown = ndc_failing_allocation(params);
    uint32_t pool;
    ndc_adapter *adapter;

    if (!supports(params))
        return NDIS_STATUS_NOT_SUPPORTED;
    adapter = allocate(params->events, &countdown, sizeof *adapter, "the adapter");
    if (adapter == NULL)
        return NDIS_STATUS_RESOURCES;
    memset(adapter, 0, sizeof *adapter);
    adapter->events = params->events;
    adapter->ndis_version = params->ndis_version;
    adapter->config = read_settings(params);
    adapter->failing_allocation = countdown;
    device_set_power(&adapter->chip, true);
    if (pool_create(adapter, 0, NDIS_PF_FUNCTION_ID, &pool) != NDIS_STATUS_SUCCESS) {
        free(adapter);
        return NDIS_STATUS_RESOURCES;
    }
    adapter->failing_allocation = 0;
    pool_set_ready(adapter, pool, true);
    host_filter_program(adapter);
    receiver_program(adapter);
    *opened = adapter;
    return NDIS_STATUS_SUCCESS;
}

void ndc_close(ndc_adapter *adapter)
{
    for (uint32_t slot = 0; slot < MAX_FILTERS; slot++)
        free(adapter->filters[slot]);
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if (adapter->pools[pool].used)
            pool_destroy(adapter, pool);
    }
    free(adapter);
}

ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    device_reset(&adapter->chip);
    restore_hardware(adapter);
    *addressing_reset = false;
    return NDIS_STATUS_SUCCESS;
}

ndc_status set_power(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t state = *(const uint32_t *)request->buffer;

    if (state < NDIS_POWER_D0 || state > NDIS_POWER_D3)
        return NDIS_STATUS_INVALID_PARAMETER;
    device_set_power(&adapter->chip, state == NDIS_POWER_D0);
    if (state == NDIS_POWER_D0)
        restore_hardware(adapter);
    else
        rings_take_back(adapter, false);
    return NDIS_STATUS_SUCCESS;
}

static void set_paused(ndc_adapter *adapter, bool paused)
{
    adapter->paused = paused;
    receiver_program(adapter);
    if (paused)
        rings_take_back(adapter, false);
}

static void set_link(ndc_adapter *adapter, bool up)
{
    ndis_link_state state = {.header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof state}, .duplex = NDIS_DUPLEX_FULL};

    adapter->link_down = !up;
    receiver_program(adapter);
    state.connect_state = up ? NDIS_MEDIA_CONNECTED : NDIS_MEDIA_DISCONNECTED;
    state.transmit_speed = state.receive_speed = LINK_SPEED;
    ndc_indicate_status(adapter->events, NDIS_STATUS_LINK_STATE, &state, sizeof state);
}

uint32_t ndc_features(ndc_adapter *adapter)
{
    uint32_t features = NDC_FEATURE_BURST | NDC_FEATURE_HOLD | NDC_FEATURE_PAUSE | NDC_FEATURE_SLEEP |
                        NDC_FEATURE_LINK | NDC_FEATURE_SURPRISE_REMOVAL | NDC_FEATURE_ALLOCATION_FAILURE |
                        NDC_FEATURE_KEYWORDS;

    return adapter->config.sriov ? features | NDC_FEATURE_VFS | NDC_FEATURE_VF_FRAMES : features;
}

ndc_status ndc_control(ndc_adapter *adapter, uint32_t control, uint32_t argument)
{
    if (control == NDC_CONTROL_PAUSE || control == NDC_CONTROL_RESTART) {
        set_paused(adapter, control == NDC_CONTROL_PAUSE);
    } else if (control == NDC_CONTROL_LINK) {
        set_link(adapter, argument);
    } else if (control == NDC_CONTROL_SURPRISE_REMOVAL) {
        device_set_power(&adapter->chip, false);
    } else if (control == NDC_CONTROL_HOLD_PACKETS) {
        adapter->holding = true;
    } else if (control == NDC_CONTROL_RETURN_PACKETS) {
        adapter->holding = false;
        rings_take_back(adapter, argument == NDC_RETURN_REVERSED);
    } else if (control == NDC_CONTROL_FAIL_ALLOCATION) {
        adapter->failing_allocation = argument;
    }
    return NDIS_STATUS_SUCCESS;
}
