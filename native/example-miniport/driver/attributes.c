/* What the adapter advertises. */
#include "miniport.h"

NDIS_STATUS SetRegistrationAttributes(ADAPTER *Adapter)
{
    NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES attributes = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES,
               NDIS_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2,
               NDIS_SIZEOF_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES_REVISION_2),
        .MiniportAdapterContext = Adapter,
        .AttributeFlags = NDIS_MINIPORT_ATTRIBUTES_HARDWARE_DEVICE | NDIS_MINIPORT_ATTRIBUTES_BUS_MASTER,
        .InterfaceType = NdisInterfacePci,
    };

    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

/* The VLAN option may not be advertised without the other. */
static ULONG TagOptions(const ADAPTER *Adapter)
{
    if (Adapter->VlanEnabled)
        return NDIS_MAC_OPTION_8021P_PRIORITY | NDIS_MAC_OPTION_8021Q_VLAN;
    return Adapter->PriorityEnabled ? NDIS_MAC_OPTION_8021P_PRIORITY : 0;
}

static NDIS_STATUS SetGeneralAttributes(ADAPTER *Adapter)
{
    ULONG64 permanent = READ_NIC(Adapter, REG_PERMANENT_ADDRESS);
    ULONG mtu = Adapter->FrameSize - MAC_HEADER_LENGTH;
    NDIS_PM_CAPABILITIES noWakeUp = {
        DEFAULT_HEADER(NDIS_PM_CAPABILITIES_REVISION_2, NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2),
    };
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES attributes = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
               NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2,
               NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2),
        .MediaType = NdisMedium802_3,
        .PhysicalMediumType = NdisPhysicalMedium802_3,
        .MtuSize = mtu,
        .MaxXmitLinkSpeed = LINK_SPEED,
        .XmitLinkSpeed = LINK_SPEED,
        .MaxRcvLinkSpeed = LINK_SPEED,
        .RcvLinkSpeed = LINK_SPEED,
        .MediaConnectState = MediaConnectStateConnected,
        .MediaDuplexState = MediaDuplexStateFull,
        .LookaheadSize = mtu,
        .MacOptions = NDIS_MAC_OPTION_NO_LOOPBACK | TagOptions(Adapter),
        .SupportedPacketFilters = PACKET_FILTERS,
        .MaxMulticastListSize = NIC_MULTICAST_ADDRESSES,
        .MacAddressLength = ETH_LENGTH_OF_ADDRESS,
        .AccessType = NET_IF_ACCESS_BROADCAST,
        .DirectionType = NET_IF_DIRECTION_RECEIVEONLY,
        .ConnectionType = NET_IF_CONNECTION_DEDICATED,
        .IfType = IF_TYPE_ETHERNET_CSMACD,
        .IfConnectorPresent = TRUE,
        .SupportedOidList = SupportedOids,
        .SupportedOidListLength = SupportedOidsLength,
        .PowerManagementCapabilitiesEx = &noWakeUp,
    };

    NdisMoveMemory(attributes.PermanentMacAddress, &permanent, ETH_LENGTH_OF_ADDRESS);
    NdisMoveMemory(attributes.CurrentMacAddress, Adapter->Address, ETH_LENGTH_OF_ADDRESS);
    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

/* The only offload is filtering on the frame inside NVGRE. */
NDIS_OFFLOAD DescribeOffload(BOOLEAN Nvgre)
{
    NDIS_OFFLOAD offload = {
        HEADER(NDIS_OBJECT_TYPE_OFFLOAD, NDIS_OFFLOAD_REVISION_3, NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_3),
    };

    if (Nvgre) {
        offload.EncapsulatedPacketTaskOffloadGre.MaxHeaderSizeSupported = 256;
        offload.EncapsulatedPacketTaskOffloadGre.VmqSupported =
            NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV4 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV4 |
            NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV6 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV6;
    }
    return offload;
}

static NDIS_STATUS SetOffloadAttributes(ADAPTER *Adapter)
{
    NDIS_OFFLOAD hardware = DescribeOffload(TRUE);
    NDIS_OFFLOAD current = DescribeOffload(Adapter->NvgreEnabled);
    NDIS_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES attributes = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES,
               NDIS_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES_REVISION_1,
               NDIS_SIZEOF_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES_REVISION_1),
        .DefaultOffloadConfiguration = &current,
        .HardwareOffloadCapabilities = &hardware,
    };

    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

