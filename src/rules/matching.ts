import { CAPABILITIES_PAGE, FIELD_PAGE, FILTER_PAGE, guide, must, page, rule } from './rule.js';

/** How a filter and its tests match a frame. */
export const MATCHING_RULES = {
  'FILTER-MATCH': must(
    'both',
    guide('setting-a-vmq-filter'),
    'Handling the Filter on a Receive Queue',
    "a frame that passes every test of a filter goes to that filter's queue or VPort, whatever its untested fields hold",
  ),
  'FILTER-AND': must(
    'both',
    guide('setting-a-vmq-filter'),
    'Handling the Filter on a Receive Queue',
    'a filter matches only if every one of its tests passes',
  ),
  'FILTER-OR': must(
    'both',
    guide('setting-a-vmq-filter'),
    'Handling the Filter on a Receive Queue',
    'any one of the filters on a queue or VPort is enough to bring a frame there',
  ),
  'TEST-EQUAL': must(
    'both',
    page('ddi/ntddndis/ne-ntddndis-_ndis_receive_filter_test'),
    'Constants: NdisReceiveFilterTestEqual',
    'an Equal test passes only if the whole field equals FieldValue',
  ),
  'TEST-MASK-EQUAL': must(
    'both',
    FIELD_PAGE,
    'Members: ResultValue',
    'a MaskEqual test passes exactly when the field ANDed with FieldValue equals ResultValue',
  ),
  'TEST-NOT-EQUAL': must(
    '6.30',
    page('ddi/ntddndis/ne-ntddndis-_ndis_receive_filter_test'),
    'Constants: NdisReceiveFilterTestNotEqual',
    'a NotEqual test passes exactly when the field differs from FieldValue',
  ),
  'BYTE-ORDER': must('both', FIELD_PAGE, 'Remarks', 'multibyte field and result values are big-endian'),
  'VLAN-ID-BYTE-ORDER': must(
    'both',
    FIELD_PAGE,
    'Remarks',
    'the VLAN id in a test is big-endian, like every multibyte value',
  ),
  'VALUE-UNUSED-BYTES': rule(
    'should',
    'both',
    FIELD_PAGE,
    "bytes of a value beyond the field's width are ignored, and so is ResultValue outside MaskEqual",
  ),
  'FIELD-ARRAY-LAYOUT': must(
    'both',
    FILTER_PAGE,
    'Members: FieldParametersArrayOffset',
    "the tests are found through the array's offset and element size, not assumed to follow the structure",
  ),
  'FIELD-MAC-SOURCE': must(
    'both',
    CAPABILITIES_PAGE,
    'Members: SupportedMacHeaderFields',
    "mac.source is the frame's source address",
  ),
  'FIELD-MAC-PROTOCOL': must(
    'both',
    CAPABILITIES_PAGE,
    'Members: SupportedMacHeaderFields',
    'mac.protocol is the EtherType, read behind one 0x8100 tag if there is one',
  ),
  'FIELD-VLAN-ID': must(
    'both',
    guide('setting-a-vmq-filter'),
    'Setting a Filter on a Receive Queue',
    'mac.vlanId is the 12-bit id of the outer 0x8100 tag; a nonzero id matches no untagged or priority-tagged frame',
  ),
  'FIELD-PRIORITY': must(
    'both',
    page('ddi/ntddndis/ne-ntddndis-_ndis_mac_header_field'),
    'Constants: NdisMacHeaderFieldPriority',
    'mac.priority is the 3-bit priority of the outer 0x8100 tag',
  ),
  'FIELD-PACKET-TYPE': must(
    '6.30',
    page('ddi/ntddndis/ne-ntddndis-_ndis_mac_packet_type'),
    'NDIS_MAC_PACKET_TYPE enumeration',
    'mac.packetType is unicast, multicast or broadcast by destination, and broadcast is not multicast',
  ),
  'FIELD-ARP': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedARPHeaderFields',
    'arp.operation, arp.spa and arp.tpa are those fields of an ARP header',
  ),
  'FIELD-IPV4-PROTOCOL': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedIPv4HeaderFields',
    'ipv4.protocol is the Protocol of an IPv4 header, never of an IPv6 one',
  ),
  'FIELD-IPV6-PROTOCOL': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedIPv6HeaderFields',
    'ipv6.protocol is the Next Header of an IPv6 header, never of an IPv4 one',
  ),
  'FIELD-UDP-PORT': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedUdpHeaderFields',
    'udp.destinationPort is the destination port of a UDP header over IPv4 or IPv6, and never bytes that merely lie where it would',
  ),
  'HEADER-ABSENT': must(
    'both',
    FIELD_PAGE,
    'Members: FieldValue',
    'Equal and MaskEqual do not pass on a frame that lacks the tested header; a later fragment has no UDP header',
  ),
  'FRAME-END': must('both', FIELD_PAGE, 'Members: FieldValue', 'no test passes on bytes past the end of the frame'),
};
