import { guide, must, rule } from './rule.js';

const HANDLING_PAGE = guide('handling-packet-coalescing-receive-filters');

/** Packet coalescing. */
export const COALESCING_RULES = {
  'COALESCE-ACCEPTED': must(
    '6.30',
    guide('specifying-a-packet-coalescing-receive-filter'),
    'Specifying Header Field Tests',
    'within its advertised limits a driver accepts a coalescing filter of advertised tests in header order, with no need for a VLAN condition',
  ),
  'COALESCE-HOLD': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'a frame that matches a coalescing filter is held until there is a cause to release it',
  ),
  'COALESCE-LONE-FRAME': rule(
    'should',
    '6.30',
    HANDLING_PAGE,
    'a lone frame that matched, which fills no buffer, is not released before its delay without a cause; for a delay under a second, that includes at once',
  ),
  'COALESCE-TIMER': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'held frames are released once the delay of the first has passed; later frames do not restart the timer',
  ),
  'COALESCE-OTHER-FRAME': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'a frame that matches no coalescing filter is indicated at once, and releases all that is held',
  ),
  'COALESCE-CLEAR': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'clearing a filter that a held frame matched releases all that is held',
  ),
  'COALESCE-RELEASE': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'a release indicates every held frame',
  ),
  'COALESCE-ORDER': rule(
    'should',
    '6.30',
    HANDLING_PAGE,
    'a release indicates the frames in order of arrival; no page states an order',
  ),
  'COALESCE-COUNT': must(
    '6.30',
    guide('oid-packet-coalescing-filter-match-count'),
    'Remarks',
    'the match count is the exact number of frames that matched, and reading it does not clear it',
  ),
  'COALESCE-COUNT-CLEARED': must(
    '6.30',
    guide('guidelines-for-managing-packet-coalescing-receive-filters'),
    'Guidelines for Managing Packet Coalescing Receive Filters',
    'a reset and a return to full power clear the match count',
  ),
  'COALESCE-POWER': must(
    '6.30',
    HANDLING_PAGE,
    'Handling Packet Coalescing Receive Filters',
    'at low power a frame is neither coalesced nor indicated; the return to full power discards held frames and restores the filters',
  ),
  'COALESCE-MULTICAST-LIST': must(
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'Reporting Packet Coalescing Capabilities',
    'a coalescing adapter that filters by its multicast list rejects every multicast frame outside it',
  ),
};
