/* Where a frame from the wire goes. */
#include "coalescing.h"
#include "indicate.h"
#include "vlan.h"
#include "vxlan.h"

static bool in_multicast_list(const ndc_adapter *adapter, uint64_t address)
{
    for (uint32_t i = 0; i < adapter->multicast_count; i++) {
        if (adapter->multicast_list[i] == address)
            return true;
    }
    return false;
}

static bool packet_filter_admits(const ndc_adapter *adapter, const parsed_frame *frame)
{
    uint32_t wanted = adapter->packet_filter;
    uint64_t destination = frame->outer.value[FRAME_MAC_DESTINATION];
    uint64_t type = frame->outer.value[FRAME_MAC_PACKET_TYPE];

    if (wanted & NDIS_PACKET_TYPE_PROMISCUOUS)
        return true;
    if (!vlan_is_own(adapter, frame))
        return false;
    if (type == FRAME_UNICAST)
        return (wanted & NDIS_PACKET_TYPE_DIRECTED) && destination == ADAPTER_ADDRESS;
    if (type == FRAME_BROADCAST)
        return (wanted & NDIS_PACKET_TYPE_BROADCAST) != 0;
    if (wanted & NDIS_PACKET_TYPE_ALL_MULTICAST)
        return true;
    return (wanted & NDIS_PACKET_TYPE_MULTICAST) && in_multicast_list(adapter, destination);
}

static bool target_ready(const ndc_adapter *adapter, const receive_filter *filter)
{
    return adapter->queues[filter->queue_id] == TARGET_READY && adapter->vports[filter->vport_id] == TARGET_READY;
}

/* The first filter that matches takes the frame, unless its queue or VPort is not ready for it. */
static void steer(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, const parsed_frame *frame)
{
    for (uint32_t i = 0; i < FILTER_SLOTS; i++) {
        const receive_filter *filter = &adapter->filters.slots[i];

        if (filter_matches(filter, frame) && target_ready(adapter, filter)) {
            indicate_frame(adapter, bytes, length, filter->queue_id, filter->vport_id);
            return;
        }
    }
    if (adapter_has_default_vport(adapter) && packet_filter_admits(adapter, frame))
        indicate_on_default(adapter, bytes, length);
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length)
{
    parsed_frame frame;

    if (adapter->low_power || length > MAX_FRAME_LENGTH)
        return;
    if (!frame_parse(bytes, length, adapter->nvgre_enabled, &frame))
        return;
    if (frame_untagged_length(bytes, length) > adapter->keywords.packet_size)
        return;
    if (adapter->life.paused)
        return;
    if (adapter->vxlan_on)
        vxlan_parse(bytes, length, &frame);

    /* A VMQ filter asks for frames. A coalescing filter only delays what the packet filter asks for. */
    if (adapter->interface_kind != NDC_INTERFACE_COALESCING)
        steer(adapter, bytes, length, &frame);
    else if (packet_filter_admits(adapter, &frame))
        coalescing_receive(adapter, bytes, length, &frame);
}
