// A fault for each rule about tests, fields and tags that the basic and the reported faults leave out.
import { before, ordinary, remove, replace, type Fault } from './fault.js';
import { beforeComparing, beforeIndicating, beforeSteering } from './places.js';

export const MATCHING_FAULTS: readonly Fault[] = [
  ordinary(
    'first-filter-only',
    'FILTER-OR',
    'only the first filter on each queue is tried',
    beforeSteering(`bool first = true;
      for (const receive_filter *other = adapter->filters.slots; other < filter; other++)
        first = first && (other->id == 0 || other->queue_id != filter->queue_id || other->vport_id != filter->vport_id);
      if (!first) continue;`),
  ),
  ordinary(
    'address-compared-in-part',
    'TEST-EQUAL',
    'Equal compares only the last four bytes of an address',
    replace('filter.c', 'return actual == test->value;', 'return (uint32_t)actual == (uint32_t)test->value;'),
  ),
  ordinary(
    'not-equal-as-greater',
    'TEST-NOT-EQUAL',
    'NotEqual passes only on greater values',
    replace('filter.c', 'return actual != test->value;', 'return actual > test->value;'),
  ),
  ordinary(
    'element-size-assumed',
    'FIELD-ARRAY-LAYOUT',
    'the tests are taken to lie side by side',
    before(
      'filter_requests.c',
      'memcpy(&element, request_element(request, array, i), sizeof element);',
    )('array.element_size = sizeof element;'),
  ),
  ordinary(
    'source-is-destination',
    'FIELD-MAC-SOURCE',
    'a test of the source address reads the destination',
    replace('frame.c', 'FRAME_MAC_SOURCE, frame, FRAME_ADDRESS_LENGTH', 'FRAME_MAC_SOURCE, frame, 0'),
  ),
  ordinary(
    'protocol-is-tag',
    'FIELD-MAC-PROTOCOL',
    'the protocol of a tagged frame is taken to be 0x8100',
    before(
      'frame.c',
      'if (protocol == ETHERTYPE_IPV4)',
    )('read_field(fields, FRAME_MAC_PROTOCOL, frame, MAC_TYPE_OFFSET);'),
  ),
  ordinary(
    'vlan-id-with-priority',
    'FIELD-VLAN-ID',
    'the VLAN id is compared with the priority bits still on it',
    beforeComparing('if (test->field == FRAME_MAC_VLAN_ID) actual |= fields->value[FRAME_MAC_PRIORITY] << 13;'),
  ),
  ordinary(
    'priority-two-bits',
    'FIELD-PRIORITY',
    'a test sees only two bits of the priority',
    replace('frame.c', 'FRAME_MAC_PRIORITY, tag.priority', 'FRAME_MAC_PRIORITY, tag.priority & 3'),
  ),
  ordinary(
    'broadcast-is-multicast',
    'FIELD-PACKET-TYPE',
    'a test takes a broadcast for a multicast',
    beforeComparing('if (test->field == FRAME_MAC_PACKET_TYPE && actual == FRAME_BROADCAST) actual = FRAME_MULTICAST;'),
  ),
  ordinary(
    'udp-source-port',
    'FIELD-UDP-PORT',
    'a test of the destination port reads the source port',
    replace('frame.c', 'FRAME_UDP_DESTINATION_PORT, payload, 2', 'FRAME_UDP_DESTINATION_PORT, payload, 0'),
  ),
  ordinary(
    'reads-past-frame',
    'FRAME-END',
    'ARP fields are read whether or not the frame reaches them',
    replace('frame.c', 'parse_arp(payload, fields);', 'parse_arp((span){payload.bytes, 28}, fields);'),
  ),
  ordinary(
    'mac-only-accepted',
    'MAC-ONLY-REFUSED',
    'NDIS 6.20 accepts a filter with no VLAN condition',
    replace(
      'filter_requests.c',
      '!adapter->ndis630 && !filter->untagged_or_zero && !tests_vlan_id',
      'false && !tests_vlan_id',
    ),
  ),
  ordinary(
    'mac-only-untagged',
    'MAC-ONLY-ANY-VLAN',
    'a filter with no VLAN condition acts as if it had the flag',
    before(
      'filter_requests.c',
      'filter->test_count = array.count;',
    )('filter->untagged_or_zero |= adapter->ndis630 && !tests_vlan_id;'),
  ),
  ordinary(
    'mac-only-keeps-tag',
    'MAC-ONLY-TAG-REMOVED',
    'a filter with a single test leaves the tag in the data',
    beforeSteering(`if (filter->test_count == 1) {
      ndc_receive_info info = {.queue_id = filter->queue_id, .vport_id = filter->vport_id};
      ndc_indicate_receive(adapter->events, &info, bytes, length);
      return;
    }`),
  ),
  ordinary(
    'priority-not-reported',
    'VLAN-INFO',
    'the priority of a removed tag is lost',
    remove('indicate.c', 'info.priority = tag.priority;'),
  ),
  ordinary(
    'last-byte-lost',
    'INDICATION-INTACT',
    'a frame whose tag is removed is indicated one byte short',
    beforeIndicating('if (untagged_length != length) untagged_length--;'),
  ),
  ordinary(
    'filter-id-nonzero',
    'INDICATION-FILTER-ID',
    'an indication on a VM queue carries a filter id',
    beforeIndicating('info.filter_id = queue_id;'),
  ),
];
