import { guide, must, page, reference } from './rule.js';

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
  'PACKET-OWNERSHIP': must(
    'both',
    INDICATE_PAGE,
    'Remarks',
    'an indicated packet is not freed or indicated again until it is returned, and a send is completed only once',
  ),
  'QUEUE-FREE-WAITS': must(
    'both',
    guide('freeing-a-vm-queue'),
    'Freeing a VM Queue',
    'freeing a queue or deleting a VPort waits for its packets to be returned before it frees their memory or completes',
  ),
  'HALT-FREES-ALL': must(
    'both',
    guide('halting-a-miniport-adapter'),
    'Halting a Miniport Adapter',
    "halting releases the adapter's hardware resources, and nothing that the driver allocated is left once it has unloaded",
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
