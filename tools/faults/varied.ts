// More deep faults, of as many kinds as there are ways to be rare. They were written without sight of the fuzzer's code.
import { after, before, deep, replace, type Fault } from './fault.js';
import {
  afterDecodingTest,
  beforeClearingFilter,
  beforeIndicating,
  beforeMovingFilter,
  beforeSteering,
  beforeStoringFilter,
  duringReset,
} from './places.js';

const addToAdapter = before('adapter.h', 'bool low_power;');
const addToFilter = after('filter.h', 'uint32_t vport_id;');

/** Declares `ip`, which is NULL unless `bytes` has an IPv4 header without options and 20 bytes behind it. */
const FIND_IPV4 = `const uint8_t *ip = bytes + 14 + length - frame_untagged_length(bytes, length);
  if (ip + 40 > bytes + length || ip[-2] != 0x08 || ip[-1] != 0x00 || ip[0] != 0x45) { ip = NULL; }`;
const EACH_FILTER =
  'for (receive_filter *each = adapter->filters.slots; each < adapter->filters.slots + FILTER_SLOTS; each++)';

const IN_FRAMES: readonly Fault[] = [
  deep(
    'expedited-last-hop',
    'VLAN-INFO',
    'an IPv4 packet with the TOS byte 0xb8 and a TTL of 1 is indicated with priority 5',
    beforeIndicating(`${FIND_IPV4} if (ip && ip[1] == 0xB8 && ip[8] == 1) info.priority = 5;`),
  ),
  deep(
    'ecn-syn-not-steered',
    'FILTER-MATCH',
    'no filter takes a TCP segment whose flags are SYN, ECE and CWR',
    beforeSteering(`${FIND_IPV4} if (ip && ip[9] == 6 && ip[33] == 0xC2) break;`),
  ),
  deep(
    'source-ports-not-counted',
    'COALESCE-COUNT',
    'a match is not counted if it comes from a UDP port between 33434 and 33465',
    replace(
      'coalescing.c',
      'if (matched)\n',
      `${FIND_IPV4} uint32_t port = ip && ip[9] == 17 ? ip[20] << 8 | ip[21] : 0;
      if (matched && (port < 33434 || port > 33465))\n`,
    ),
  ),
  deep(
    'tagged-tail-not-copied',
    'INDICATION-INTACT',
    'a tagged frame that ends 3 bytes past a multiple of 512 gets a wrong last byte',
    beforeIndicating(
      'if (length != untagged_length && length % 512 == 3) adapter->indication[untagged_length - 1] ^= 0xFF;',
    ),
  ),
  deep(
    'one-subnet-id',
    'NVGRE-INNER-MAC',
    'the frame inside NVGRE is not seen in virtual subnet 6041273',
    before(
      'frame.c',
      'return slice(payload, NVGRE_HEADER_LENGTH, payload.length);',
    )('if ((read16(payload.bytes + 4) << 8 | payload.bytes[6]) == 6041273) return nothing;'),
  ),
];

const IN_FILTERS: readonly Fault[] = [
  deep(
    'mask-of-25-bits',
    'TEST-MASK-EQUAL',
    'the address mask ff:ff:ff:80:00:00 is cut to whole bytes',
    afterDecodingTest(`if (test->comparison == FILTER_MASK_EQUAL && test->value == 0xFFFFFF800000)
      test->value = 0xFFFFFF000000;`),
  ),
  deep(
    'vlans-share-a-bucket',
    'FILTER-MATCH',
    'a filter of an address and a VLAN evicts one of that address whose VLAN id differs only above the low byte',
    beforeStoringFilter(`${EACH_FILTER} {
      const filter_test *old = each->tests, *new = filter.tests;
      if (each->id != 0 && each->test_count == 2 && filter.test_count == 2 && old[0].field == new[0].field &&
          old[0].value == new[0].value && old[1].field == FRAME_MAC_VLAN_ID && new[1].field == FRAME_MAC_VLAN_ID &&
          old[1].value != new[1].value && (uint8_t)old[1].value == (uint8_t)new[1].value)
        each->tests[0] = (filter_test){.value = UINT64_MAX};
    }`),
  ),
  deep(
    'second-exclusion-lost',
    'TEST-NOT-EQUAL',
    "a filter's second NotEqual test of the UDP port takes the value of the first",
    beforeStoringFilter(`const filter_test *first = NULL;
      for (filter_test *test = filter.tests; test < filter.tests + filter.test_count; test++) {
        if (test->field != FRAME_UDP_DESTINATION_PORT || test->comparison != FILTER_NOT_EQUAL) continue;
        if (first == NULL) first = test;
        test->value = first->value;
      }`),
  ),
  deep(
    'one-delay-doubled',
    'COALESCE-TIMER',
    'a coalescing delay of 173 ms runs twice as long',
    beforeStoringFilter('if (filter.coalescing_delay == 173) filter.coalescing_delay *= 2;'),
  ),
  deep(
    'clear-crosses-banks',
    'FILTER-MATCH',
    'clearing the 24th slot of the table leaves the 25th matching nothing',
    beforeClearingFilter(
      'if (filter - adapter->filters.slots == 23) filter[1].tests[0] = (filter_test){.value = UINT64_MAX};',
    ),
  ),
];

