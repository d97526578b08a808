/* What a driver says about an adapter, in attributes and in status indications. */
#include "nh_ndis.h"

/* Members that the driver's revision lacks read as zero. */
static void copy_versioned(void *to, size_t room, const void *from)
{
    const NDIS_OBJECT_HEADER *header = from;

    memset(to, 0, room);
    if (header)
        memcpy(to, from, min(max(header->Size, sizeof *header), room));
}

#define COPY(to, from) copy_versioned(&(to), sizeof(to), from)

static uint32_t interfaces_in(const NDIS_RECEIVE_FILTER_CAPABILITIES *given)
{
    NDIS_RECEIVE_FILTER_CAPABILITIES capabilities;
    uint32_t interfaces = 0;

    COPY(capabilities, given);
    /* Not VM_QUEUE_SUPPORTED, which SR-IOV demands too. */
    if (capabilities.EnabledQueueTypes & NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED || capabilities.NumQueues > 0)
        interfaces |= 1u << NDC_INTERFACE_VMQ;
    if (capabilities.SupportedQueueProperties & NDIS_RECEIVE_FILTER_PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE ||
        capabilities.EnabledFilterTypes & NDIS_RECEIVE_FILTER_PACKET_COALESCING_FILTERS_ENABLED)
        interfaces |= 1u << NDC_INTERFACE_COALESCING;
    return interfaces;
}

static void set_hardware_assist(nh_adapter *adapter, const void *given)
{
    NDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES assist;

    COPY(assist, given);
    /* A driver may set these in several calls, each with the members of one feature. */
    if (assist.CurrentReceiveFilterCapabilities)
        COPY(adapter->filter_capabilities, assist.CurrentReceiveFilterCapabilities);
    if (assist.CurrentNicSwitchCapabilities)
        COPY(adapter->switch_capabilities, assist.CurrentNicSwitchCapabilities);
    if (assist.CurrentSriovCapabilities)
        COPY(adapter->sriov_capabilities, assist.CurrentSriovCapabilities);
    if (assist.HardwareReceiveFilterCapabilities)
        COPY(adapter->hardware_filter_capabilities, assist.HardwareReceiveFilterCapabilities);
    if (assist.HardwareNicSwitchCapabilities)
        COPY(adapter->hardware_switch_capabilities, assist.HardwareNicSwitchCapabilities);
    if (assist.HardwareSriovCapabilities)
        COPY(adapter->hardware_sriov_capabilities, assist.HardwareSriovCapabilities);
    adapter->interfaces |= interfaces_in(assist.HardwareReceiveFilterCapabilities);
    adapter->interfaces |= interfaces_in(assist.CurrentReceiveFilterCapabilities);
    if (adapter->hardware_sriov_capabilities.SriovCapabilities & NDIS_SRIOV_CAPS_PF_MINIPORT)
        adapter->interfaces |= 1u << NDC_INTERFACE_SRIOV;
    if (assist.HDSplitAttributes)
        assist.HDSplitAttributes->HDSplitFlags = 0;
}

bool nh_describes_hardware(const nh_adapter *adapter, uint32_t interface_kind)
{
    return interface_kind == NDC_INTERFACE_SRIOV ? adapter->hardware_sriov_capabilities.Header.Size
                                                 : adapter->hardware_filter_capabilities.Header.Size;
}

static const char *name_of(NDIS_MEDIUM medium)
{
    switch (medium) {
    case NdisMediumIP:
    case NdisMediumTunnel:
        return "a tunnel that carries bare IP packets";
    case NdisMediumNative802_11:
        return "Wi-Fi";
    case NdisMediumWirelessWan:
        return "mobile broadband";
    case NdisMediumWan:
    case NdisMediumCoWan:
        return "a WAN link";
    case NdisMediumInfiniBand:
        return "InfiniBand";
    default:
        return "of another medium";
    }
}

static void set_general(nh_adapter *adapter, const void *given)
{
    NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *general = &adapter->general;

    COPY(*general, given);
    if (general->MediaType != NdisMedium802_3)
        nh_limit("the NDIS host runs only Ethernet adapters, and this one is %s (NDIS_MEDIUM %d)",
                 name_of(general->MediaType), general->MediaType);
    adapter->link_down = general->MediaConnectState != MediaConnectStateConnected;
    COPY(adapter->scaling, general->RecvScaleCapabilities);
    if (general->SupportedOidList)
        adapter->supported_oids = memcpy(nh_new(KIND_HOST, general->SupportedOidListLength), general->SupportedOidList,
                                         general->SupportedOidListLength);
}

/* From NDIS 6.50 one filter flag serves VXLAN too, but each encapsulation still has capabilities of its own. */
static void set_offload(nh_adapter *adapter, const NDIS_OFFLOAD *hardware)
{
    NDIS_OFFLOAD offload;
    const NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_V2 *vxlan = &offload.EncapsulatedPacketTaskOffloadVxlan;

    COPY(offload, hardware);
    adapter->nvgre_vmq = offload.EncapsulatedPacketTaskOffloadGre.VmqSupported;
    adapter->vxlan =
        (ndc_vxlan_info){vxlan->VmqSupported, vxlan->EncapsulationProtocolInfo.VxlanInfo.VxlanUDPPortNumber};
}

