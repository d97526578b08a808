/*
 * A skeleton behind the ndis-conform driver ABI: the least that a VMQ driver does at NDIS 6.30.
 * It passes as it is. Replace set_filter, clear_filter and queue_for with your own code, then raise
 * what ndc_capabilities advertises. It trusts NDIS to validate requests, so the
 * robustness suite, which sends what NDIS would stop, is not in the config.
 *
 * Bursts, pause, sleep, keywords and the other events of an adapter's life are the optional features at
 * the end of ndis_conform.h. Their vectors are skipped until you export ndc_features. So are those of the
 * basic suite, on the packet filter and 802.1Q without VMQ, until you export ndc_further_interfaces.
 */
#include <stdbool.h>
#include <stdlib.h>

#include "ndis_conform.h"
#include "ndis_types.h"

#define QUEUES 4
#define FILTERS 8
#define MULTICAST_ADDRESSES 16

static const uint8_t own_address[6] = {0x02, 0, 0, 0, 0, 0xfe};

typedef struct filter {
    bool in_use;
    uint32_t queue;
    uint8_t destination[6];
} filter;

struct ndc_adapter {
    ndc_events *events;
    filter filters[FILTERS + 1]; /* NDIS counts ids from 1 */
    bool running[QUEUES + 1];
    uint32_t packet_filter;
    uint8_t multicast[MULTICAST_ADDRESSES * 6];
    uint32_t multicast_length;
};

static ndc_status set_filter(ndc_adapter *adapter, const uint8_t *buffer)
{
    const NDIS_RECEIVE_FILTER_PARAMETERS *request = (const void *)buffer;
    const NDIS_RECEIVE_FILTER_FIELD_PARAMETERS *test = (const void *)(buffer + request->FieldParametersArrayOffset);
    filter *slot;

    if (request->FilterId > FILTERS)
        return NDIS_STATUS_RESOURCES;
    if (request->FieldParametersArrayNumElements != 1 ||
        !(test->Flags & NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO))
        return NDIS_STATUS_INVALID_PARAMETER;
    slot = &adapter->filters[request->FilterId];
    slot->in_use = true;
    slot->queue = request->QueueId;
    memcpy(slot->destination, test->FieldValue.FieldByteArrayValue, 6);
    return NDIS_STATUS_SUCCESS;
}

static ndc_status clear_filter(ndc_adapter *adapter, const NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS *request)
{
    adapter->filters[request->FilterId].in_use = false;
    return NDIS_STATUS_SUCCESS;
}

static bool packet_filter_admits(const ndc_adapter *adapter, const uint8_t *destination)
{
    uint32_t types = NDIS_PACKET_TYPE_PROMISCUOUS;

    if (memcmp(destination, "\xff\xff\xff\xff\xff\xff", 6) == 0)
        types |= NDIS_PACKET_TYPE_BROADCAST;
    else if (destination[0] & 1)
        types |= NDIS_PACKET_TYPE_ALL_MULTICAST;
    else if (memcmp(destination, own_address, 6) == 0)
        types |= NDIS_PACKET_TYPE_DIRECTED;
    for (uint32_t at = 0; at < adapter->multicast_length; at += 6)
        if (memcmp(destination, adapter->multicast + at, 6) == 0)
            types |= NDIS_PACKET_TYPE_MULTICAST;
    return (adapter->packet_filter & types) != 0;
}

/* The queue for a frame, or -1 to drop it. */
static int queue_for(const ndc_adapter *adapter, const uint8_t *frame)
{
    bool on_a_vlan = frame[12] == 0x81 && frame[13] == 0x00 && ((frame[14] & 0x0f) | frame[15]) != 0;

    for (int id = 1; id <= FILTERS; id++) {
        const filter *candidate = &adapter->filters[id];

        if (candidate->in_use && adapter->running[candidate->queue] && !on_a_vlan &&
            memcmp(frame, candidate->destination, 6) == 0)
            return (int)candidate->queue;
    }
    return packet_filter_admits(adapter, frame) ? 0 : -1;
}

static ndc_status complete_allocation(ndc_adapter *adapter, uint8_t *buffer)
{
    const NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY *batch = (const void *)buffer;

    for (uint32_t i = 0; i < batch->NumElements; i++) {
        NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS *queue =
            (void *)(buffer + batch->FirstElementOffset + i * batch->ElementSize);

        adapter->running[queue->QueueId] = true;
        queue->CompletionStatus = NDIS_STATUS_SUCCESS;
    }
    return NDIS_STATUS_SUCCESS;
}

