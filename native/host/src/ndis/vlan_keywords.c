/* Which of the 802.1Q keywords the driver reads, and what it gets. It is judged by those values, whoever set them. */
#include "nh_ndis.h"

ULONG nh_priority_vlan_tag_read = NDC_KEYWORD_UNREAD, nh_vlan_id_read = NDC_KEYWORD_UNREAD;

void nh_notice_value(const nh_value *value, ULONG base)
{
    /* The adapter under test has started by then, and the second one has values of its own. */
    if (nh_ndis.peer.installed)
        return;
    if (nh_same_name(value->name, "*PriorityVLANTag"))
        nh_priority_vlan_tag_read = nh_value_integer(value, base);
    else if (nh_same_name(value->name, "VlanID"))
        nh_vlan_id_read = nh_value_integer(value, base);
}
