/* The requests of a VM queue's life. */
#include "driver.h"

/* How long the hardware takes to stop a pool's DMA, in milliseconds. */
#define STOP_TIME 2u

ndc_status allocate_queue(ndc_adapter *adapter, ndc_request *request)
{
    ndis_queue_parameters *params = (void *)request->buffer;
    uint32_t pool;
    ndc_status status;

    if (params->type != NDIS_QUEUE_TYPE_VM_QUEUE || pool_find(adapter, params->queue_id) != NO_POOL)
        return NDIS_STATUS_INVALID_PARAMETER;
    status = pool_create(adapter, params->queue_id, NDIS_PF_FUNCTION_ID, &pool);
    if (status == NDIS_STATUS_SUCCESS)
        params->msix_entry = pool;
    return status;
}

ndc_status complete_allocation(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_completion_array array = *(const ndis_completion_array *)request->buffer;
    uint64_t end = array.first_offset + (uint64_t)array.count * array.element_size;

    if (array.element_size < sizeof(ndis_completion))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (end > request->input_length)
        return too_short(request, end);
    for (uint32_t i = 0; i < array.count; i++) {
        uint8_t *place = request->buffer + array.first_offset + i * array.element_size;
        ndis_completion element;
        uint32_t pool;

        memcpy(&element, place, sizeof element);
        pool = pool_find(adapter, element.queue_id);
        if (pool != NO_POOL)
            pool_set_ready(adapter, pool, true);
        element.status = pool != NO_POOL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PARAMETER;
        memcpy(place, &element, sizeof element);
    }
    return NDIS_STATUS_SUCCESS;
}

/* Names, affinity and buffer counts mean nothing to this hardware. */
ndc_status set_queue_parameters(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_queue_parameters *params = (const void *)request->buffer;
    uint32_t pool = pool_find(adapter, params->queue_id);

    return pool != NO_POOL ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PARAMETER;
}

ndc_status free_queue(ndc_adapter *adapter, ndc_request *request)
{
    const ndis_removal_parameters *params = (const void *)request->buffer;
    uint32_t pool = pool_find(adapter, params->id);

    if (pool == NO_POOL || pool == DEFAULT_POOL || pool_filter_count(&adapter->pools[pool]) != 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    pool_set_ready(adapter, pool, false);
    adapter->stopping_pool = pool;
    adapter->stop_time_left = STOP_TIME;
    return NDIS_STATUS_PENDING;
}

static void finish_freeing(ndc_adapter *adapter, uint32_t pool)
{
    ndis_queue_state state = {.header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof state}, .state = NDIS_QUEUE_DMA_STOPPED};

    state.queue_id = adapter->pools[pool].id;
    ndc_indicate_status(adapter->events, NDIS_STATUS_RECEIVE_QUEUE_STATE, &state, sizeof state);
    pool_destroy(adapter, pool);
    ndc_complete_request(adapter->events, NDIS_STATUS_SUCCESS);
}

void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    if (adapter->stop_time_left > milliseconds) {
        adapter->stop_time_left -= milliseconds;
    } else if (adapter->stop_time_left != 0) {
        adapter->stop_time_left = 0;
        finish_freeing(adapter, adapter->stopping_pool);
    }
}
