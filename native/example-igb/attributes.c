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

/* A driver that claims VLANs has to claim priorities too. */
static ULONG MacOptions(const ADAPTER *Adapter)
{
    ULONG options = NDIS_MAC_OPTION_NO_LOOPBACK | NDIS_MAC_OPTION_TRANSFERS_NOT_PEND;

    if (Adapter->PriorityEnabled)
        options |= NDIS_MAC_OPTION_8021P_PRIORITY;
    if (Adapter->VlanEnabled)
        options |= NDIS_MAC_OPTION_8021P_PRIORITY | NDIS_MAC_OPTION_8021Q_VLAN;
    return options;
}

static NDIS_STATUS SetGeneralAttributes(ADAPTER *Adapter)
{
    NDIS_PM_CAPABILITIES noWakeUp = {
        DEFAULT_HEADER(NDIS_PM_CAPABILITIES_REVISION_2, NDIS_SIZEOF_NDIS_PM_CAPABILITIES_REVISION_2),
    };
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES attributes = {
        HEADER(NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES,
               NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2,
               NDIS_SIZEOF_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES_REVISION_2),
        .MediaType = NdisMedium802_3,
        .PhysicalMediumType = NdisPhysicalMedium802_3,
        .MtuSize = Adapter->FrameLength - ETHERNET_HEADER_LENGTH,
        .MaxXmitLinkSpeed = 1000 * MEGABIT,
        .XmitLinkSpeed = NDIS_LINK_SPEED_UNKNOWN,
        .MaxRcvLinkSpeed = 1000 * MEGABIT,
        .RcvLinkSpeed = NDIS_LINK_SPEED_UNKNOWN,
        .MediaConnectState = MediaConnectStateUnknown,
        .MediaDuplexState = MediaDuplexStateUnknown,
        .LookaheadSize = Adapter->FrameLength - ETHERNET_HEADER_LENGTH,
        .MacOptions = MacOptions(Adapter),
        .SupportedPacketFilters = PACKET_FILTERS,
        .MaxMulticastListSize = MAX_MULTICAST,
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

    NdisMoveMemory(attributes.PermanentMacAddress, Adapter->PermanentAddress, ETH_LENGTH_OF_ADDRESS);
    NdisMoveMemory(attributes.CurrentMacAddress, Adapter->Address, ETH_LENGTH_OF_ADDRESS);
    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

static NDIS_STATUS SetVmqAttributes(ADAPTER *Adapter)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES hardware = {
        DEFAULT_HEADER(NDIS_RECEIVE_FILTER_CAPABILITIES_REVISION_2, NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_2),
        .EnabledFilterTypes = NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED,
        .EnabledQueueTypes = NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED,
        .NumQueues = NIC_POOLS - 1, /* one pool is the default queue */
        .SupportedQueueProperties = NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED | NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED |
                                    NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED |
                                    NDIS_RECEIVE_FILTER_INTERRUPT_VECTOR_COALESCING_SUPPORTED,
        .SupportedFilterTests = NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_EQUAL_SUPPORTED,
        .SupportedHeaders = NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED,
        .SupportedMacHeaderFields =
            NDIS_RECEIVE_FILTER_MAC_HEADER_DEST_ADDR_SUPPORTED | NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED,
        .MaxMacHeaderFilters = MAX_FILTERS,
    };
    NDIS_RECEIVE_FILTER_CAPABILITIES current = hardware;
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

    if (!Adapter->VlanFiltering)
        current.SupportedMacHeaderFields &= ~NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED;
    return NdisMSetMiniportAttributes(Adapter->Handle, (PNDIS_MINIPORT_ADAPTER_ATTRIBUTES)&attributes);
}

NDIS_STATUS SetCapabilityAttributes(ADAPTER *Adapter)
{
    NDIS_STATUS status = SetGeneralAttributes(Adapter);

    return status == NDIS_STATUS_SUCCESS ? SetVmqAttributes(Adapter) : status;
}