static const NDIS_RECEIVE_FILTER_CAPABILITIES FilterCapabilities = {
    DEFAULT_HEADER(NDIS_RECEIVE_FILTER_CAPABILITIES_REVISION_2, NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_2),
    .EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED,
    .EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED,
    .NumQueues = NIC_QUEUES - 1,
    .SupportedQueueProperties = NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED | NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED |
                                NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED |
                                NDIS_RECEIVE_FILTER_INTERRUPT_VECTOR_COALESCING_SUPPORTED,
    .SupportedFilterTests = NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_EQUAL_SUPPORTED |
                            NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_MASK_EQUAL_SUPPORTED |
                            NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_NOT_EQUAL_SUPPORTED,
    .SupportedHeaders = NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED | NDIS_RECEIVE_FILTER_ARP_HEADER_SUPPORTED |
                        NDIS_RECEIVE_FILTER_IPV4_HEADER_SUPPORTED | NDIS_RECEIVE_FILTER_IPV6_HEADER_SUPPORTED |
                        NDIS_RECEIVE_FILTER_UDP_HEADER_SUPPORTED,
    .SupportedMacHeaderFields =
        NDIS_RECEIVE_FILTER_MAC_HEADER_DEST_ADDR_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_SOURCE_ADDR_SUPPORTED |
        NDIS_RECEIVE_FILTER_MAC_HEADER_PROTOCOL_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED |
        NDIS_RECEIVE_FILTER_MAC_HEADER_PRIORITY_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_PACKET_TYPE_SUPPORTED,
    .MaxMacHeaderFilters = NIC_FILTERS,
    .SupportedARPHeaderFields = NDIS_RECEIVE_FILTER_ARP_HEADER_OPERATION_SUPPORTED |
                                NDIS_RECEIVE_FILTER_ARP_HEADER_SPA_SUPPORTED |
                                NDIS_RECEIVE_FILTER_ARP_HEADER_TPA_SUPPORTED,
    .SupportedIPv4HeaderFields = NDIS_RECEIVE_FILTER_IPV4_HEADER_PROTOCOL_SUPPORTED,
    .SupportedIPv6HeaderFields = NDIS_RECEIVE_FILTER_IPV6_HEADER_PROTOCOL_SUPPORTED,
    .SupportedUdpHeaderFields = NDIS_RECEIVE_FILTER_UDP_HEADER_DEST_PORT_SUPPORTED,
};

/* The other two interfaces are described by how they differ from VMQ. */
static NDIS_STATUS SetVmqAttributes(ADAPTER *Adapter)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES hardware = FilterCapabilities;
    NDIS_RECEIVE_FILTER_CAPABILITIES current = FilterCapabilities;
    NDIS_NIC_SWITCH_CAPABILITIES nicSwitch = {
        DEFAULT_HEADER(NDIS_NIC_SWITCH_CAPABILITIES_REVISION_2, NDIS_SIZEOF_NIC_SWITCH_CAPABILITIES_REVISION_2),
    };
    NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES attributes = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES,
               NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES_REVISION_3,
               NDIS_SIZEOF_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES_REVISION_3),
        .HardwareReceiveFilterCapabilities = &hardware,
        .CurrentReceiveFilterCapabilities = Adapter->VmqEnabled ? &current : NULL,
        .HardwareNicSwitchCapabilities = &nicSwitch,
        .CurrentNicSwitchCapabilities = Adapter->VmqEnabled ? &nicSwitch : NULL,
    };

    current.NumQueues = Adapter->VmQueueCount;
    if (!Adapter->VlanFiltering)
        current.SupportedMacHeaderFields &= ~NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED;
    AdvertiseSriov(Adapter, &attributes, &current, &nicSwitch);
    AdvertiseCoalescing(Adapter, &attributes, &current);
    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

NDIS_STATUS SetCapabilityAttributes(ADAPTER *Adapter)
{
    NDIS_STATUS status = SetGeneralAttributes(Adapter);

    if (status == NDIS_STATUS_SUCCESS)
        status = SetOffloadAttributes(Adapter);
    if (status == NDIS_STATUS_SUCCESS)
        status = SetVmqAttributes(Adapter);
    return status;
}
