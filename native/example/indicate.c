#include "indicate.h"

#include "ring.h"
#include "vlan.h"

/* Some filters demand that the tag moves to the 802.1Q info and none forbids it, so it always does. */
void indicate_frame(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, uint32_t queue_id, uint32_t vport_id)
{
    ndc_receive_info info = {0}; /* INDICATION-FILTER-ID: the filter id stays zero */
    frame_tag tag;
    uint32_t untagged_length = frame_remove_tag(bytes, length, adapter->indication, &tag);

    if (adapter->life.paused || !ring_take_buffer(adapter, queue_id | vport_id))
        return;
    tag = vlan_reported_tag(adapter, tag);
    info.queue_id = queue_id;
    info.vport_id = vport_id;
    info.vlan_id = tag.vlan_id;
    info.priority = tag.priority;
    ndc_indicate_receive(adapter->events, &info, adapter->indication, untagged_length);
}

void indicate_on_default(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length)
{
    indicate_frame(adapter, bytes, length, NDIS_DEFAULT_RECEIVE_QUEUE_ID, NDIS_DEFAULT_VPORT_ID);
}
