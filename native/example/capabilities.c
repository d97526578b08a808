/* What the adapter advertises for the NDIS version and the interface that it was opened with. */
#include "adapter.h"
#include "offload.h"
#include "vlan.h"

#define MAC_HEADER_LENGTH 14u

static void add_fields_and_tests(const ndc_adapter *adapter, NDIS_RECEIVE_FILTER_CAPABILITIES *caps)
{
    caps->SupportedFilterTests = NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_EQUAL_SUPPORTED |
                                 NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_MASK_EQUAL_SUPPORTED;
    caps->SupportedHeaders = NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED;
    caps->SupportedMacHeaderFields =
        NDIS_RECEIVE_FILTER_MAC_HEADER_DEST_ADDR_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_SOURCE_ADDR_SUPPORTED |
        NDIS_RECEIVE_FILTER_MAC_HEADER_PROTOCOL_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED |
        NDIS_RECEIVE_FILTER_MAC_HEADER_PRIORITY_SUPPORTED;
    if (!adapter->ndis630)
        return;

    caps->SupportedFilterTests |= NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_NOT_EQUAL_SUPPORTED;
    caps->SupportedHeaders |= NDIS_RECEIVE_FILTER_ARP_HEADER_SUPPORTED | NDIS_RECEIVE_FILTER_IPV4_HEADER_SUPPORTED |
                              NDIS_RECEIVE_FILTER_IPV6_HEADER_SUPPORTED | NDIS_RECEIVE_FILTER_UDP_HEADER_SUPPORTED;
    caps->SupportedMacHeaderFields |= NDIS_RECEIVE_FILTER_MAC_HEADER_PACKET_TYPE_SUPPORTED;
    caps->SupportedARPHeaderFields = NDIS_RECEIVE_FILTER_ARP_HEADER_OPERATION_SUPPORTED |
                                     NDIS_RECEIVE_FILTER_ARP_HEADER_SPA_SUPPORTED |
                                     NDIS_RECEIVE_FILTER_ARP_HEADER_TPA_SUPPORTED;
    caps->SupportedIPv4HeaderFields = NDIS_RECEIVE_FILTER_IPV4_HEADER_PROTOCOL_SUPPORTED;
    caps->SupportedIPv6HeaderFields = NDIS_RECEIVE_FILTER_IPV6_HEADER_PROTOCOL_SUPPORTED;
    caps->SupportedUdpHeaderFields = NDIS_RECEIVE_FILTER_UDP_HEADER_DEST_PORT_SUPPORTED;
}

static void add_coalescing(NDIS_RECEIVE_FILTER_CAPABILITIES *caps)
{
    caps->EnabledFilterTypes = NDIS_RECEIVE_FILTER_PACKET_COALESCING_FILTERS_ENABLED;
    caps->SupportedQueueProperties = NDIS_RECEIVE_FILTER_PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE;
    caps->MaxFieldTestsPerPacketCoalescingFilter = MAX_COALESCING_TESTS;
    caps->MaxPacketCoalescingFilters = MAX_COALESCING_FILTERS;
}

/* SR-IOV uses VMQ filters too, but has VPorts in place of VM queues. */
static void add_vmq_filters(const ndc_adapter *adapter, NDIS_RECEIVE_FILTER_CAPABILITIES *caps)
{
    caps->EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED;
    caps->SupportedQueueProperties = NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED | NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED;
    if (adapter->ndis630) {
        caps->SupportedQueueProperties |= NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED |
                                          NDIS_RECEIVE_FILTER_INTERRUPT_VECTOR_COALESCING_SUPPORTED;
    }
    if (adapter->interface_kind == NDC_INTERFACE_VMQ) {
        caps->EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED;
        caps->NumQueues = MAX_QUEUES;
    }
}

static uint32_t copy_filter_capabilities(const ndc_adapter *adapter, void *buffer)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES caps = {0};

    caps.Header.Type = NDIS_OBJECT_TYPE_DEFAULT;
    caps.Header.Revision = adapter_revision(adapter);
    caps.Header.Size = adapter->ndis630 ? NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_2
                                        : NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_1;
    caps.MaxMacHeaderFilters = FILTER_SLOTS;
    add_fields_and_tests(adapter, &caps);
    if (adapter->interface_kind == NDC_INTERFACE_COALESCING)
        add_coalescing(&caps);
    else
        add_vmq_filters(adapter, &caps);
    memcpy(buffer, &caps, caps.Header.Size);
    return caps.Header.Size;
}

static uint32_t copy_switch_capabilities(const ndc_adapter *adapter, void *buffer)
{
    NDIS_NIC_SWITCH_CAPABILITIES caps = {0};

    caps.Header.Type = NDIS_OBJECT_TYPE_DEFAULT;
    caps.Header.Revision = adapter_revision(adapter);
    caps.Header.Size = sizeof caps;
    caps.NicSwitchCapabilities = NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED | NDIS_NIC_SWITCH_CAPS_SINGLE_VPORT_POOL;
    caps.MaxNumSwitches = 1;
    caps.MaxNumVPorts = MAX_VPORTS;
    caps.MaxNumVFs = MAX_VFS;
    caps.MaxNumQueuePairs = MAX_VPORTS;
    caps.MaxNumQueuePairsPerNonDefaultVPort = 1;
    caps.MaxNumMacAddresses = FILTER_SLOTS;
    memcpy(buffer, &caps, sizeof caps);
    return sizeof caps;
}

