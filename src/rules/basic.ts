import { guide, must, reference, rule } from './rule.js';

const MAC_OPTIONS = guide('oid-gen-mac-options');
const KEYWORDS = guide('enumeration-keywords');

export const BASIC_RULES = {
  'VLAN-CONFIGURED': must(
    'both',
    MAC_OPTIONS,
    'Remarks: NDIS_MAC_OPTION_8021Q_VLAN',
    'with a VlanID, the frames of that VLAN are indicated as the packet filter asks',
  ),
  'VLAN-FOREIGN-REJECTED': must(
    'both',
    MAC_OPTIONS,
    'Remarks: NDIS_MAC_OPTION_8021Q_VLAN',
    'a driver that advertises VLANs and has read a VlanID indicates no frame of another VLAN, unless it is promiscuous',
  ),
  'VLAN-PROMISCUOUS': must(
    'both',
    guide('oid-gen-current-packet-filter'),
    'Remarks: NDIS_PACKET_TYPE_PROMISCUOUS',
    'in promiscuous mode the frames of every VLAN are indicated, whatever the keywords say',
  ),
  'PRIORITY-TAG-ADMITTED': must(
    'both',
    MAC_OPTIONS,
    'Remarks: NDIS_MAC_OPTION_8021P_PRIORITY',
    'with priorities advertised and no VlanID, a frame whose tag has VLAN id 0 is indicated as an untagged one would be',
  ),
  'TAG-REMOVED': rule(
    'should',
    'both',
    KEYWORDS,
    'without receive filters, the 802.1Q header is taken out of every frame, whatever *PriorityVLANTag says',
  ),
  'TAG-INFO-COPIED': rule('should', 'both', KEYWORDS, 'the 802.1Q info also has the id of the configured VLAN'),
  'TAG-INFO-DISABLED': rule('should', 'both', KEYWORDS, 'with *PriorityVLANTag at 0, a frame has no 802.1Q info'),
  'MAC-OPTIONS-VLAN': must(
    'both',
    MAC_OPTIONS,
    'Remarks',
    'MacOptions that advertise VLANs also advertise priorities, unless *PriorityVLANTag turns one of the two off',
  ),
  'MAC-OPTIONS-KEYWORD': rule(
    'should',
    'both',
    KEYWORDS,
    'MacOptions follow *PriorityVLANTag: neither option at 0, VLANs at 2, and otherwise priorities, which the page on MacOptions asks of every driver',
  ),
  'VLAN-KEYWORD-READ': rule('should', 'both', MAC_OPTIONS, 'a driver that advertises VLANs reads the keyword VlanID'),
  'ADDRESS-PERMANENT': rule(
    'should',
    'both',
    guide('oid-802-3-permanent-address'),
    'the permanent address is a unicast one, and NetworkAddress does not change it',
  ),
  'FRAME-OVER-TOTAL-SIZE': must(
    'both',
    guide('oid-gen-maximum-total-size'),
    'Remarks',
    'no indication is longer than OID_GEN_MAXIMUM_TOTAL_SIZE and the MTU allow, but for a tag in its data',
  ),
  'FILTER-REQUESTS-REFUSED': rule(
    'should',
    'both',
    reference('nc-ndis-miniport_oid_request'),
    'a driver that advertises no receive filters fails the requests for queues and filters',
  ),
};
