import { FILTER_PAGE, guide, must, reference, rule } from './rule.js';

const POWER_PAGE = guide('oid-pnp-set-power');
const STATES_PAGE = guide('miniport-adapter-states-and-operations');
const KEYWORDS_PAGE = guide('handling-sr-iov--vmq--and-rss-standardized-inf-keywords');
const KEYWORDS_SECTION = 'Handling SR-IOV, VMQ, and RSS Standardized INF Keywords';

/** What happens to an adapter besides filter requests and single frames. */
export const LIFE_RULES = {
  'BURST-STEERED': must(
    'both',
    guide('vmq-receive-path'),
    'VMQ Receive Path',
    'frames that arrive back to back are each indicated as they would be alone, with their own queue and tag, also under throttling',
  ),
  'BURST-ORDER': rule(
    'should',
    'both',
    guide('receiving-network-data'),
    'the frames of a burst are indicated on each queue or VPort in the order of their arrival; no page states an order',
  ),
  'BURST-DRAINED': rule(
    'should',
    'both',
    guide('receive-side-throttle-in-ndis-6-20'),
    'a frame of a burst that the adapter took in is indicated without waiting for further traffic',
  ),
  'PRESSURE-RECOVERS': must(
    'both',
    guide('receiving-network-data'),
    'Receiving Network Data',
    'packets may be kept for long and returned in any order and in chains; reception then goes on as before',
  ),
  'PAUSE-STOPS-RECEIVE': must(
    'both',
    STATES_PAGE,
    'Miniport Adapter States and Operations',
    'a paused adapter indicates no frame',
  ),
  'RESTART-KEEPS-FILTERS': must(
    'both',
    STATES_PAGE,
    'Miniport Adapter States and Operations',
    'a paused adapter takes requests and restarts, and its filters, lists, queues and VPorts then work as they were set',
  ),
  'SLEEP-STOPS-RECEIVE': must(
    'both',
    POWER_PAGE,
    'Transitioning to a Low-Power State (D1-D3)',
    'an adapter in D3 indicates no frame',
  ),
  'SLEEP-KEEPS-FILTERS': must(
    'both',
    POWER_PAGE,
    'Transitioning to the Full-Power State (D0)',
    'going to low power and back succeeds, and filters, lists, queues and VPorts then work as before',
  ),
  'LINK-STATE': must(
    'both',
    guide('oid-gen-media-connect-status'),
    'Remarks',
    'a running adapter indicates the new link state when its link goes down or comes up',
  ),
  'LINK-KEEPS-FILTERS': must(
    'both',
    guide('vmq-receive-filters'),
    'VMQ Receive Filters',
    'a filter holds until it is cleared, so filters, lists, queues and VPorts work as they were set once the link is back',
  ),
  'ALLOCATION-FAILURE': must(
    'both',
    reference('nc-ndis-miniport_oid_request'),
    'Return value',
    'a driver that lacks memory either fails the request, which then changes nothing and can succeed later, or carries it out in full',
  ),
  'FRAME-WITHIN-MTU': must(
    'both',
    reference('ns-ndis-_ndis_miniport_adapter_general_attributes'),
    'Members: MtuSize',
    'a frame within the MTU that the driver reports is treated as any other',
  ),
  'ADDRESS-CONFIGURED': must(
    'both',
    guide('oid-gen-current-packet-filter'),
    'Remarks',
    'a NetworkAddress that the driver reports as its current address is the one at which it receives directed frames',
  ),
  'ADDRESS-VALIDATED': rule(
    'should',
    'both',
    reference('nf-ndis-ndisreadnetworkaddress'),
    'a NetworkAddress that is a group address is not adopted; the page leaves it to the driver which addresses are invalid',
  ),
  'KEYWORD-INTERFACE': must(
    'both',
    KEYWORDS_PAGE,
    KEYWORDS_SECTION,
    'VMQ, SR-IOV or packet coalescing is not among the current capabilities while its keyword is 0',
  ),
  'KEYWORD-VLAN-FILTERING': must(
    'both',
    KEYWORDS_PAGE,
    KEYWORDS_SECTION,
    'the VLAN id test is not among the current capabilities while *VMQVlanFiltering is 0',
  ),
  'KEYWORD-LOOKAHEAD': rule(
    'should',
    '6.20',
    guide('standardized-inf-keywords-for-vmq'),
    'lookahead split is not among the current capabilities while *VMQLookaheadSplit is 0',
  ),
  'CHANGED-FLAGS': must(
    'both',
    guide('setting-the-parameters-of-a-virtual-port'),
    'Setting the Parameters of a Virtual Port',
    "a request that changes a queue's or a VPort's parameters changes only the members that it flags",
  ),
  'OFFLOAD-STATUS': must(
    '6.30',
    guide('oid-tcp-offload-parameters'),
    'Remarks',
    'after offload parameters change a setting, the driver indicates its current offload configuration, which shows whether NVGRE is on',
  ),
  'VXLAN-INNER-MAC': must(
    '6.30',
    FILTER_PAGE,
    'Members: Flags',
    'from NDIS 6.50 an advertised VXLAN offload can be turned on, and a filter with the GRE flag then tests the inner MAC address of a VXLAN frame',
  ),
};
