/* The life of a VM queue: allocate, complete the allocation, change parameters, free. */
#include "request.h"
#include "ring.h"

static NDIS_STATUS read_queue_parameters(const ndc_adapter *adapter, ndc_request *request,
                                         NDIS_RECEIVE_QUEUE_PARAMETERS *params)
{
    uint32_t size = adapter->ndis630 ? NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_2
                                     : NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_1;

    return request_read_object(request, params, adapter_revision(adapter), size);
}

/* The ABI takes a frame in one piece, so where it is split does not show. From 6.30 the flag is to be ignored. */
static bool lookahead_possible(const ndc_adapter *adapter, const NDIS_RECEIVE_QUEUE_PARAMETERS *wanted)
{
    uint32_t split = wanted->Flags & NDIS_RECEIVE_QUEUE_PARAMETERS_LOOKAHEAD_SPLIT_REQUIRED ? wanted->LookaheadSize : 0;

    return adapter->ndis630 || split == 0 || (adapter->keywords.lookahead_split && split <= MAX_LOOKAHEAD);
}

NDIS_STATUS oid_allocate_queue(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_QUEUE_PARAMETERS params;
    NDIS_STATUS status = read_queue_parameters(adapter, request, &params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (params.QueueType != NdisReceiveQueueTypeVMQueue)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.QueueId > MAX_QUEUES || adapter->queues[params.QueueId] != TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!lookahead_possible(adapter, &params))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (!ring_open(adapter, params.QueueId))
        return NDIS_STATUS_RESOURCES;
    adapter->queues[params.QueueId] = TARGET_CREATED;
    return NDIS_STATUS_SUCCESS;
}

static NDIS_STATUS check_batch(const ndc_adapter *adapter, ndc_request *request, request_array array)
{
    NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS element;
    bool listed[MAX_QUEUES + 1] = {false};
    NDIS_STATUS status = request_check_array(request, array, sizeof element);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (request->output_length < request->bytes_read)
        return request_too_short(request, request->bytes_read);
    for (uint32_t i = 0; i < array.count; i++) {
        memcpy(&element, request_element(request, array, i), sizeof element);
        if (!object_header_valid(&element.Header, 1, sizeof element))
            return NDIS_STATUS_INVALID_PARAMETER;
        if (adapter_queue_state(adapter, element.QueueId) == TARGET_ABSENT || listed[element.QueueId])
            return NDIS_STATUS_INVALID_PARAMETER;
        listed[element.QueueId] = true;
    }
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_allocation_complete(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY params;
    NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS element;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    request_array array = {params.FirstElementOffset, params.NumElements, params.ElementSize};
    status = check_batch(adapter, request, array);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    for (uint32_t i = 0; i < array.count; i++) {
        uint8_t *place = request_element(request, array, i);

        memcpy(&element, place, sizeof element);
        adapter->queues[element.QueueId] = TARGET_READY;
        element.CompletionStatus = NDIS_STATUS_SUCCESS;
        memcpy(place, &element, sizeof element);
    }
    return NDIS_STATUS_SUCCESS;
}

/* A member counts only if its changed flag is set. None of them has a bearing on filtering. */
NDIS_STATUS oid_queue_parameters(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_QUEUE_PARAMETERS params;
    NDIS_STATUS status = read_queue_parameters(adapter, request, &params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (adapter_queue_state(adapter, params.QueueId) == TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if ((params.Flags & NDIS_RECEIVE_QUEUE_PARAMETERS_PROCESSOR_AFFINITY_CHANGED) && params.ProcessorAffinity.Mask == 0)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (params.Flags & NDIS_RECEIVE_QUEUE_PARAMETERS_SUGGESTED_RECV_BUFFER_NUMBERS_CHANGED)
        ring_resize(adapter, params.QueueId, params.NumSuggestedReceiveBuffers);
    return NDIS_STATUS_SUCCESS;
}

static void indicate_dma_stopped(ndc_adapter *adapter, uint32_t queue_id)
{
    NDIS_RECEIVE_QUEUE_STATE state = {0};

    state.Header.Type = NDIS_OBJECT_TYPE_DEFAULT;
    state.Header.Revision = 1;
    state.Header.Size = sizeof state;
    state.QueueId = queue_id;
    state.QueueState = NdisReceiveQueueOperationalStateDmaStopped;
    ndc_indicate_status(adapter->events, NDIS_STATUS_RECEIVE_QUEUE_STATE, &state, sizeof state);
}

/* A miniport has to wait here until NDIS returns the queue's buffers, so the request stays pending. */
NDIS_STATUS oid_free_queue(ndc_adapter *adapter, ndc_request *request)
{
    NDIS_RECEIVE_QUEUE_FREE_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, 1, sizeof params);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (params.QueueId == NDIS_DEFAULT_RECEIVE_QUEUE_ID)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (adapter_queue_state(adapter, params.QueueId) == TARGET_ABSENT)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (filter_any_on(&adapter->filters, params.QueueId, NDIS_DEFAULT_VPORT_ID))
        return NDIS_STATUS_INVALID_PARAMETER;
    indicate_dma_stopped(adapter, params.QueueId);
    adapter->queue_being_freed = params.QueueId;
    return NDIS_STATUS_PENDING;
}

void finish_free_queue(ndc_adapter *adapter)
{
    if (adapter->queue_being_freed == 0)
        return;
    ring_close(adapter, adapter->queue_being_freed);
    adapter->queues[adapter->queue_being_freed] = TARGET_ABSENT;
    adapter->queue_being_freed = 0;
    ndc_complete_request(adapter->events, NDIS_STATUS_SUCCESS);
}
