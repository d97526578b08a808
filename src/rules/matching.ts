import { CAPABILITIES_PAGE, FIELD_PAGE, FILTER_PAGE, guide, rule } from './rule.js';

/** How a filter and its tests match a frame. */
export const MATCHING_RULES = {
  'FILTER-MATCH': rule(
    'must',
    'both',
    guide('setting-a-vmq-filter'),
    "a frame that passes every test of a filter goes to that filter's queue or VPort, whatever its untested fields hold",
  ),
  'FILTER-AND': rule('must', 'both', FILTER_PAGE, 'a filter matches only if every one of its tests passes'),
  'FILTER-OR': rule(
    'must',
    'both',
    guide('setting-a-vmq-filter'),
    'any one of the filters on a queue or VPort is enough to bring a frame there',
  ),
  'TEST-EQUAL': rule('must', 'both', FIELD_PAGE, 'an Equal test passes only if the whole field equals FieldValue'),
  'TEST-MASK-EQUAL': rule(
    'must',
    'both',
    FIELD_PAGE,
    'a MaskEqual test passes exactly when the field ANDed with FieldValue equals ResultValue',
  ),
  'TEST-NOT-EQUAL': rule(
    'must',
    '6.30',
    FIELD_PAGE,
    'a NotEqual test passes exactly when the field differs from FieldValue',
  ),
  'BYTE-ORDER': rule('must', 'both', FIELD_PAGE, 'multibyte field and result values are big-endian'),
  'VLAN-ID-BYTE-ORDER': rule(
    'must',
    'both',
    FIELD_PAGE,
    'the VLAN id in a test is big-endian, like every multibyte value',
  ),
  'VALUE-UNUSED-BYTES': rule(
    'should',
    'both',
    FIELD_PAGE,
    "bytes of a value beyond the field's width are ignored, and so is ResultValue outside MaskEqual",
  ),
  'FIELD-ARRAY-LAYOUT': rule(
    'must',
    'both',
    FILTER_PAGE,
    "the tests are found through the array's offset and element size, not assumed to follow the structure",
  ),
  'FIELD-MAC-SOURCE': rule('must', 'both', CAPABILITIES_PAGE, "mac.source is the frame's source address"),
  'FIELD-MAC-PROTOCOL': rule(
    'must',
    'both',
    CAPABILITIES_PAGE,
    'mac.protocol is the EtherType, read behind one 0x8100 tag if there is one',
  ),
  'FIELD-VLAN-ID': rule(
    'must',
    'both',
    FIELD_PAGE,
    'mac.vlanId is the 12-bit id of the outer 0x8100 tag; a nonzero id matches no untagged or priority-tagged frame',
  ),
  'FIELD-PRIORITY': rule(
    'must',
    'both',
    CAPABILITIES_PAGE,
    'mac.priority is the 3-bit priority of the outer 0x8100 tag',
  ),
  'FIELD-PACKET-TYPE': rule(
    'must',
    '6.30',
    FIELD_PAGE,
    'mac.packetType is unicast, multicast or broadcast by destination, and broadcast is not multicast',
  ),
  'FIELD-ARP': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'arp.operation, arp.spa and arp.tpa are those fields of an ARP header',
  ),
  'FIELD-IPV4-PROTOCOL': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'ipv4.protocol is the Protocol of an IPv4 header, never of an IPv6 one',
  ),
  'FIELD-IPV6-PROTOCOL': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'ipv6.protocol is the Next Header of an IPv6 header, never of an IPv4 one',
  ),
  'FIELD-UDP-PORT': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'udp.destinationPort is the destination port of a UDP header over IPv4 or IPv6, and never bytes that merely lie where it would',
  ),
  'HEADER-ABSENT': rule(
    'must',
    'both',
    FIELD_PAGE,
    'Equal and MaskEqual do not pass on a frame that lacks the tested header; a later fragment has no UDP header',
  ),
  'FRAME-END': rule('must', 'both', FIELD_PAGE, 'no test passes on bytes past the end of the frame'),
};
