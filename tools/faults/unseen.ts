// Deep faults that were written without sight of the fuzzer, to measure it. They must never be changed to suit it.
import { after, before, deep, replace, type Fault } from './fault.js';
import {
  beforeClearingFilter,
  beforeFallingBack,
  beforeIndicating,
  beforeStoringFilter,
  duringReset,
} from './places.js';

const inAdapter = after('adapter.h', 'coalescing_state coalescing;');
const inRing = before('adapter.h', '} receive_ring;');
const beforeStoringList = before('setting_requests.c', 'for (size_t i = 0; i < count; i++) {');
const afterStoringList = after('setting_requests.c', 'adapter->multicast_count = count;');

export const UNSEEN_FAULTS: readonly Fault[] = [
  deep(
    'vlan-table-word-cleared',
    'FILTER-CLEAR',
    "clearing a VLAN's last filter also clears the 31 other VLANs in its word of the VLAN table",
    inAdapter('uint32_t vlan_table[128];'),
    after(
      'filter.h',
      'void filter_clear(receive_filter *filter);',
    )(`static inline uint32_t filter_vlan(const receive_filter *filter) {
      for (uint32_t i = 0; filter->id != 0 && !filter->inner && i < filter->test_count; i++)
        if (filter->tests[i].field == FRAME_MAC_VLAN_ID && filter->tests[i].comparison == FILTER_EQUAL)
          return filter->tests[i].value & 0x0FFF;
      return 0;
    }`),
    beforeStoringFilter('adapter->vlan_table[filter_vlan(&filter) / 32] |= 1u << filter_vlan(&filter) % 32;'),
    beforeClearingFilter(`uint32_t vlan = filter_vlan(filter), users = 0;
      for (uint32_t i = 0; i < FILTER_SLOTS; i++) users += filter_vlan(&adapter->filters.slots[i]) == vlan;
      if (vlan != 0 && users == 1) adapter->vlan_table[vlan / 32] &= 1u << vlan % 32;`),
    before(
      'receive.c',
      'if (filter_matches(filter, frame) && target_ready(adapter, filter)) {',
    )(`uint32_t vlan = filter_vlan(filter);
      if (vlan != 0 && !(adapter->vlan_table[vlan / 32] >> vlan % 32 & 1)) continue;`),
  ),
  deep(
    'tag-spills-into-next-buffer',
    'INDICATION-INTACT',
    'buffers of 2048 bytes are counted without the tag, so a frame that needs one more for its tag loses its end',
    beforeIndicating(`uint32_t room = (untagged_length + 2047) / 2048 * 2048;
      if (length > room) untagged_length -= length - room;`),
  ),
  deep(
    'busy-queue-leaks-memory',
    'QUEUE-ALLOCATE',
    'a queue that is freed while NDIS has its packets leaks its block of shared memory, of which there are 24',
    inAdapter('uint32_t blocks_in_use;'),
    replace(
      'queue_requests.c',
      'if (!ring_open(adapter, params.QueueId))',
      'if (adapter->blocks_in_use == 24 || !ring_open(adapter, params.QueueId))',
    ),
    after('queue_requests.c', 'adapter->queues[params.QueueId] = TARGET_CREATED;')('adapter->blocks_in_use++;'),
    before(
      'queue_requests.c',
      'ring_close(adapter, adapter->queue_being_freed);',
    )('if (adapter->rings[adapter->queue_being_freed]->buffers_out == 0) adapter->blocks_in_use--;'),
  ),
  deep(
    'ring-shrunk-under-packets',
    'DRIVER-CRASH',
    'returning more packets than a ring has room for, since it was made smaller, crashes',
    before(
      'ring.c',
      'if (adapter->rings[id] != NULL)',
    )('if (adapter->rings[id] && adapter->rings[id]->buffers_out > adapter->rings[id]->buffer_count) abort();'),
  ),
  deep(
    'ring-index-wraps',
    'FILTER-MATCH',
    "a ring's 16-bit indices are compared by size, so the frame at which they wrap is missed",
    inRing('uint16_t produced, consumed;'),
    before(
      'ring.c',
      'if (adapter->life.packets_stay_out)',
    )(`bool has_work = ++ring->produced > ring->consumed;
      ring->consumed = ring->produced;
      if (!has_work) return false;`),
  ),
  deep(
    'wake-undoes-move',
    'SLEEP-KEEPS-FILTERS',
    'waking from D3 puts a moved filter back on the VPort that it was set on, if that is still active',
    after('filter.h', 'uint32_t vport_id;')('uint32_t saved_vport_id;'),
    inAdapter('bool registers_lost;'),
    beforeStoringFilter('filter.saved_vport_id = filter.vport_id;'),
    before(
      'setting_requests.c',
      'adapter->low_power = state != NdisDeviceStateD0;',
    )(`for (uint32_t i = 0; adapter->registers_lost && i < FILTER_SLOTS; i++) {
        receive_filter *filter = &adapter->filters.slots[i];
        if (adapter->vports[filter->saved_vport_id] == TARGET_READY) filter->vport_id = filter->saved_vport_id;
      }
      adapter->registers_lost = state == NdisDeviceStateD3;`),
  ),
  deep(
    'vf-reset-hits-former-vport',
    'VF-RESET',
    'resetting a VF that has no VPort stops the one that now has the id of its last',
    before('adapter.h', '} virtual_function;')('uint32_t pool;'),
    after('vf_requests.c', 'vf->vport_id = params->VPortId;')('vf->pool = params->VPortId;'),
    before(
      'vf_requests.c',
      'return find_vf(adapter, params.VFId) != NULL ?',
    )(`const virtual_function *vf = find_vf(adapter, params.VFId);
      if (vf != NULL && vf->pool != vf->vport_id && adapter->vports[vf->pool] == TARGET_READY)
        adapter->vports[vf->pool] = TARGET_CREATED;`),
  ),
  deep(
    'reserved-subnet-by-16-bits',
    'NVGRE-INNER-MAC',
    'the check for the reserved subnet id 0xFFFFFF sees only its low 16 bits, and such frames are not looked into',
    before(
      'frame.c',
      'return slice(payload, NVGRE_HEADER_LENGTH, payload.length);',
    )('if (read16(payload.bytes + 5) == 0xFFFF) return nothing;'),
  ),
  deep(
    'long-delay-rounded-up',
    'COALESCE-TIMER',
    'a delay above 1023 ms is programmed in ticks of 16 ms, and rounded up',
    beforeStoringFilter(`if (filter.coalescing_delay > 1023 && filter.coalescing_delay < UINT32_MAX - 15)
      filter.coalescing_delay = (filter.coalescing_delay + 15) / 16 * 16;`),
  ),
  deep(
    'held-bytes-overflow',
    'COALESCE-RELEASE',
    'only the held frames are counted, not their bytes, and one that does not fit in 16 KiB is lost',
    before(
      'coalescing.c',
      'memcpy(held->bytes, bytes, length);',
    )(`uint32_t used = 0;
      for (uint32_t i = 0; i < state->held_count; i++) used += state->held[i].length;
      if (used + length > 16384) return;`),
  ),
  deep(
    'one-exclusion-a-field',
    'COALESCE-OTHER-FRAME',
    'a second NotEqual test of a field overwrites the first',
    before(
      'filter_requests.c',
      'if (filter->tests[i].field == FRAME_MAC_VLAN_ID)',
    )(`for (uint32_t j = 0; j < i; j++) {
        filter_test *earlier = &filter->tests[j], *test = &filter->tests[i];
        if (earlier->field == test->field && earlier->comparison == FILTER_NOT_EQUAL &&
            test->comparison == FILTER_NOT_EQUAL)
          *earlier = *test;
      }`),
  ),
  deep(
    'arp-announcement-has-no-target',
    'FIELD-ARP',
    "an ARP reply whose two addresses are the same is taken to have no target's address",
    after(
      'frame.c',
      'read_field(fields, FRAME_ARP_TPA, arp, 24);',
    )(`if (fields->value[FRAME_ARP_OPERATION] == 2 && fields->value[FRAME_ARP_SPA] == fields->value[FRAME_ARP_TPA])
      fields->present[FRAME_ARP_TPA] = false;`),
  ),
  deep(
    'shared-hash-bit-cleared',
    'PACKET-FILTER-ADMITS',
    'a group that leaves the multicast list clears its bit of the hash table, though a group that stays has it too',
    inAdapter('bool group_table[4096];'),
    after(
      'adapter.h',
      'bool adapter_supports_nvgre(const ndc_adapter *adapter);',
    )('#define GROUP_BIT_OF(address) adapter->group_table[((address) & 0xFF) << 4 | ((address) >> 12 & 0x0F)]'),
    before(
      'setting_requests.c',
      'NDIS_STATUS oid_multicast_list(',
    )(`static bool listed(const uint64_t *list, uint32_t count, uint64_t address) {
      while (count > 0)
        if (list[--count] == address) return true;
      return false;
    }`),
    beforeStoringList(`uint64_t old[MAX_MULTICAST_ADDRESSES], *now = adapter->multicast_list;
      uint32_t old_count = adapter->multicast_count;
      memcpy(old, now, sizeof old);`),
    afterStoringList(`for (uint32_t i = 0; i < old_count; i++)
        if (!listed(now, count, old[i])) GROUP_BIT_OF(old[i]) = false;
      for (uint32_t i = 0; i < count; i++)
        if (!listed(old, old_count, now[i])) GROUP_BIT_OF(now[i]) = true;`),
    replace('receive.c', 'multicast_list[i] == address', 'multicast_list[i] == address && GROUP_BIT_OF(address)'),
  ),
  deep(
    'long-frames-leak-descriptors',
    'PACKET-FILTER-ADMITS',
    'each frame that is dropped as too long leaks one of 128 descriptors, until a reset',
    inAdapter('uint32_t descriptors_lost;'),
    before(
      'receive.c',
      'if (frame_untagged_length(bytes, length) > adapter->keywords.packet_size)',
    )('adapter->descriptors_lost += frame_untagged_length(bytes, length) > adapter->keywords.packet_size;'),
    beforeFallingBack('if (adapter->descriptors_lost >= 128) return;'),
    duringReset('adapter->descriptors_lost = 0;'),
  ),
  deep(
    'reset-drops-deferred-list',
    'PACKET-FILTER-ADMITS',
    'a multicast list that is set without a link waits for the link, and a reset in between forgets it',
    inAdapter('bool list_deferred;'),
    afterStoringList('adapter->list_deferred = adapter->life.cable_out;'),
    before(
      'life.c',
      'life->cable_out_reported = life->cable_out;',
    )('if (!life->cable_out) adapter->list_deferred = false;'),
    duringReset('if (adapter->list_deferred) adapter->multicast_count = 0;'),
  ),
];