static ndc_status free_queue(ndc_adapter *adapter, const NDIS_RECEIVE_QUEUE_FREE_PARAMETERS *request)
{
    NDIS_RECEIVE_QUEUE_STATE state = {.Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof state},
                                      .QueueId = request->QueueId,
                                      .QueueState = NdisReceiveQueueOperationalStateDmaStopped};

    adapter->running[request->QueueId] = false;
    ndc_indicate_status(adapter->events, NDIS_STATUS_RECEIVE_QUEUE_STATE, &state, sizeof state);
    return NDIS_STATUS_SUCCESS;
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    void *buffer = request->buffer;

    if (request->type == NDC_REQUEST_QUERY)
        return NDIS_STATUS_NOT_SUPPORTED;
    request->bytes_read = request->input_length;
    request->bytes_written = request->output_length;
    switch (request->oid) {
    case OID_RECEIVE_FILTER_SET_FILTER:
        return set_filter(adapter, buffer);
    case OID_RECEIVE_FILTER_CLEAR_FILTER:
        return clear_filter(adapter, buffer);
    case OID_RECEIVE_FILTER_ALLOCATE_QUEUE:
    case OID_RECEIVE_FILTER_QUEUE_PARAMETERS:
        return ((NDIS_RECEIVE_QUEUE_PARAMETERS *)buffer)->QueueId > QUEUES ? NDIS_STATUS_RESOURCES : NDIS_STATUS_SUCCESS;
    case OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE:
        return complete_allocation(adapter, buffer);
    case OID_RECEIVE_FILTER_FREE_QUEUE:
        return free_queue(adapter, buffer);
    case OID_GEN_CURRENT_PACKET_FILTER:
        memcpy(&adapter->packet_filter, buffer, sizeof adapter->packet_filter);
        return NDIS_STATUS_SUCCESS;
    case OID_802_3_MULTICAST_LIST:
        if (request->input_length > sizeof adapter->multicast)
            return NDIS_STATUS_MULTICAST_FULL;
        memcpy(adapter->multicast, buffer, adapter->multicast_length = request->input_length);
        return NDIS_STATUS_SUCCESS;
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length)
{
    int queue = length < 18 ? -1 : queue_for(adapter, frame);
    ndc_receive_info info = {.queue_id = (uint32_t)queue};

    if (queue >= 0)
        ndc_indicate_receive(adapter->events, &info, frame, length);
}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES filters = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 2, NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_2},
        .EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED,
        .EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED,
        .NumQueues = QUEUES,
        .SupportedQueueProperties = NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED | NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED |
                                    NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED |
                                    NDIS_RECEIVE_FILTER_INTERRUPT_VECTOR_COALESCING_SUPPORTED,
        .SupportedFilterTests = NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_EQUAL_SUPPORTED,
        .SupportedHeaders = NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED,
        .SupportedMacHeaderFields = NDIS_RECEIVE_FILTER_MAC_HEADER_DEST_ADDR_SUPPORTED,
        .MaxMacHeaderFilters = FILTERS,
    };
    ndc_adapter_info info = {.max_multicast_list_size = MULTICAST_ADDRESSES};

    (void)adapter;
    (void)capacity;
    memcpy(info.mac_address, own_address, 6);
    if (kind == NDC_CAPS_RECEIVE_FILTER) {
        memcpy(buffer, &filters, sizeof filters);
        return sizeof filters;
    }
    if (kind == NDC_CAPS_ADAPTER) {
        memcpy(buffer, &info, sizeof info);
        return sizeof info;
    }
    return 0;
}

uint32_t ndc_abi_version(void)
{
    return NDC_ABI_VERSION;
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter)
{
    if (params->ndis_version != NDC_NDIS_630 || params->interface_kind != NDC_INTERFACE_VMQ)
        return NDC_STATUS_NOT_SUPPORTED;
    *adapter = calloc(1, sizeof **adapter);
    if (*adapter == NULL)
        return NDIS_STATUS_RESOURCES;
    (*adapter)->events = params->events;
    (*adapter)->running[NDIS_DEFAULT_RECEIVE_QUEUE_ID] = true;
    return NDC_STATUS_SUCCESS;
}

void ndc_close(ndc_adapter *adapter)
{
    free(adapter);
}

/* There is no timer, and no state that a reset would lose. */
void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    (void)adapter;
    (void)milliseconds;
}

ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    (void)adapter;
    *addressing_reset = 0;
    return NDC_STATUS_SUCCESS;
}
