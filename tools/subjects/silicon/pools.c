/* The hardware's pools, and the queue or VPort that each stands for. */
#include "driver.h"

/* The MAC header and two tags. */
#define FRAME_OVERHEAD 22u

uint32_t pool_find(const ndc_adapter *adapter, uint32_t id)
{
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if (adapter->pools[pool].used && adapter->pools[pool].id == id)
            return pool;
    }
    return NO_POOL;
}

uint32_t pool_of_vf(const ndc_adapter *adapter, uint16_t function)
{
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        if (adapter->pools[pool].used && adapter->pools[pool].function == function)
            return pool;
    }
    return NO_POOL;
}

uint32_t pool_filter_count(const pool_state *state)
{
    return state->untagged_filters + state->any_vlan_filters + state->vlan_filters;
}

uint32_t pool_max_frame(const ndc_adapter *adapter)
{
    return adapter->config.mtu + FRAME_OVERHEAD;
}

/* The PF's pools grow from the bottom and those of VFs from the top, which keeps the PF's interrupt vectors together.
 */
static uint32_t vacant_pool(const ndc_adapter *adapter, uint16_t function)
{
    for (uint32_t i = 0; i < POOLS; i++) {
        uint32_t pool = function == NDIS_PF_FUNCTION_ID ? i : POOLS - 1 - i;

        if (!adapter->pools[pool].used)
            return pool;
    }
    return NO_POOL;
}

ndc_status pool_create(ndc_adapter *adapter, uint32_t id, uint16_t function, uint32_t *created)
{
    uint32_t pool = vacant_pool(adapter, function);
    pool_state *state;

    if (pool == NO_POOL)
        return NDIS_STATUS_FAILURE;
    if (!ring_create(adapter, pool))
        return NDIS_STATUS_RESOURCES;
    state = &adapter->pools[pool];
    state->used = true;
    state->ready = false;
    state->id = id;
    state->function = function;
    pool_restore(adapter, pool);
    *created = pool;
    return NDIS_STATUS_SUCCESS;
}

void pool_destroy(ndc_adapter *adapter, uint32_t pool)
{
    device_reset_pool(&adapter->chip, pool);
    ring_destroy(adapter, pool);
    adapter->pools[pool].used = false;
}

void pool_set_ready(ndc_adapter *adapter, uint32_t pool, bool ready)
{
    adapter->pools[pool].ready = ready;
    pool_program(adapter, pool);
}

static uint32_t mode_of(const pool_state *state)
{
    uint32_t mode = state->exact ? POOL_EXACT : 0;

    if (state->untagged_filters != 0)
        mode |= POOL_UNTAGGED;
    if (state->any_vlan_filters != 0)
        mode |= POOL_ANY_VLAN | POOL_STRIP;
    if (state->vlan_filters != 0)
        mode |= POOL_STRIP;
    return mode;
}

void pool_program(ndc_adapter *adapter, uint32_t pool)
{
    const pool_state *state = &adapter->pools[pool];
    uint64_t others = device_read64(&adapter->chip, REG_POOL_ENABLE) & ~POOL_BIT(pool);
    /* The packet filter is the PF's, so a zero does not silence a VF. */
    bool enabled = state->ready && (adapter->packet_filter != 0 || state->function != NDIS_PF_FUNCTION_ID);

    device_write(&adapter->chip, REG_POOL_MODE(pool), mode_of(state));
    device_write64(&adapter->chip, REG_POOL_ENABLE, enabled ? others | POOL_BIT(pool) : others);
}

void pool_restore(ndc_adapter *adapter, uint32_t pool)
{
    device_write(&adapter->chip, REG_POOL_MAX_FRAME(pool), pool_max_frame(adapter));
    ring_start(adapter, pool);
    filters_program(adapter, pool);
}
