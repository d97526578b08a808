#include "vlan.h"

static bool is_on(const ndc_adapter *adapter, uint32_t half)
{
    return (adapter->keywords.priority_vlan_tag & half) != 0;
}

/* The VLAN option may not be advertised without the other. */
uint32_t vlan_mac_options(const ndc_adapter *adapter)
{
    if (is_on(adapter, TAG_VLAN))
        return NDIS_MAC_OPTION_8021Q_VLAN | NDIS_MAC_OPTION_8021P_PRIORITY;
    return is_on(adapter, TAG_PRIORITY) ? NDIS_MAC_OPTION_8021P_PRIORITY : 0;
}

bool vlan_is_own(const ndc_adapter *adapter, const parsed_frame *frame)
{
    uint32_t own = adapter->keywords.vlan_id;

    if (own == 0 || !is_on(adapter, TAG_VLAN))
        return true;
    return frame->outer.value[FRAME_MAC_VLAN_ID] == own;
}

frame_tag vlan_reported_tag(const ndc_adapter *adapter, frame_tag tag)
{
    if (!is_on(adapter, TAG_VLAN))
        tag.vlan_id = 0;
    if (!is_on(adapter, TAG_PRIORITY))
        tag.priority = 0;
    return tag;
}
