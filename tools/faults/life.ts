// A fault for each rule about bursts, pressure, pause, sleep, the link and allocation failure, and one that
// takes endurance.
import { after, before, ordinary, remove, replace, type Fault } from './fault.js';
import { beforeClearingFilter, beforeIndicating, beforeStoringFilter } from './places.js';

const BURST_FRAME = 'ndc_receive(adapter, frames[i].data, frames[i].length);';
const LOSE_FILTERS = 'memset(&adapter->filters, 0, sizeof adapter->filters);';
const addMember = before('adapter.h', 'bool low_power;');

export const LIFE_FAULTS: readonly Fault[] = [
  ordinary(
    'burst-keeps-first-tag-only',
    'BURST-STEERED',
    'only the first frame that a queue gets of a burst has its 802.1Q info',
    beforeIndicating(`const receive_ring *ring = adapter->rings[queue_id | vport_id];
      if (ring != NULL && ring->buffers_out > 1) info.vlan_id = info.priority = 0;`),
  ),
  ordinary(
    'throttled-frames-lost',
    'BURST-STEERED',
    'the frames that the throttle leaves behind are dropped',
    replace('life.c', BURST_FRAME, `if (throttle == 0 || i < throttle) ${BURST_FRAME}`),
  ),
  ordinary(
    'burst-pairs-swapped',
    'BURST-ORDER',
    'the first two frames of a burst change places',
    replace(
      'life.c',
      BURST_FRAME,
      '{ uint32_t at = i < 2 && count > 1 ? 1 - i : i; ndc_receive(adapter, frames[at].data, frames[at].length); }',
    ),
  ),
  ordinary(
    'burst-tail-waits',
    'BURST-DRAINED',
    'the last frame of a long burst stays in its ring until another frame arrives',
    addMember('uint8_t left[1600]; uint32_t left_length;'),
    replace(
      'life.c',
      BURST_FRAME,
      `if (i >= 8 && i + 1 == count && frames[i].length <= sizeof adapter->left)
        memcpy(adapter->left, frames[i].data, adapter->left_length = frames[i].length);
      else ${BURST_FRAME}`,
    ),
    after(
      'receive.c',
      'parsed_frame frame;',
    )(`uint32_t left = adapter->left_length;
      adapter->left_length = 0;
      if (left != 0) ndc_receive(adapter, adapter->left, left);`),
  ),
  ordinary(
    'dry-ring-stays-dry',
    'PRESSURE-RECOVERS',
    'a ring that ran dry while NDIS held its packets is not refilled',
    replace('life.c', 'packets_stay_out = false;\n        ring_refill_all(adapter);', 'packets_stay_out = false;'),
  ),
  ordinary(
    'receives-while-paused',
    'PAUSE-STOPS-RECEIVE',
    'a pause does not stop the receiver',
    remove('life.c', 'adapter->life.paused = true;'),
  ),
  ordinary(
    'restart-loses-filters',
    'RESTART-KEEPS-FILTERS',
    'the filters are gone after a pause and a restart',
    before('life.c', 'adapter->life.paused = false;')(LOSE_FILTERS),
  ),
  ordinary(
    'restart-loses-multicast-list',
    'RESTART-KEEPS-FILTERS',
    'the multicast list is empty after a pause and a restart',
    before('life.c', 'adapter->life.paused = false;')('adapter->multicast_count = 0;'),
  ),
  ordinary(
    'receives-while-asleep',
    'SLEEP-STOPS-RECEIVE',
    'only a coalescing adapter stops receiving at low power',
    replace(
      'receive.c',
      'adapter->low_power ||',
      '(adapter->low_power && adapter->interface_kind == NDC_INTERFACE_COALESCING) ||',
    ),
  ),
  ordinary(
    'wake-loses-filters',
    'SLEEP-KEEPS-FILTERS',
    'VMQ and VPort filters are not restored after a sleep',
    before(
      'setting_requests.c',
      'life_report_link(adapter);',
    )(`if (adapter->low_power && adapter->interface_kind != NDC_INTERFACE_COALESCING) ${LOSE_FILTERS}`),
  ),
  ordinary(
    'link-up-not-reported',
    'LINK-STATE',
    'NDIS is told when the link goes down, and not when it comes back',
    before('life.c', 'ndc_indicate_status(')('if (life->cable_out)'),
  ),
  ordinary(
    'link-up-loses-filters',
    'LINK-KEEPS-FILTERS',
    'the device forgets its filters when the link comes back',
    after('life.c', 'adapter->life.cable_out = argument == 0;')(`if (argument != 0) ${LOSE_FILTERS}`),
  ),
  ordinary(
    'queue-taken-without-memory',
    'ALLOCATION-FAILURE',
    'a queue that was refused for want of memory stays allocated',
    before(
      'queue_requests.c',
      'if (!ring_open(adapter, params.QueueId))',
    )('adapter->queues[params.QueueId] = TARGET_CREATED;'),
  ),
  ordinary(
    'cleared-entries-run-out',
    'FILTER-ACCEPTED',
    'clearing a filter does not give back its entry in a table of 1024',
    addMember('uint32_t entries_lost;'),
    beforeClearingFilter('adapter->entries_lost++;'),
    beforeStoringFilter('if (adapter->entries_lost >= 1024) return NDIS_STATUS_RESOURCES;'),
  ),
];
