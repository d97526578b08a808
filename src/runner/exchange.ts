// One request, from sending it to its completion, as NDIS conducts it.
import { copyOf } from '../frames/views.js';
import type { Reply } from '../model/reply.js';
import type { Adapter, AdapterEvent, OidRequest, Target } from '../ndis/adapter.js';
import { OID, STATUS } from '../ndis/constants.js';
import { MATCH_COUNT_SIZE } from '../ndis/requests.js';
import { COMPLETE_ARRAY, COMPLETE_PARAMETERS, VF_PARAMETERS } from '../ndis/structures.js';

/** What NDIS allows a request before it takes the miniport for hung. */
const PENDING_LIMIT_MS = 12_000;

/** The code that hosts the driver cannot go on. That says nothing about the driver. */
export class HostLimit extends Error {}

/** A frame cannot be brought to the driver as it is, which gives up no more than the vector or scenario that has it. */
export class NoWayIn extends HostLimit {}

export function withinLimits(events: readonly AdapterEvent[]): readonly AdapterEvent[] {
  for (const event of events) if (event.kind === 'limit') throw new (event.skips ? NoWayIn : HostLimit)(event.text);
  return events;
}

export function takeEvents(target: Target): readonly AdapterEvent[] {
  return withinLimits(target.takeEvents());
}

/** For events that are looked at after the adapter has been called again. */
export function takeLastingEvents(target: Target): readonly AdapterEvent[] {
  const events = takeEvents(target);
  return events.length === 0
    ? events
    : events.map((event) => (event.kind === 'receive' ? { ...event, frame: copyOf(event.frame) } : event));
}

function firstQueueFailure(buffer: Buffer): number {
  for (let at = COMPLETE_ARRAY.size; at < buffer.length; at += COMPLETE_PARAMETERS.size) {
    const status = COMPLETE_PARAMETERS.read(buffer, 'CompletionStatus', at);
    if (status !== STATUS.SUCCESS) return status;
  }
  return STATUS.SUCCESS;
}

export function exchange(target: Target, adapter: Adapter, request: OidRequest): Reply {
  let status = adapter.request(request);
  let events = takeLastingEvents(target);
  let eventsAfter: readonly AdapterEvent[] = [];
  let elapsed = 0;
  for (let wait = 0; status === STATUS.PENDING; wait = Math.max(1, elapsed >> 2)) {
    const index = events.findIndex((event) => event.kind === 'complete');
    const completion = events[index];
    if (completion?.kind === 'complete') {
      [status, events, eventsAfter] = [completion.status, events.slice(0, index), events.slice(index + 1)];
      break;
    }
    if (elapsed >= PENDING_LIMIT_MS) break;
    adapter.advance(wait);
    elapsed += wait;
    events = [...events, ...takeLastingEvents(target)];
  }
  const { oid, buffer, bytesNeeded, bytesRead, bytesWritten } = request;
  if (oid === OID.RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE && status === STATUS.SUCCESS)
    status = firstQueueFailure(buffer);
  const hasCount = oid === OID.PACKET_COALESCING_FILTER_MATCH_COUNT && buffer.length >= MATCH_COUNT_SIZE;
  const hasSize = oid === OID.GEN_MAXIMUM_TOTAL_SIZE && buffer.length >= 4;
  const count = hasCount ? Number(buffer.readBigUInt64LE()) : hasSize ? buffer.readUInt32LE() : 0;
  return {
    status,
    bytesNeeded,
    bytesRead,
    bytesWritten,
    bufferLength: buffer.length,
    count,
    vf:
      oid === OID.NIC_SWITCH_ALLOCATE_VF
        ? { id: VF_PARAMETERS.read(buffer, 'VFId'), requestorId: VF_PARAMETERS.read(buffer, 'RequestorId') }
        : undefined,
    elapsed,
    events,
    eventsAfter,
  };
}