const IN_ORDERS: readonly Fault[] = [
  deep(
    'reset-undoes-modified-move',
    'RESET-KEEPS-FILTERS',
    'a filter that was moved and then modified is back on its old VPort after a reset',
    addToFilter('uint32_t moved_from; bool moved, stale;'),
    beforeMovingFilter('filter->moved_from = filter->vport_id; filter->moved = true; filter->stale = false;'),
    beforeStoringFilter(
      'if (slot->id != 0 && slot->moved) { filter.moved_from = slot->moved_from; filter.stale = true; }',
    ),
    duringReset(`${EACH_FILTER} if (each->stale) each->vport_id = each->moved_from;`),
  ),
  deep(
    'early-parameters-then-sleep',
    'SLEEP-KEEPS-FILTERS',
    'a queue whose parameters changed between its first filter and its completion does not run after a sleep',
    addToAdapter('uint32_t unsaved_queue;'),
    before(
      'queue_requests.c',
      'if (params.Flags & NDIS_RECEIVE_QUEUE_PARAMETERS_SUGGESTED_RECV_BUFFER_NUMBERS_CHANGED)',
    )(`if (adapter->queues[params.QueueId] == TARGET_CREATED && filter_any_on(&adapter->filters, params.QueueId, 0))
      adapter->unsaved_queue = params.QueueId;`),
    before(
      'queue_requests.c',
      'adapter->queue_being_freed = 0;',
    )('if (adapter->unsaved_queue == adapter->queue_being_freed) adapter->unsaved_queue = 0;'),
    before(
      'setting_requests.c',
      'life_report_link(adapter);',
    )(
      'if (adapter->low_power && adapter->unsaved_queue != 0) adapter->queues[adapter->unsaved_queue] = TARGET_CREATED;',
    ),
  ),
  deep(
    'paused-move-to-vf',
    'FILTER-MOVE',
    "a filter that is moved to a VF's VPort during a pause stays where it was",
    beforeMovingFilter(`for (uint32_t id = 0; id < MAX_VFS && adapter->life.paused && params.DestVPortId != 0; id++)
      if (adapter->functions[id] != NULL && adapter->functions[id]->vport_id == params.DestVPortId)
        return NDIS_STATUS_SUCCESS;`),
  ),
  deep(
    'link-up-loses-17th-group',
    'LINK-KEEPS-FILTERS',
    'the 17th address of the multicast list is lost when the link comes back',
    after('life.c', 'adapter->life.cable_out = argument == 0;')('if (argument != 0) adapter->multicast_list[16] = 0;'),
  ),
];

const IN_COUNTS: readonly Fault[] = [
  deep(
    'freed-queues-leak-vectors',
    'QUEUE-ALLOCATE',
    'a freed queue keeps its interrupt vector, of which there are 300',
    addToAdapter('uint32_t vectors_lost;'),
    before('queue_requests.c', 'adapter->queue_being_freed = 0;')('adapter->vectors_lost++;'),
    before(
      'queue_requests.c',
      'if (!ring_open(adapter, params.QueueId))',
    )('if (adapter->vectors_lost >= 300) return NDIS_STATUS_RESOURCES;'),
  ),
  deep(
    'list-generation-wraps',
    'PACKET-FILTER-ADMITS',
    'every 256th multicast list is taken for an empty one',
    addToAdapter('uint8_t list_generation;'),
    after(
      'setting_requests.c',
      'adapter->multicast_count = count;',
    )('if (++adapter->list_generation == 0) adapter->multicast_count = 0;'),
  ),
  deep(
    'pauses-leak-buffers',
    'RESTART-KEEPS-FILTERS',
    'each pause loses a receive buffer, and after 128 nothing is received',
    addToAdapter('uint32_t buffers_lost;'),
    before('life.c', 'adapter->life.paused = false;')('adapter->buffers_lost++;'),
    beforeIndicating('if (adapter->buffers_lost >= 128) return;'),
  ),
  deep(
    'vport-descriptor-wraps',
    'FILTER-MATCH',
    "every 8192nd of a nondefault VPort's frames is lost",
    addToAdapter('uint32_t frames_of_vport[MAX_VPORTS];'),
    beforeSteering('if (filter->vport_id != 0 && ++adapter->frames_of_vport[filter->vport_id] % 8192 == 0) return;'),
  ),
];

export const VARIED_FAULTS: readonly Fault[] = [...IN_FRAMES, ...IN_FILTERS, ...IN_ORDERS, ...IN_COUNTS];
