// A fault for each rule about packet coalescing.
import { before, ordinary, remove, replace, type Fault } from './fault.js';

export const COALESCING_FAULTS: readonly Fault[] = [
  ordinary(
    'coalescing-wants-vlan',
    'COALESCE-ACCEPTED',
    'a coalescing filter with no VLAN condition is refused',
    replace(
      'filter_requests.c',
      '!adapter->ndis630 && !filter->untagged_or_zero',
      '(!adapter->ndis630 || adapter->interface_kind == NDC_INTERFACE_COALESCING) && !filter->untagged_or_zero',
    ),
  ),
  ordinary(
    'nothing-held',
    'COALESCE-HOLD',
    'a matching frame is counted and indicated at once',
    replace('coalescing.c', 'length <= MAX_HELD_LENGTH', 'length == 0'),
  ),
  ordinary(
    'timer-restarted',
    'COALESCE-TIMER',
    'every matching frame restarts the timer',
    remove('coalescing.c', 'if (state->held_count == 0 || delay < state->time_left)'),
  ),
  ordinary(
    'other-frame-overtakes',
    'COALESCE-OTHER-FRAME',
    'a frame that matches no filter releases nothing',
    replace('coalescing.c', '} else {\n        release(adapter);', '} else { if (matched) release(adapter);'),
  ),
  ordinary(
    'clear-releases-nothing',
    'COALESCE-CLEAR',
    'clearing a filter leaves its frames held',
    remove('filter_requests.c', 'coalescing_filter_cleared(adapter, filter);'),
  ),
  ordinary(
    'released-backwards',
    'COALESCE-ORDER',
    'held frames are released last first',
    replace('coalescing.c', 'uint32_t i = 0; i < state->held_count; i++', 'uint32_t i = state->held_count; i-- > 0;'),
  ),
  ordinary(
    'last-held-lost',
    'COALESCE-RELEASE',
    'of several held frames the last is not released',
    replace('coalescing.c', 'i < state->held_count; i++', 'i < state->held_count - (state->held_count > 1); i++'),
  ),
  ordinary(
    'timer-early',
    'COALESCE-LONE-FRAME',
    'the timer expires after half the delay',
    replace('coalescing.c', 'state->time_left = delay;', 'state->time_left = delay / 2;'),
  ),
  ordinary(
    'count-cleared-by-reading',
    'COALESCE-COUNT',
    'reading the match count clears it',
    before('filter_requests.c', 'request->bytes_written = sizeof count;')('adapter->coalescing.match_count = 0;'),
  ),
  ordinary(
    'count-not-cleared',
    'COALESCE-COUNT-CLEARED',
    'the match count outlasts a reset and a return to full power',
    remove('coalescing.c', 'adapter->coalescing.match_count = 0;'),
  ),
  ordinary(
    'held-through-sleep',
    'COALESCE-POWER',
    'held frames are not discarded on the return to full power',
    replace('setting_requests.c', 'coalescing_restart(adapter);', 'adapter->coalescing.match_count = 0;'),
  ),
  ordinary(
    'multicast-list-ignored',
    'COALESCE-MULTICAST-LIST',
    'the multicast list admits every multicast address',
    replace('receive.c', 'adapter->multicast_list[i] == address', 'address != 0'),
  ),
];
