/* What the adapter advertises. */
#include "driver.h"

static uint32_t copy(void *buffer, const void *answer, uint32_t length)
{
    memcpy(buffer, answer, length);
    return length;
}

static uint32_t filter_capabilities(const ndc_adapter *adapter, const settings *config, void *buffer)
{
    ndis_filter_capabilities caps = {.header = {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_FILTER_CAPABILITIES_1}};

    if (!config->vmq && !config->sriov)
        return 0;
    caps.filter_types = NDIS_VMQ_FILTERS_ENABLED;
    if (config->vmq) {
        caps.queue_types = NDIS_VM_QUEUES_ENABLED;
        caps.queues = POOLS - 1;
    }
    caps.queue_properties = NDIS_MSI_X_SUPPORTED | NDIS_VM_QUEUE_SUPPORTED;
    caps.tests = NDIS_TEST_EQUAL_SUPPORTED;
    caps.headers = NDIS_MAC_HEADER_SUPPORTED;
    caps.mac_fields = NDIS_DESTINATION_SUPPORTED | (config->vlan_filtering ? NDIS_VLAN_ID_SUPPORTED : 0);
    caps.max_mac_filters = MAX_FILTERS;
    if (adapter->ndis_version == NDC_NDIS_630) {
        caps.header.revision = 2;
        caps.header.size = sizeof caps;
        caps.queue_properties |= NDIS_AFFINITY_CHANGE_SUPPORTED | NDIS_VECTOR_COALESCING_SUPPORTED;
    }
    return copy(buffer, &caps, caps.header.size);
}

static uint32_t switch_capabilities(const settings *config, void *buffer)
{
    ndis_switch_capabilities caps = {.header = {NDIS_OBJECT_TYPE_DEFAULT, 2, sizeof caps}};

    if (!config->sriov)
        return 0;
    caps.capabilities = NDIS_SWITCH_SINGLE_VPORT_POOL | (config->vlan_filtering ? NDIS_SWITCH_VLAN_SUPPORTED : 0);
    caps.max_switches = 1;
    caps.max_vports = POOLS;
    caps.max_vfs = config->vfs;
    caps.max_queue_pairs = POOLS;
    caps.max_queue_pairs_per_vport = 1;
    caps.max_mac_addresses = MAX_FILTERS;
    return copy(buffer, &caps, sizeof caps);
}

static uint32_t sriov_capabilities(const settings *config, void *buffer)
{
    ndis_sriov_capabilities caps = {.header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof caps}};

    caps.capabilities = NDIS_SRIOV_SUPPORTED | NDIS_SRIOV_PF_MINIPORT;
    return config->sriov ? copy(buffer, &caps, sizeof caps) : 0;
}

static uint32_t adapter_info(const settings *config, void *buffer)
{
    ndc_adapter_info info = {.max_multicast_list_size = MAX_MULTICAST, .num_vfs = config->sriov ? config->vfs : 0};

    memcpy(info.mac_address, config->station, MAC_LENGTH);
    return copy(buffer, &info, sizeof info);
}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    const settings *current = &adapter->config;
    settings hardware = {
        .vmq = true, .sriov = adapter->ndis_version == NDC_NDIS_630, .vlan_filtering = true, .vfs = MAX_VFS};
    uint32_t packet_types = PACKET_TYPES;

    (void)capacity;
    if (kind == NDC_CAPS_RECEIVE_FILTER)
        return filter_capabilities(adapter, current, buffer);
    if (kind == NDC_CAPS_HARDWARE_RECEIVE_FILTER)
        return filter_capabilities(adapter, &hardware, buffer);
    if (kind == NDC_CAPS_NIC_SWITCH)
        return switch_capabilities(current, buffer);
    if (kind == NDC_CAPS_HARDWARE_NIC_SWITCH)
        return switch_capabilities(&hardware, buffer);
    if (kind == NDC_CAPS_SRIOV)
        return sriov_capabilities(current, buffer);
    if (kind == NDC_CAPS_ADAPTER)
        return adapter_info(current, buffer);
    if (kind == NDC_CAPS_PACKET_FILTERS)
        return copy(buffer, &packet_types, sizeof packet_types);
    if (kind == NDC_CAPS_MTU)
        return copy(buffer, &current->mtu, sizeof current->mtu);
    return 0;
}
