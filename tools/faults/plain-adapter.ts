// A fault for each rule of the basic interface.
import { after, ordinary, remove, replace, type Fault } from './fault.js';
import { beforeIndicating } from './places.js';

const VLAN_TEST = 'if (!vlan_is_own(adapter, frame))\n        return false;';

export const PLAIN_ADAPTER_FAULTS: readonly Fault[] = [
  ordinary(
    'configured-vlan-cut-to-a-byte',
    'VLAN-CONFIGURED',
    'the register for VlanID has 8 bits',
    replace('vlan.c', 'FRAME_MAC_VLAN_ID] == own', 'FRAME_MAC_VLAN_ID] == (uint8_t)own'),
  ),
  ordinary(
    'foreign-broadcast-admitted',
    'VLAN-FOREIGN-REJECTED',
    'a broadcast passes whatever its VLAN',
    replace('receive.c', '!vlan_is_own(adapter, frame)', 'type != FRAME_BROADCAST && !vlan_is_own(adapter, frame)'),
  ),
  ordinary(
    'vlan-filter-stays-on',
    'VLAN-PROMISCUOUS',
    'promiscuous mode leaves the VLAN filter on',
    after('receive.c', 'uint32_t wanted = adapter->packet_filter;')(VLAN_TEST),
  ),
  ordinary(
    'priority-tag-taken-for-vlan',
    'PRIORITY-TAG-ADMITTED',
    "the whole tag is compared with the adapter's VLAN, so one that has only a priority is foreign",
    replace(
      'vlan.c',
      'if (own == 0 || !is_on(adapter, TAG_VLAN))\n        return true;',
      'if (own == 0 || !is_on(adapter, TAG_VLAN)) return frame->outer.value[FRAME_MAC_VLAN_ID] != 0 || frame->outer.value[FRAME_MAC_PRIORITY] == 0;',
    ),
  ),
  ordinary(
    'tag-stays-while-tagging-is-off',
    'TAG-REMOVED',
    'at *PriorityVLANTag 0 the tag is left in the data',
    beforeIndicating(
      'if (adapter->keywords.priority_vlan_tag == 0) memcpy(adapter->indication, bytes, untagged_length = length);',
    ),
  ),
  ordinary(
    'configured-vlan-not-reported',
    'TAG-INFO-COPIED',
    'the 802.1Q info lacks the id of the configured VLAN',
    beforeIndicating('if (info.vlan_id == adapter->keywords.vlan_id) info.vlan_id = 0;'),
  ),
  ordinary(
    'tag-reported-while-tagging-is-off',
    'TAG-INFO-DISABLED',
    'the 802.1Q info is filled in whatever *PriorityVLANTag says',
    remove('indicate.c', 'tag = vlan_reported_tag(adapter, tag);'),
  ),
  ordinary(
    'vlan-option-alone',
    'MAC-OPTIONS-VLAN',
    'MacOptions have VLANs and no priorities',
    remove('vlan.c', ' | NDIS_MAC_OPTION_8021P_PRIORITY'),
  ),
  ordinary(
    'mac-options-constant',
    'MAC-OPTIONS-KEYWORD',
    'MacOptions do not follow *PriorityVLANTag',
    replace('vlan.c', 'if (is_on(adapter, TAG_VLAN))', 'if (true)'),
  ),
  ordinary(
    'vlan-id-unread',
    'VLAN-KEYWORD-READ',
    'VLANs are advertised, and VlanID is not read',
    replace('keywords.c', 'read_number(params, "VlanID", 0, MAX_VLAN_ID, 0)', '0'),
    replace('capabilities.c', '.vlan_id = adapter->keywords.vlan_id', '.vlan_id = NDC_KEYWORD_UNREAD'),
  ),
  ordinary(
    'permanent-address-overwritten',
    'ADDRESS-PERMANENT',
    'NetworkAddress is reported as the permanent address too',
    replace('capabilities.c', 'permanent = DEFAULT_ADDRESS', 'permanent = ADAPTER_ADDRESS'),
  ),
  ordinary(
    'jumbo-limit-only-reported',
    'FRAME-OVER-TOTAL-SIZE',
    '*JumboPacket lowers the sizes that are reported, and the device takes jumbo frames all the same',
    replace('receive.c', '> adapter->keywords.packet_size', '> LARGEST_PACKET'),
  ),
  ordinary(
    'filter-accepted-while-off',
    'FILTER-REQUESTS-REFUSED',
    'a filter is accepted although none is advertised',
    replace(
      'request.c',
      '&& is_about_filters(handler)',
      '&& is_about_filters(handler) && handler->handle != oid_set_filter',
    ),
  ),
];
