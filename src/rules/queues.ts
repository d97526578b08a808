import { CAPABILITIES_PAGE, guide, rule } from './rule.js';

/** Requests, queues and indications. */
export const QUEUE_RULES = {
  'FILTER-ACCEPTED': rule(
    'must',
    'both',
    guide('oid-receive-filter-set-filter'),
    'within its advertised limits a driver accepts a unicast destination Equal filter with the flag or, if advertised, a VLAN id',
  ),
  'FILTER-MODIFY': rule(
    'must',
    'both',
    guide('setting-a-vmq-filter'),
    'setting a filter whose id is in use replaces that filter and adds no second one',
  ),
  'FILTER-CLEAR': rule(
    'must',
    'both',
    guide('oid-receive-filter-clear-filter'),
    'clearing a filter succeeds, ends its matching, and leaves every other filter working',
  ),
  'REFUSAL-CHANGES-NOTHING': rule(
    'must',
    'both',
    guide('oid-receive-filter-set-filter'),
    'a refused request has no effect',
  ),
  'QUEUE-ALLOCATE': rule(
    'must',
    'both',
    guide('oid-receive-filter-allocate-queue'),
    'every advertised queue can be allocated, also after being freed',
  ),
  'QUEUE-LIMIT': rule(
    'must',
    'both',
    CAPABILITIES_PAGE,
    'an allocation past the advertised number of queues is refused',
  ),
  'QUEUE-COMPLETE': rule(
    'must',
    'both',
    guide('oid-receive-filter-queue-allocation-complete'),
    'completing a batch of allocations succeeds, for the request and for each queue in it',
  ),
  'QUEUE-NOT-RUNNING': rule(
    'must',
    'both',
    guide('queue-states-and-operations'),
    'a queue gets frames only while it has a filter and its allocation is complete',
  ),
  'QUEUE-PARAMETERS': rule(
    'must',
    'both',
    guide('oid-receive-filter-queue-parameters'),
    "changing a queue's parameters succeeds and leaves its filters working",
  ),
  'QUEUE-FREE': rule(
    'must',
    'both',
    guide('oid-receive-filter-free-queue'),
    'freeing a queue that has no filter succeeds',
  ),
  'QUEUE-DMA-STOPPED': rule(
    'must',
    'both',
    guide('ndis-status-receive-queue-state'),
    'the driver indicates the DMA-stopped state for a queue before it completes the request to free it',
  ),
  'QUEUE-DMA-STOPPED-EARLY': rule(
    'should',
    'both',
    guide('ndis-virtual-machine-queue-states'),
    'the DMA-stopped state is indicated only for a queue that is being freed',
  ),
  'DEFAULT-QUEUE': rule(
    'must',
    'both',
    guide('vmq-receive-filters'),
    'a frame that matches no filter is indicated on the default queue if the packet filter admits it',
  ),
  'PACKET-FILTER-ADMITS': rule(
    'must',
    'both',
    guide('oid-gen-current-packet-filter'),
    'the packet filter and the multicast list can be set, and the frames they name are indicated',
  ),
  'PACKET-FILTER-REJECTS': rule(
    'should',
    'both',
    guide('oid-gen-current-packet-filter'),
    'a frame that neither a filter nor the packet filter asks for is not indicated; the page calls this best effort',
  ),
  'INDICATION-INTACT': rule(
    'must',
    'both',
    guide('vmq-receive-path'),
    'an indication is a frame that was received, unchanged but for its tag and padding to 60 bytes',
  ),
  'INDICATION-ONCE': rule(
    'must',
    'both',
    guide('vmq-receive-filters'),
    'a unicast frame is indicated once, and no frame twice on one queue or VPort',
  ),
  'INDICATION-FILTER-ID': rule('must', 'both', guide('vmq-receive-path'), 'the filter id in an indication is zero'),
  'RESET-KEEPS-FILTERS': rule(
    'must',
    'both',
    guide('hardware-reset'),
    'a reset succeeds, and queues, VPorts and filters work after it as before',
  ),
  'REQUEST-COMPLETES': rule(
    'must',
    'both',
    guide('miniport-adapter-oid-requests'),
    'a request that returns pending is completed once, and no other request is',
  ),
  'DRIVER-STARTS': rule(
    'must',
    'both',
    guide('initializing-a-miniport-adapter'),
    'an adapter that started once starts again after it was halted',
  ),
  'DRIVER-CRASH': rule(
    'must',
    'both',
    guide('miniport-adapter-oid-requests'),
    'the driver does not crash, abort or exit',
  ),
  'DRIVER-HANG': rule('must', 'both', guide('miniport-adapter-oid-requests'), 'every call into the driver returns'),
  'MALFORMED-REQUEST': rule(
    'robustness',
    'both',
    guide('oid-receive-filter-set-filter'),
    'a request that NDIS would have stopped causes no crash or hang, and damages nothing if it is refused',
  ),
};
