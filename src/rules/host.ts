import { guide, must, page, reference, rule, structure } from './rule.js';

const INDICATE_PAGE = reference('nf-ndis-ndismindicatereceivenetbufferlists');

/** What shows only when the whole miniport runs in the NDIS host. The host's kernel/report.c lists the same ids. */
export const HOST_RULES = {
  'INDICATION-SINGLE-QUEUE': must(
    'both',
    INDICATE_PAGE,
    'Parameters: ReceiveFlags',
    'the single-queue flag is set for a queue allocated with per-queue indication, and never on packets of several queues',
  ),
  'INDICATION-SHARED-MEMORY': must(
    'both',
    guide('vmq-receive-path'),
    'VMQ Receive Path',
    'a packet of a nondefault VM queue names the shared memory that holds it, and the indication flags that as valid',
  ),
  'INDICATION-WELL-FORMED': must(
    'both',
    INDICATE_PAGE,
    'Remarks',
    'an indication has as many NET_BUFFER_LISTs as it says, each with a NET_BUFFER whose MDLs cover its data',
  ),
  'INDICATION-SOURCE-HANDLE': must(
    'both',
    INDICATE_PAGE,
    'Remarks',
    "the SourceHandle of each indicated NET_BUFFER_LIST is the adapter's handle",
  ),
  'RECEIVE-THROTTLE': rule(
    'should',
    'both',
    reference('ns-ndis-_ndis_receive_throttle_parameters'),
    'an interrupt DPC or a poll indicates no more NET_BUFFER_LISTs than MaxNblsToIndicate',
  ),
  'SHARED-MEMORY-QUEUE': rule(
    'should',
    'both',
    guide('shared-memory-resource-allocation'),
    'the shared memory that holds a packet of a nondefault queue or VPort was allocated with the id of that queue or VPort',
  ),
  'QUEUE-AFFINITY': rule(
    'should',
    'both',
    guide('nondefault-virtual-ports-and-vmq'),
    'a DPC indicates the packets of a nondefault queue or VPort on a processor of its affinity, also after that has changed',
  ),
  'LOOKAHEAD-SPLIT': must(
    '6.20',
    structure('receive_queue_parameters'),
    'Members: Flags',
    'on a queue that requires it, a packet is split no earlier than the lookahead size, into two MDLs and segments of shared memory, with room for the first part in front of the second',
  ),
  'VF-DATA-PATH': rule(
    'should',
    '6.30',
    guide('sr-iov-vf-data-path'),
    "the PF's driver indicates no packet on a VPort that is attached to a VF",
  ),
  'PACKET-OWNERSHIP': must(
    'both',
    INDICATE_PAGE,
    'Remarks',
    'an indicated packet is not freed, overwritten or indicated again until it is returned, and a send is completed only once',
  ),
  'QUEUE-FREE-WAITS': must(
    'both',
    guide('freeing-a-vm-queue'),
    'Freeing a VM Queue',
    'freeing a queue or deleting a VPort waits for its packets to be returned before it frees their memory or completes',
  ),
  'PAUSE-WAITS': must(
    'both',
    guide('pausing-an-adapter'),
    'Pausing an Adapter',
    'a pause is completed only when every indicated packet has been returned',
  ),
  'SLEEP-NO-WAIT': must(
    '6.30',
    guide('oid-pnp-set-power'),
    'Transitioning to a Low-Power State (D1-D3)',
    'an adapter that is not paused for a sleep goes to low power without waiting for its packets to be returned',
  ),
  'SURPRISE-REMOVAL': must(
    'both',
    guide('pausing-an-adapter'),
    'Pausing an Adapter',
    'the pause and the halt that follow a surprise removal come to an end, though every register then reads as all ones',
  ),
  'INIT-FAILURE-FREES-ALL': must(
    'both',
    reference('nc-ndis-miniport_initialize'),
    'Remarks',
    'a MiniportInitializeEx or DriverEntry that fails has freed what it allocated, and leaves no interrupt or timer behind',
  ),
  'HALT-FREES-ALL': must(
    'both',
    guide('halting-a-miniport-adapter'),
    'Halting a Miniport Adapter',
    "halting releases the adapter's hardware resources, and nothing that the driver allocated, and no timer that it set, is left once it has unloaded",
  ),
  'DRIVER-MEMORY': must(
    'both',
    reference('nf-ndis-ndisfreememory'),
    'Parameters: VirtualAddress',
    'the driver stays inside what it allocated, frees it once and not while a timer or DPC in it is pending, and passes only live handles',
  ),
  'DRIVER-IRQL': must(
    'both',
    guide('irqls-in-network-drivers'),
    'IRQLs in Network Drivers',
    'a function is called at an IRQL that it allows, and a handler returns at the IRQL that it was called at',
  ),
  'DRIVER-LOCK': must(
    'both',
    reference('nf-ndis-ndisreleasespinlock'),
    'Remarks',
    'the driver does not wait for a lock that it holds, or release one that it does not hold',
  ),
  'DRIVER-ASSERT': must(
    'both',
    page('kernel/handling-exceptions'),
    'Handling Exceptions',
    "none of the driver's own assertions fails",
  ),
  'DRIVER-BUG-CHECK': must(
    'both',
    page('ddi/wdm/nf-wdm-kebugcheckex'),
    'Remarks',
    'the driver does not bring the system down with a bug check',
  ),
};
