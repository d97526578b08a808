// A fault for each rule about what a driver advertises.
import { before, ordinary, type Edit, type Fault } from './fault.js';

function advertise(change: string): Edit {
  return before('capabilities.c', 'memcpy(buffer, &caps, caps.Header.Size);')(`${change};`);
}

export const CAPABILITY_FAULTS: readonly Fault[] = [
  ordinary(
    'header-type-zero',
    'CAPS-HEADER',
    'the capabilities have no object type',
    advertise('caps.Header.Type = 0'),
  ),
  ordinary(
    'vm-queues-not-enabled',
    'CAPS-VMQ',
    'VMQ does not advertise VM queues',
    advertise('caps.EnabledQueueTypes = 0'),
  ),
  ordinary('no-filters', 'CAPS-SOME-FILTER', 'there is no filter to give', advertise('caps.MaxMacHeaderFilters = 0')),
  ordinary(
    'sriov-without-mac-header',
    'CAPS-SRIOV-MAC-HEADER',
    'SR-IOV does not advertise the MAC header',
    advertise('if (adapter->interface_kind == NDC_INTERFACE_SRIOV) caps.SupportedHeaders = 0'),
  ),
  ordinary(
    'fewer-filters-than-queues',
    'CAPS-FILTER-PER-QUEUE',
    'there are fewer MAC header filters than queues',
    advertise('caps.MaxMacHeaderFilters = MAX_QUEUES - 1'),
  ),
  ordinary(
    'no-affinity-change',
    'CAPS-630-PROPERTIES',
    'dynamic processor affinity change is not advertised',
    advertise('caps.SupportedQueueProperties &= ~NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED'),
  ),
  ordinary(
    'lookahead-size-set',
    'CAPS-NO-LOOKAHEAD',
    'a lookahead size is advertised',
    advertise('caps.MaxLookaheadSplitSize = 128'),
  ),
  ordinary('sriov-with-queues', 'CAPS-SRIOV', 'SR-IOV advertises VM queues', advertise('caps.NumQueues = MAX_QUEUES')),
  ordinary(
    'too-few-queue-pairs',
    'CAPS-NIC-SWITCH',
    'there are fewer queue pairs than VPorts',
    before('capabilities.c', 'memcpy(buffer, &caps, sizeof caps);')('caps.MaxNumQueuePairs--;'),
  ),
  ordinary(
    'coalescing-without-udp',
    'CAPS-COALESCING',
    'coalescing does not advertise the UDP port',
    advertise('caps.SupportedUdpHeaderFields = 0'),
  ),
  ordinary(
    'nine-coalescing-filters',
    'CAPS-COALESCING-LIMITS',
    'nine coalescing filters are advertised',
    advertise('caps.MaxPacketCoalescingFilters = 9'),
  ),
  ordinary(
    'hardware-below-current',
    'CAPS-HARDWARE',
    'the hardware has fewer queues than are enabled',
    before('capabilities.c', 'memcpy(buffer, &all, length);')('all.NumQueues--;'),
  ),
  ordinary(
    'team-flag-advertised',
    'CAPS-NOT-FOR-MINIPORTS',
    "the flag that adds up a team's queues is advertised",
    advertise('caps.SupportedQueueProperties |= 0x80'),
  ),
];