NDIS_STATUS NTAPI NdisMSetMiniportAttributes(NDIS_HANDLE Adapter, PNDIS_MINIPORT_ADAPTER_ATTRIBUTES Attributes)
{
    nh_adapter *adapter = nh_adapter_of(Adapter);
    /* The driver passes one member of the union, which may be shorter than the union. */
    const void *given = Attributes;

    switch (((const NDIS_OBJECT_HEADER *)given)->Type) {
    case NDIS_OBJECT_TYPE_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES:
        adapter->add_device_context =
            ((const NDIS_MINIPORT_ADD_DEVICE_REGISTRATION_ATTRIBUTES *)given)->MiniportAddDeviceContext;
        break;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_REGISTRATION_ATTRIBUTES:
        COPY(adapter->registration, given);
        adapter->context = adapter->registration.MiniportAdapterContext;
        adapter->is_hardware = adapter->registration.AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_HARDWARE_DEVICE;
        if (adapter->is_hardware)
            nh_note("hardware", "it registers as a hardware device");
        break;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES:
        set_general(adapter, given);
        break;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES:
        set_offload(adapter, ((const NDIS_MINIPORT_ADAPTER_OFFLOAD_ATTRIBUTES *)given)->HardwareOffloadCapabilities);
        break;
    case NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES:
        set_hardware_assist(adapter, given);
        break;
    default:
        /* Those of RDMA, PacketDirect and the like offer what the host never asks for. */
        break;
    }
    return NDIS_STATUS_SUCCESS;
}

VOID NTAPI NdisMIndicateStatusEx(NDIS_HANDLE Adapter, PNDIS_STATUS_INDICATION Indication)
{
    nh_adapter *adapter = nh_adapter_of(Adapter);
    const void *buffer = Indication->StatusBuffer;
    ULONG length = buffer ? Indication->StatusBufferSize : 0;
    NDIS_STATUS code = Indication->StatusCode;

    nh_require_at_most(DISPATCH_LEVEL, __func__);
    if (code == NDIS_STATUS_LINK_STATE && length >= RTL_SIZEOF_THROUGH_FIELD(NDIS_LINK_STATE, MediaConnectState))
        adapter->link_down = ((const NDIS_LINK_STATE *)buffer)->MediaConnectState != MediaConnectStateConnected;
    if (code == NDIS_STATUS_RECEIVE_FILTER_CURRENT_CAPABILITIES && length)
        COPY(adapter->filter_capabilities, buffer);
    if (code == NDIS_STATUS_NIC_SWITCH_CURRENT_CAPABILITIES && length)
        COPY(adapter->switch_capabilities, buffer);
    if (code == NDIS_STATUS_RECEIVE_FILTER_HARDWARE_CAPABILITIES && length)
        COPY(adapter->hardware_filter_capabilities, buffer);
    if (code == NDIS_STATUS_NIC_SWITCH_HARDWARE_CAPABILITIES && length)
        COPY(adapter->hardware_switch_capabilities, buffer);
    if (adapter == &nh_ndis.tested && nh.events)
        ndc_indicate_status(nh.events, (ndc_status)code, buffer, length);
}

static uint32_t hand_over(void *buffer, uint32_t capacity, const void *from, size_t length)
{
    memcpy(buffer, from, min(length, capacity));
    return (uint32_t)min(length, capacity);
}

#define HAND_OVER(capabilities) \
    hand_over(buffer, capacity, &(capabilities), min((capabilities).Header.Size, sizeof(capabilities)))

static uint32_t hand_over_basic(void *buffer, uint32_t capacity, const nh_adapter *adapter)
{
    ndc_basic_info info = {
        .mac_options = adapter->general.MacOptions,
        .priority_vlan_tag = nh_priority_vlan_tag_read,
        .vlan_id = nh_vlan_id_read,
    };

    memcpy(info.permanent_address, adapter->general.PermanentMacAddress, sizeof info.permanent_address);
    return hand_over(buffer, capacity, &info, sizeof info);
}

uint32_t nh_capabilities(uint32_t kind, void *buffer, uint32_t capacity)
{
    const nh_adapter *adapter = &nh_ndis.tested;
    ndc_adapter_info info = {
        .max_multicast_list_size = adapter->general.MaxMulticastListSize,
        .nvgre_vmq_supported = adapter->nvgre_vmq,
        .num_vfs = nh_vf_count(adapter),
    };
    uint32_t version = nh_registered_version();

    memcpy(info.mac_address, adapter->general.CurrentMacAddress, sizeof info.mac_address);
    switch (kind) {
    case NDC_CAPS_RECEIVE_FILTER:
        return HAND_OVER(adapter->filter_capabilities);
    case NDC_CAPS_NIC_SWITCH:
        return HAND_OVER(adapter->switch_capabilities);
    case NDC_CAPS_ADAPTER:
        return hand_over(buffer, capacity, &info, sizeof info);
    case NDC_CAPS_PACKET_FILTERS:
        return hand_over(buffer, capacity, &adapter->general.SupportedPacketFilters, sizeof(ULONG));
    case NDC_CAPS_NDIS_VERSION:
        return hand_over(buffer, capacity, &version, sizeof version);
    case NDC_CAPS_MTU:
        return hand_over(buffer, capacity, &adapter->general.MtuSize, sizeof(ULONG));
    case NDC_CAPS_HARDWARE_RECEIVE_FILTER:
        /* All zeros if the driver gave none, which is its own fault and no want of a feature. */
        return hand_over(buffer, capacity, &adapter->hardware_filter_capabilities,
                         sizeof adapter->hardware_filter_capabilities);
    case NDC_CAPS_HARDWARE_NIC_SWITCH:
        return hand_over(buffer, capacity, &adapter->hardware_switch_capabilities,
                         sizeof adapter->hardware_switch_capabilities);
    case NDC_CAPS_SRIOV:
        return HAND_OVER(adapter->sriov_capabilities);
    case NDC_CAPS_VXLAN:
        return version >= NDIS_650 ? hand_over(buffer, capacity, &adapter->vxlan, sizeof adapter->vxlan) : 0;
    case NDC_CAPS_BASIC:
        return hand_over_basic(buffer, capacity, adapter);
    default:
        return 0;
    }
}
