import { guide, rule } from './rule.js';

/** Packet coalescing. */
export const COALESCING_RULES = {
  'COALESCE-ACCEPTED': rule(
    'must',
    '6.30',
    guide('specifying-a-packet-coalescing-receive-filter'),
    'within its advertised limits a driver accepts a coalescing filter of advertised tests in header order, with no need for a VLAN condition',
  ),
  'COALESCE-HOLD': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'a frame that matches a coalescing filter is held until there is a cause to release it',
  ),
  'COALESCE-TIMER': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'held frames are released once the delay of the first has passed; later frames do not restart the timer',
  ),
  'COALESCE-OTHER-FRAME': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'a frame that matches no coalescing filter is indicated at once, and releases all that is held',
  ),
  'COALESCE-CLEAR': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'clearing a filter that a held frame matched releases all that is held',
  ),
  'COALESCE-ORDER': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'a release indicates every held frame, in order of arrival',
  ),
  'COALESCE-COUNT': rule(
    'must',
    '6.30',
    guide('oid-packet-coalescing-filter-match-count'),
    'the match count is the exact number of frames that matched, and reading it does not clear it',
  ),
  'COALESCE-COUNT-CLEARED': rule(
    'must',
    '6.30',
    guide('guidelines-for-managing-packet-coalescing-receive-filters'),
    'a reset and a return to full power clear the match count',
  ),
  'COALESCE-POWER': rule(
    'must',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'at low power a frame is neither coalesced nor indicated; the return to full power discards held frames and restores the filters',
  ),
  'COALESCE-MULTICAST-LIST': rule(
    'must',
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'a coalescing adapter that filters by its multicast list rejects every multicast frame outside it',
  ),
};
