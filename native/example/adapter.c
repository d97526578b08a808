#include "adapter.h"

#include <stdlib.h>

#include "coalescing.h"
#include "keywords.h"
#include "request.h"
#include "ring.h"

target_state adapter_queue_state(const ndc_adapter *adapter, uint32_t queue_id)
{
    return queue_id <= MAX_QUEUES ? adapter->queues[queue_id] : TARGET_ABSENT;
}

target_state adapter_vport_state(const ndc_adapter *adapter, uint32_t vport_id)
{
    return vport_id < MAX_VPORTS ? adapter->vports[vport_id] : TARGET_ABSENT;
}

bool adapter_has_default_vport(const ndc_adapter *adapter)
{
    return adapter->vports[NDIS_DEFAULT_VPORT_ID] != TARGET_ABSENT;
}

bool adapter_supports_nvgre(const ndc_adapter *adapter)
{
    return adapter->ndis630 && adapter->interface_kind != NDC_INTERFACE_COALESCING;
}

uint8_t adapter_revision(const ndc_adapter *adapter)
{
    return adapter->ndis630 ? 2 : 1;
}

static bool mode_supported(uint32_t version, uint32_t kind)
{
    if (kind == NDC_INTERFACE_VMQ || kind == NDC_INTERFACE_BASIC)
        return version == NDC_NDIS_620 || version == NDC_NDIS_630;
    if (kind == NDC_INTERFACE_SRIOV || kind == NDC_INTERFACE_COALESCING)
        return version == NDC_NDIS_630;
    return false;
}

uint32_t ndc_abi_version(void)
{
    return NDC_ABI_VERSION;
}

uint32_t ndc_further_interfaces(void)
{
    return 1u << NDC_INTERFACE_BASIC;
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **opened)
{
    if (!mode_supported(params->ndis_version, params->interface_kind))
        return NDIS_STATUS_NOT_SUPPORTED;

    allocator memory = {params->events, ndc_failing_allocation(params)};
    if (allocator_refuses(&memory, "the adapter"))
        return NDIS_STATUS_RESOURCES;

    ndc_adapter *adapter = calloc(1, sizeof *adapter);
    if (adapter == NULL)
        return NDIS_STATUS_RESOURCES;

    adapter->events = params->events;
    adapter->ndis630 = params->ndis_version == NDC_NDIS_630;
    adapter->interface_kind = params->interface_kind;
    adapter->queues[NDIS_DEFAULT_RECEIVE_QUEUE_ID] = TARGET_READY;
    if (params->interface_kind != NDC_INTERFACE_SRIOV)
        adapter->vports[NDIS_DEFAULT_VPORT_ID] = TARGET_READY;
    keywords_read(adapter, params);
    adapter->memory = memory;
    if (!ring_open(adapter, 0)) {
        ndc_close(adapter);
        return NDIS_STATUS_RESOURCES;
    }
    adapter->memory.countdown = 0;
    *opened = adapter;
    return NDIS_STATUS_SUCCESS;
}

void ndc_close(ndc_adapter *adapter)
{
    for (uint32_t id = 0; id < RING_COUNT; id++)
        ring_close(adapter, id);
    for (uint32_t id = 0; id < MAX_VFS; id++)
        free(adapter->functions[id]);
    free(adapter);
}

void ndc_advance(ndc_adapter *adapter, uint32_t milliseconds)
{
    finish_free_queue(adapter);
    if (!adapter->low_power)
        coalescing_advance(adapter, milliseconds);
}

/* Filters, queues, VPorts and addressing all outlast a reset. */
ndc_status ndc_reset(ndc_adapter *adapter, uint32_t *addressing_reset)
{
    coalescing_restart(adapter);
    *addressing_reset = 0;
    return NDIS_STATUS_SUCCESS;
}
