import { guide, rule } from './rule.js';

const DRIVERS = 'https://learn.microsoft.com/windows-hardware/drivers';
const INDICATE_PAGE = `${DRIVERS}/ddi/ndis/nf-ndis-ndismindicatereceivenetbufferlists`;

/** What shows only when the whole miniport runs in the NDIS host. native/host/src/report.c lists the same ids. */
export const HOST_RULES = {
  'INDICATION-SINGLE-QUEUE': rule(
    'must',
    'both',
    guide('vmq-receive-path'),
    'the single-queue flag is set for a queue allocated with per-queue indication, and never on packets of several queues',
  ),
  'INDICATION-SHARED-MEMORY': rule(
    'must',
    'both',
    guide('vmq-receive-path'),
    'a packet of a nondefault VM queue names the shared memory that holds it, and the indication flags that as valid',
  ),
  'INDICATION-WELL-FORMED': rule(
    'must',
    'both',
    INDICATE_PAGE,
    'an indication has as many NET_BUFFER_LISTs as it says, each with a NET_BUFFER whose MDLs cover its data',
  ),
  'PACKET-OWNERSHIP': rule(
    'must',
    'both',
    INDICATE_PAGE,
    'an indicated packet is not freed or indicated again until it is returned, and a send is completed only once',
  ),
  'QUEUE-FREE-WAITS': rule(
    'must',
    'both',
    guide('oid-receive-filter-free-queue'),
    'freeing a queue or deleting a VPort waits for its packets to be returned before it frees their memory or completes',
  ),
  'HALT-FREES-ALL': rule(
    'must',
    'both',
    guide('halting-a-miniport-adapter'),
    "halting releases the adapter's hardware resources, and nothing that the driver allocated is left once it has unloaded",
  ),
  'DRIVER-MEMORY': rule(
    'must',
    'both',
    `${DRIVERS}/ddi/ndis/nf-ndis-ndisfreememory`,
    'the driver stays inside what it allocated, frees it once and not while a timer or DPC in it is pending, and passes only live handles',
  ),
  'DRIVER-IRQL': rule(
    'must',
    'both',
    guide('irqls-in-network-drivers'),
    'a function is called at an IRQL that it allows, and a handler returns at the IRQL that it was called at',
  ),
  'DRIVER-LOCK': rule(
    'must',
    'both',
    guide('synchronization-and-notification-in-network-drivers'),
    'the driver does not wait for a lock that it holds, or release one that it does not hold',
  ),
  'DRIVER-ASSERT': rule(
    'must',
    'both',
    `${DRIVERS}/ddi/wdm/nf-wdm-assertmsg`,
    "none of the driver's own assertions fails",
  ),
  'DRIVER-BUG-CHECK': rule(
    'must',
    'both',
    `${DRIVERS}/ddi/wdm/nf-wdm-kebugcheckex`,
    'the driver does not bring the system down with a bug check',
  ),
};
