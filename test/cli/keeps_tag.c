/* Stands in for the example's indicate.c: reports the tag but leaves it in the data, and can print hostile text. */
#include <stdio.h>
#include <stdlib.h>

#include "indicate.h"

void indicate_frame(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length, uint32_t queue_id, uint32_t vport_id)
{
    ndc_receive_info info = {0};
    frame_tag tag;

    if (getenv("KEEPS_TAG_NOISY") != NULL)
        fputs("]]> \033[31m<red>\001 ]]> \377\n", stderr);
    frame_remove_tag(bytes, length, adapter->indication, &tag);
    info.queue_id = queue_id;
    info.vport_id = vport_id;
    info.vlan_id = tag.vlan_id;
    info.priority = tag.priority;
    ndc_indicate_receive(adapter->events, &info, bytes, length);
}

void indicate_on_default(ndc_adapter *adapter, const uint8_t *bytes, uint32_t length)
{
    indicate_frame(adapter, bytes, length, NDIS_DEFAULT_RECEIVE_QUEUE_ID, NDIS_DEFAULT_VPORT_ID);
}
