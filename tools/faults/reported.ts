// Kinds of fault that have reached the users of real drivers.
import { after, before, ordinary, remove, replace, type Fault } from './fault.js';
import { afterDecodingTest, beforeClearingFilter, beforeFallingBack, beforeSteering } from './places.js';

const TO_OWN_ADDRESS = 'frame->outer.value[FRAME_MAC_DESTINATION] == ADAPTER_ADDRESS';
const beforeLimitCheck = before('queue_requests.c', 'if (params.QueueId > MAX_QUEUES ||');
const beforeInnerFrame = before('frame.c', 'if (nvgre)');

export const REPORTED_FAULTS: readonly Fault[] = [
  ordinary(
    'own-address-twice',
    'INDICATION-ONCE',
    "a filter on the adapter's own address leaves a copy on the default queue",
    beforeSteering(`if (${TO_OWN_ADDRESS}) indicate_on_default(adapter, bytes, length);`),
  ),
  ordinary(
    'own-address-not-steered',
    'FILTER-MATCH',
    "a filter on the adapter's own address has no effect",
    beforeSteering(`if (${TO_OWN_ADDRESS}) break;`),
  ),
  ordinary(
    'own-address-lost-after-clear',
    'FILTER-CLEAR',
    "clearing a filter on the adapter's own address takes it from the default queue too",
    beforeFallingBack(`for (uint32_t i = 0; i < FILTER_SLOTS; i++) {
      const receive_filter *old = &adapter->filters.slots[i];
      if (old->id == 0 && old->tests[0].value == ADAPTER_ADDRESS && ${TO_OWN_ADDRESS}) return;
    }`),
  ),
  ordinary(
    'clear-takes-shared-mac',
    'FILTER-CLEAR',
    'clearing a filter disables those with the same MAC address on other queues',
    beforeClearingFilter(`for (uint32_t i = 0; i < FILTER_SLOTS; i++) {
      receive_filter *other = &adapter->filters.slots[i];
      if (other->queue_id != filter->queue_id && other->tests[0].field == FRAME_MAC_DESTINATION &&
          other->tests[0].value == filter->tests[0].value)
        other->tests[0].value = UINT64_MAX;
    }`),
  ),
  ordinary(
    'refusal-takes-a-queue',
    'QUEUE-ALLOCATE',
    'a refused allocation uses up a queue',
    before('adapter.h', 'bool low_power;')('uint32_t queues_taken;'),
    beforeLimitCheck('if (adapter->queues_taken++ >= MAX_QUEUES) return NDIS_STATUS_RESOURCES;'),
    before('queue_requests.c', 'adapter->queue_being_freed = 0;')('adapter->queues_taken--;'),
  ),
  ordinary(
    'refused-queue-stops-others',
    'REFUSAL-CHANGES-NOTHING',
    'refusing an allocation past the limit stops the running queues',
    beforeLimitCheck(`for (uint32_t id = 1; id <= MAX_QUEUES && params.QueueId > MAX_QUEUES; id++) {
      if (adapter->queues[id] == TARGET_READY) adapter->queues[id] = TARGET_CREATED;
    }`),
  ),
  ordinary(
    'nvgre-not-behind-tag',
    'NVGRE-INNER-MAC',
    'the inner frame is not found behind an outer VLAN tag',
    beforeInnerFrame('nvgre = nvgre && inner.length > 0 && !is_tagged(bytes);'),
  ),
  ordinary(
    'nvgre-only-behind-tag',
    'NVGRE-INNER-MAC',
    'the inner frame is found only behind an outer VLAN tag',
    beforeInnerFrame('nvgre = nvgre && inner.length > 0 && is_tagged(bytes);'),
  ),
  ordinary(
    'priority-tag-lost',
    'FLAG-ADMITS',
    'a frame with a tag of VLAN id 0 is dropped',
    before(
      'frame.c',
      'read_field(fields, FRAME_MAC_DESTINATION, frame, 0);',
    )('if (tag_length != 0 && tag.vlan_id == 0) { fields->present[FRAME_MAC_PROTOCOL] = false; return nothing; }'),
  ),
  ordinary(
    'advertised-never-matches',
    'FIELD-ARP',
    "the test of ARP's sender address is advertised and never passes",
    remove('frame.c', 'read_field(fields, FRAME_ARP_SPA, arp, 14);'),
  ),
  ordinary(
    'field-read-too-wide',
    'FIELD-IPV6-PROTOCOL',
    "IPv6's Next Header is compared together with the Hop Limit behind it",
    before(
      'frame.c',
      'uint32_t end = IPV6_HEADER_LENGTH',
    )('if (ip.length > 7) fields->value[FRAME_IPV6_PROTOCOL] |= (uint64_t)ip.bytes[7] << 8;'),
  ),
  ordinary(
    'value-read-too-wide',
    'VALUE-UNUSED-BYTES',
    'a MAC address is compared as eight bytes',
    afterDecodingTest(
      'if (test->field == FRAME_MAC_DESTINATION) test->value |= element->FieldValue.FieldLong64Value >> 48 << 48;',
    ),
  ),
  ordinary(
    'ip-versions-confused',
    'FIELD-IPV4-PROTOCOL',
    'a test of the IPv4 protocol looks for an IPv6 header',
    afterDecodingTest('if (test->field == FRAME_IPV4_PROTOCOL) test->field = FRAME_IPV6_PROTOCOL;'),
  ),
  ordinary(
    'fragment-read-as-udp',
    'HEADER-ABSENT',
    "a later fragment's payload is read as a UDP header",
    remove('frame.c', 'if (read16(ip.bytes + 6) & IPV4_FRAGMENT_OFFSET_MASK)\n        return nothing;'),
  ),
  ordinary(
    'modify-adds-filter',
    'FILTER-MODIFY',
    'modifying a filter adds a second one',
    replace('filter_requests.c', 'slot = filter_find(&adapter->filters, filter.id);', 'slot = NULL;'),
  ),
  ordinary(
    'zero-tag-hides-protocol',
    'FIELD-MAC-PROTOCOL',
    'a tag with VLAN id 0 and priority 0 is not stepped over',
    before(
      'frame.c',
      'if (!read_field(fields, FRAME_MAC_PROTOCOL,',
    )('if (frame.length >= 16 && read16(frame.bytes + 14) == 0) tag_length = 0;'),
  ),
  ordinary(
    'tagged-multicast-rejected',
    'PACKET-FILTER-ADMITS',
    'multicast on a VLAN is received only in promiscuous mode',
    after(
      'receive.c',
      'return (wanted & NDIS_PACKET_TYPE_BROADCAST) != 0;',
    )('if (frame->outer.value[FRAME_MAC_VLAN_ID]) return false;'),
  ),
];
