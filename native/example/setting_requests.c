/* Settings of the whole adapter: packet filter, multicast list, frame size, NVGRE offload and power. */
#include "coalescing.h"
#include "life.h"
#include "offload.h"
#include "request.h"

#define SUPPORTED_PACKET_TYPES                                                                 \
    (NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_MULTICAST | NDIS_PACKET_TYPE_ALL_MULTICAST | \
     NDIS_PACKET_TYPE_BROADCAST | NDIS_PACKET_TYPE_PROMISCUOUS)

NDIS_STATUS oid_packet_filter(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t packet_filter;
    NDIS_STATUS status = request_read(request, &packet_filter, sizeof packet_filter);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (packet_filter & ~SUPPORTED_PACKET_TYPES)
        return NDIS_STATUS_NOT_SUPPORTED;
    adapter->packet_filter = packet_filter;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_multicast_list(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t count = request->input_length / FRAME_ADDRESS_LENGTH;

    if (request->input_length > MAX_MULTICAST_ADDRESSES * FRAME_ADDRESS_LENGTH)
        return NDIS_STATUS_MULTICAST_FULL;
    if (request->input_length % FRAME_ADDRESS_LENGTH != 0)
        return request_too_short(request, (count + 1) * FRAME_ADDRESS_LENGTH);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *address = request->buffer + i * FRAME_ADDRESS_LENGTH;

        adapter->multicast_list[i] = frame_field_value(FRAME_MAC_DESTINATION, address);
    }
    adapter->multicast_count = count;
    request->bytes_read = request->input_length;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_total_size(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t size = adapter->keywords.packet_size;

    if (request->output_length < sizeof size)
        return request_too_short(request, sizeof size);
    memcpy(request->buffer, &size, sizeof size);
    request->bytes_written = sizeof size;
    return NDIS_STATUS_SUCCESS;
}

/* Encapsulation is the only offload here. A whole miniport also applies the other members. */
NDIS_STATUS oid_offload_parameters(ndc_adapter *adapter, ndc_request *request)
{
    if (!adapter_supports_nvgre(adapter))
        return NDIS_STATUS_NOT_SUPPORTED;

    NDIS_OFFLOAD_PARAMETERS params;
    NDIS_STATUS status = request_read_object(request, &params, NDIS_OFFLOAD_PARAMETERS_REVISION_3,
                                             NDIS_SIZEOF_OFFLOAD_PARAMETERS_REVISION_3);
    if (status != NDIS_STATUS_SUCCESS)
        return status;

    uint8_t change = params.EncapsulatedPacketTaskOffload;
    if (change == NDIS_OFFLOAD_SET_ON && params.EncapsulationTypes == NDIS_ENCAPSULATION_TYPE_GRE_MAC)
        adapter->nvgre_enabled = true;
    else if (change == NDIS_OFFLOAD_SET_OFF)
        adapter->nvgre_enabled = false;
    else if (offload_enables_vxlan(&params))
        adapter->nvgre_enabled = (params.EncapsulationTypes & NDIS_ENCAPSULATION_TYPE_GRE_MAC) != 0;
    else if (change != NDIS_OFFLOAD_SET_NO_CHANGE)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (change)
        adapter->vxlan_on = offload_enables_vxlan(&params);
    offload_report(adapter);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS oid_set_power(ndc_adapter *adapter, ndc_request *request)
{
    uint32_t state;
    NDIS_STATUS status = request_read(request, &state, sizeof state);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (state < NdisDeviceStateD0 || state > NdisDeviceStateD3)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (adapter->low_power && state == NdisDeviceStateD0)
        coalescing_restart(adapter);
    adapter->low_power = state != NdisDeviceStateD0;
    life_report_link(adapter);
    return NDIS_STATUS_SUCCESS;
}
