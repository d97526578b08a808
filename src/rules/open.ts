import { CAPABILITIES_PAGE, FIELD_PAGE, FILTER_PAGE, guide, REQUEST_PAGE, rule } from './rule.js';

/** Points where the pages are silent or disagree. Every outcome named here passes. */
export const OPEN_RULES = {
  'OPEN-MAC-ONLY': rule(
    'open',
    '6.30',
    FIELD_PAGE,
    "a VMQ or VPort filter with neither the flag nor a VLAN test may be refused; the VMQ guide omits this choice, the structure's page gives it",
  ),
  'OPEN-FAILURE-STATUS': rule(
    'open',
    'both',
    FIELD_PAGE,
    "a refusal may use any failure status, unless the OID's page names one for the case",
  ),
  'OPEN-BYTE-COUNTS': rule(
    'open',
    'both',
    REQUEST_PAGE,
    "BytesRead, and BytesWritten of a method, may be anything from 0 to the length of the buffer; no OID's page gives them a value",
  ),
  'OPEN-TAG': rule(
    'open',
    'both',
    FIELD_PAGE,
    'where no rule demands removal (6.20, a priority tag under the flag, no filter matched) the tag may stay or go',
  ),
  'OPEN-ODD-VLAN-FILTER': rule(
    'open',
    'both',
    FIELD_PAGE,
    'the flag with a VLAN test or away from the address test, a VLAN test with no address test, and VLAN id 0 or above 4094 may be refused or read in any natural way: one condition or both; any address or none; 0 as priority-tagged, untagged or, since the page defines only nonzero ids, no test; a large id whole or cut to 12 bits',
  ),
  'OPEN-OVERLAP': rule(
    'open',
    'both',
    guide('vmq-receive-filters'),
    'a filter that overlaps another may be refused; a frame that matches on two queues goes to either, once, and one that matches on two VPorts to either or to each',
  ),
  'OPEN-NOT-RUNNING': rule(
    'open',
    'both',
    guide('allocating-a-vm-queue'),
    'a frame whose queue is not running, or whose VPort is not activated, goes to the default one or is dropped',
  ),
  'OPEN-VLAN-MISS': rule(
    'open',
    'both',
    FIELD_PAGE,
    "a frame that fails only a filter's VLAN condition takes the default path or is dropped",
  ),
  'OPEN-SRIOV-NO-MATCH': rule(
    'open',
    '6.30',
    guide('setting-a-receive-filter-on-a-virtual-port'),
    'under SR-IOV a frame that matches nothing goes to the default VPort or is dropped',
  ),
  'OPEN-GROUP-FRAMES': rule(
    'open',
    'both',
    guide('vmq-receive-filters'),
    'multicast and broadcast may be copied to running queues and VPorts, and the packet filter may take precedence over a filter; a filter on a group or all-zero address may be refused',
  ),
  'OPEN-PACKET-FILTER': rule(
    'open',
    'both',
    guide('oid-gen-current-packet-filter'),
    'a unicast frame that matches a VMQ or VPort filter may be dropped while the packet filter admits no directed frames',
  ),
  'OPEN-ABSENT-HEADER': rule(
    'open',
    'both',
    FIELD_PAGE,
    'NotEqual on an absent header may pass or fail; the VLAN id and priority of an untagged frame are absent or zero',
  ),
  'OPEN-ENCAPSULATION': rule(
    'open',
    'both',
    FIELD_PAGE,
    '0x88a8, 0x9100 and 0x9200 may be read as tags or not; what lies behind them, behind a second tag or in an 802.3 frame may be parsed or not',
  ),
  'OPEN-UDP-BEHIND-OPTIONS': rule(
    'open',
    '6.30',
    CAPABILITIES_PAGE,
    'UDP behind IPv4 options or IPv6 extension headers may fail a UDP test, and the frame may then be dropped',
  ),
  'OPEN-IPV6-PROTOCOL': rule(
    'open',
    '6.30',
    CAPABILITIES_PAGE,
    'behind extension headers ipv6.protocol is the first or the last Next Header',
  ),
  'OPEN-ODD-FRAMES': rule(
    'open',
    'both',
    FIELD_PAGE,
    "a frame may be dropped if it is under 60 bytes, over the usual MTU, cut or malformed, link control, on VLAN 4095, marked drop-eligible, or from a group address or the adapter's own",
  ),
  'OPEN-OTHER-FILTERS': rule(
    'open',
    'both',
    guide('setting-a-vmq-filter'),
    'a VMQ or VPort filter with other fields or tests than destination and VLAN id Equal may be refused, as may a coalescing filter out of header order; what is accepted must match correctly',
  ),
  'OPEN-PAST-FILTER-LIMIT': rule(
    'open',
    'both',
    CAPABILITIES_PAGE,
    'a filter past the advertised number may be refused, or accepted and then honoured',
  ),
  'OPEN-VLAN-TABLE': rule(
    'open',
    'both',
    guide('oid-receive-filter-set-filter'),
    'a filter may be refused if it needs a further entry in a VLAN table that is as full as the config declares',
  ),
  'OPEN-RESERVED-VPORTS': rule(
    'open',
    '6.30',
    guide('nondefault-virtual-ports-and-vmq'),
    'without a single VPort pool, a VPort on the PF that would take one reserved for a VF may be refused',
  ),
  'OPEN-NVGRE': rule(
    'open',
    '6.30',
    FILTER_PAGE,
    "a GRE filter may test the outer address of a plain frame and either frame's VLAN; with the offload on, a plain filter may test either address of an NVGRE frame; a GRE packet with IP options, other GRE flags, an inner tag or no inner IP header need not be parsed",
  ),
  'OPEN-COALESCE-SHORTER-DELAY': rule(
    'open',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'a later frame with a shorter delay may bring the timer forward or not; the guide says "can", the structure\'s page implies that it must',
  ),
  'OPEN-COALESCE-EARLY': rule(
    'open',
    '6.30',
    guide('handling-packet-coalescing-receive-filters'),
    'held frames may be released during any request, at once for a delay of 0, when the buffer is as full as the config declares, or two or more of them at any time if it declares no size',
  ),
  'OPEN-COALESCE-RESET': rule(
    'open',
    '6.30',
    guide('guidelines-for-managing-packet-coalescing-receive-filters'),
    'frames held at a reset or on the way to low power may be released or lost',
  ),
};