static uint32_t copy_adapter_info(const ndc_adapter *adapter, void *buffer)
{
    ndc_adapter_info info = {0};

    for (uint32_t i = 0; i < FRAME_ADDRESS_LENGTH; i++)
        info.mac_address[i] = (uint8_t)(ADAPTER_ADDRESS >> (8 * (FRAME_ADDRESS_LENGTH - 1 - i)));
    info.max_multicast_list_size = MAX_MULTICAST_ADDRESSES;
    info.num_vfs = MAX_VFS;
    if (adapter_supports_nvgre(adapter)) {
        info.nvgre_vmq_supported =
            NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV4 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV4 |
            NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV6 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV6;
    }
    memcpy(buffer, &info, sizeof info);
    return sizeof info;
}

static void add_lookahead_split(NDIS_RECEIVE_FILTER_CAPABILITIES *to)
{
    to->SupportedQueueProperties |= NDIS_RECEIVE_FILTER_LOOKAHEAD_SPLIT_SUPPORTED;
    to->MinLookaheadSplitSize = MIN_LOOKAHEAD;
    to->MaxLookaheadSplitSize = MAX_LOOKAHEAD;
}

/* What the keywords leave of the interface. */
static uint32_t copy_current_filters(const ndc_adapter *adapter, void *buffer)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES current;
    uint32_t length = copy_filter_capabilities(adapter, &current);

    if (!adapter->keywords.vlan_filtering)
        current.SupportedMacHeaderFields &= ~NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED;
    if (adapter->keywords.lookahead_split)
        add_lookahead_split(&current);
    memcpy(buffer, &current, length);
    return length;
}

static uint32_t copy_current_switch(const ndc_adapter *adapter, void *buffer)
{
    NDIS_NIC_SWITCH_CAPABILITIES current;
    uint32_t length = copy_switch_capabilities(adapter, &current);

    if (!adapter->keywords.vlan_filtering)
        current.NicSwitchCapabilities &= ~NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED;
    memcpy(buffer, &current, length);
    return length;
}

/* All the interfaces of the NDIS version together, whatever the keywords say. */
static uint32_t copy_hardware_filters(const ndc_adapter *adapter, void *buffer)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES all, steering = {0};
    uint32_t length = copy_filter_capabilities(adapter, &all);

    add_vmq_filters(adapter, &steering);
    if (adapter->ndis630)
        add_coalescing(&all);
    else
        add_lookahead_split(&all);
    all.EnabledFilterTypes |= steering.EnabledFilterTypes;
    all.SupportedQueueProperties |= steering.SupportedQueueProperties;
    all.EnabledQueueTypes |= NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED;
    all.NumQueues = MAX_QUEUES;
    memcpy(buffer, &all, length);
    return length;
}

static uint32_t copy_sriov_capabilities(void *buffer)
{
    NDIS_SRIOV_CAPABILITIES sriov = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof sriov},
        .SriovCapabilities = NDIS_SRIOV_CAPS_SRIOV_SUPPORTED | NDIS_SRIOV_CAPS_PF_MINIPORT,
    };

    memcpy(buffer, &sriov, sizeof sriov);
    return sizeof sriov;
}

static uint32_t copy_number(uint32_t number, void *buffer)
{
    memcpy(buffer, &number, sizeof number);
    return sizeof number;
}

static uint32_t copy_basic_info(const ndc_adapter *adapter, void *buffer)
{
    ndc_basic_info basic = {
        .mac_options = vlan_mac_options(adapter),
        .priority_vlan_tag = adapter->keywords.priority_vlan_tag,
        .vlan_id = adapter->keywords.vlan_id,
    };
    uint64_t permanent = DEFAULT_ADDRESS;

    for (uint32_t at = FRAME_ADDRESS_LENGTH; at > 0; permanent >>= 8)
        basic.permanent_address[--at] = (uint8_t)permanent;
    memcpy(buffer, &basic, sizeof basic);
    return sizeof basic;
}

static uint32_t mtu(const ndc_adapter *adapter)
{
    return adapter->keywords.packet_size - MAC_HEADER_LENGTH;
}

uint32_t ndc_capabilities(ndc_adapter *adapter, uint32_t kind, void *buffer, uint32_t capacity)
{
    (void)capacity; /* the ABI promises more than any of these needs */
    if (kind == NDC_CAPS_ADAPTER)
        return copy_adapter_info(adapter, buffer);
    if (kind == NDC_CAPS_BASIC)
        return copy_basic_info(adapter, buffer);
    if (kind == NDC_CAPS_MTU)
        return copy_number(mtu(adapter), buffer);
    if (kind == NDC_CAPS_NDIS_VERSION && EXAMPLE_NDIS_650)
        return copy_number(6 << 8 | 50, buffer);
    if (kind == NDC_CAPS_VXLAN)
        return offload_copy_vxlan_info(adapter, buffer);
    if (kind == NDC_CAPS_HARDWARE_RECEIVE_FILTER)
        return copy_hardware_filters(adapter, buffer);
    if (kind == NDC_CAPS_HARDWARE_NIC_SWITCH && adapter->ndis630)
        return copy_switch_capabilities(adapter, buffer);

    /* An interface that is turned off has no current capabilities. */
    if (!adapter->keywords.interface_enabled)
        return 0;
    if (kind == NDC_CAPS_RECEIVE_FILTER)
        return copy_current_filters(adapter, buffer);
    if (kind == NDC_CAPS_NIC_SWITCH && adapter->interface_kind == NDC_INTERFACE_SRIOV)
        return copy_current_switch(adapter, buffer);
    if (kind == NDC_CAPS_SRIOV && adapter->interface_kind == NDC_INTERFACE_SRIOV)
        return copy_sriov_capabilities(buffer);
    return 0;
}
