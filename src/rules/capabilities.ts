import { CAPABILITIES_PAGE, guide, must, rule, structure } from './rule.js';

/** What a driver has to advertise. */
export const CAPABILITY_RULES = {
  'CAPS-HEADER': must(
    'both',
    CAPABILITIES_PAGE,
    'Members: Header',
    'the capabilities have the default object type and the size of their revision, which is at least 2 under SR-IOV and coalescing',
  ),
  'CAPS-HARDWARE': must(
    'both',
    guide('handling-sr-iov--vmq--and-rss-standardized-inf-keywords'),
    'Handling SR-IOV, VMQ, and RSS Standardized INF Keywords',
    'the hardware capabilities include all that is currently enabled, and those of VMQ and SR-IOV are reported whatever the keywords say',
  ),
  'CAPS-NOT-FOR-MINIPORTS': must(
    'both',
    CAPABILITIES_PAGE,
    'Members: SupportedQueueProperties',
    'the two flags that say how a team of adapters counts its queues are not advertised',
  ),
  'CAPS-VMQ': must(
    'both',
    guide('determining-the-vmq-capabilities-of-a-network-adapter'),
    'Determining the VMQ Capabilities of a Network Adapter',
    'VMQ advertises VMQ filters, VM queues, at least one queue, MSI-X, the Equal test and the MAC destination',
  ),
  'CAPS-SOME-FILTER': must(
    'both',
    guide('oid-receive-filter-set-filter'),
    'Remarks',
    'VMQ and SR-IOV advertise at least one filter, without which they cannot be used',
  ),
  'CAPS-FILTER-PER-QUEUE': rule(
    'should',
    'both',
    guide('determining-the-vmq-capabilities-of-a-network-adapter'),
    'there are at least as many MAC header filters as queues',
  ),
  'CAPS-630-PROPERTIES': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedQueueProperties',
    'VMQ and SR-IOV advertise dynamic processor affinity change and interrupt vector coalescing',
  ),
  'CAPS-NO-LOOKAHEAD': must(
    '6.30',
    CAPABILITIES_PAGE,
    'Members: SupportedQueueProperties',
    'lookahead split is not advertised, and both of its sizes are zero',
  ),
  'CAPS-SRIOV': must(
    '6.30',
    guide('determining-receive-filtering-capabilities'),
    'Reporting Receive Filtering Capabilities during MiniportInitializeEx',
    'SR-IOV advertises VMQ filters, the VM queue property, MSI-X, the Equal test and the MAC destination, with NumQueues zero',
  ),
  'CAPS-SRIOV-MAC-HEADER': rule(
    'should',
    '6.30',
    CAPABILITIES_PAGE,
    'SR-IOV advertises the MAC header, as its destination test implies',
  ),
  'CAPS-NIC-SWITCH': must(
    '6.30',
    structure('nic_switch_capabilities'),
    'Members: MaxNumVPorts',
    'there is one switch, more VPorts than VFs, a queue pair and a MAC address for each VPort, and zero in the revision 1 counts',
  ),
  'CAPS-COALESCING': must(
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'Reporting Packet Coalescing Capabilities',
    'coalescing advertises all three tests, all five headers, destination, protocol, packet type and every ARP, IP and UDP field',
  ),
  'CAPS-COALESCING-LIMITS': must(
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'Reporting Packet Coalescing Capabilities',
    'coalescing advertises at least ten filters of at least five tests; an adapter without it advertises zero for both',
  ),
};
