/* 802.1Q, as *PriorityVLANTag and VlanID configure it. */
#ifndef EXAMPLE_VLAN_H
#define EXAMPLE_VLAN_H

#include "adapter.h"

#define MAX_VLAN_ID 4094u

/* Values of *PriorityVLANTag, which is a bit for each half of the tag. */
enum { TAG_PRIORITY = 1, TAG_VLAN, TAG_PRIORITY_AND_VLAN };

uint32_t vlan_mac_options(const ndc_adapter *adapter);

/* Whether a frame is on the adapter's VLAN. Without one, every frame is. */
bool vlan_is_own(const ndc_adapter *adapter, const parsed_frame *frame);

/* What the 802.1Q info holds of a tag. */
frame_tag vlan_reported_tag(const ndc_adapter *adapter, frame_tag tag);

#endif
