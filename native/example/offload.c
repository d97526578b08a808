#include "offload.h"

#include "vxlan.h"

#define MAX_HEADER_SIZE 256u
#define ANY_IP_VERSION \
    (NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV4 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV4 | \
     NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV6 | NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV6)

bool offload_enables_vxlan(const NDIS_OFFLOAD_PARAMETERS *params)
{
    return EXAMPLE_NDIS_650 && params->EncapsulatedPacketTaskOffload == NDIS_OFFLOAD_SET_ON &&
           (params->EncapsulationTypes & ~NDIS_ENCAPSULATION_TYPE_GRE_MAC) == NDIS_ENCAPSULATION_TYPE_VXLAN;
}

void offload_report(ndc_adapter *adapter)
{
    NDIS_OFFLOAD current = {.Header = {NDIS_OBJECT_TYPE_OFFLOAD, 3, NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_3}};

    if (EXAMPLE_NDIS_650)
        current.Header = (NDIS_OBJECT_HEADER){NDIS_OBJECT_TYPE_OFFLOAD, 4, NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_4};
    if (adapter->nvgre_enabled) {
        current.EncapsulatedPacketTaskOffloadGre.Supported = ENCAPSULATION_VMQ_SUPPORTED(ANY_IP_VERSION);
        current.EncapsulatedPacketTaskOffloadGre.MaxHeaderSizeSupported = MAX_HEADER_SIZE;
        current.EncapsulationTypes |= NDIS_ENCAPSULATION_TYPE_GRE_MAC;
    }
    if (adapter->vxlan_on) {
        current.EncapsulatedPacketTaskOffloadVxlan.Supported = ENCAPSULATION_VMQ_SUPPORTED(ANY_IP_VERSION);
        current.EncapsulatedPacketTaskOffloadVxlan.MaxHeaderSizeSupported = MAX_HEADER_SIZE;
        current.EncapsulatedPacketTaskOffloadVxlan.VxlanUDPPortNumber = VXLAN_PORT;
        current.EncapsulationTypes |= NDIS_ENCAPSULATION_TYPE_VXLAN;
    }
    ndc_indicate_status(adapter->events, NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG, &current, current.Header.Size);
}

uint32_t offload_copy_vxlan_info(const ndc_adapter *adapter, void *buffer)
{
    ndc_vxlan_info info = {ANY_IP_VERSION, VXLAN_PORT};

    if (!EXAMPLE_NDIS_650 || !adapter_supports_nvgre(adapter))
        return 0;
    memcpy(buffer, &info, sizeof info);
    return sizeof info;
}
