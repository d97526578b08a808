import { CAPABILITIES_PAGE, guide, rule, structure } from './rule.js';

/** What a driver has to advertise. */
export const CAPABILITY_RULES = {
  'CAPS-HEADER': rule(
    'must',
    'both',
    CAPABILITIES_PAGE,
    'the capabilities have the default object type and the size of their revision, which is at least 2 under SR-IOV and coalescing',
  ),
  'CAPS-VMQ': rule(
    'must',
    'both',
    guide('determining-the-vmq-capabilities-of-a-network-adapter'),
    'VMQ advertises VMQ filters, VM queues, at least one queue, MSI-X, the Equal test and the MAC destination',
  ),
  'CAPS-FILTER-PER-QUEUE': rule(
    'should',
    'both',
    guide('determining-the-vmq-capabilities-of-a-network-adapter'),
    'there are at least as many MAC header filters as queues',
  ),
  'CAPS-630-PROPERTIES': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'VMQ and SR-IOV advertise dynamic processor affinity change and interrupt vector coalescing',
  ),
  'CAPS-NO-LOOKAHEAD': rule(
    'must',
    '6.30',
    CAPABILITIES_PAGE,
    'lookahead split is not advertised, and both of its sizes are zero',
  ),
  'CAPS-SRIOV': rule(
    'must',
    '6.30',
    guide('determining-receive-filtering-capabilities'),
    'SR-IOV advertises VMQ filters, the VM queue property, MSI-X, the Equal test and the MAC destination, with NumQueues zero',
  ),
  'CAPS-NIC-SWITCH': rule(
    'must',
    '6.30',
    structure('nic_switch_capabilities'),
    'there is one switch, more VPorts than VFs, a queue pair and a MAC address for each VPort, and zero in the revision 1 counts',
  ),
  'CAPS-COALESCING': rule(
    'must',
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'coalescing advertises all three tests, all five headers, destination, protocol, packet type and every ARP, IP and UDP field',
  ),
  'CAPS-COALESCING-LIMITS': rule(
    'must',
    '6.30',
    guide('reporting-packet-coalescing-capabilities'),
    'coalescing advertises at least ten filters of at least five tests; an adapter without it advertises zero for both',
  ),
};
