// Judges a driver's answer to a request: its status, its byte counts and the status indications beside it.
import type { AdapterEvent } from '../ndis/adapter.js';
import {
  INVALID_REQUESTOR_ID,
  OBJECT_TYPE_DEFAULT,
  OFFLOAD,
  QUEUE_STATE_DMA_STOPPED,
  STATUS,
  statusName,
} from '../ndis/constants.js';
import { formOf, MATCH_COUNT_SIZE, type Malformation } from '../ndis/requests.js';
import { QUEUE_STATE } from '../ndis/structures.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Duty } from './acceptance.js';
import type { Action, AdapterState } from './state.js';
import type { Violation } from './violation.js';

/** How a request ended. */
export interface Reply {
  /** The final status; for an allocation-complete request, that of the first queue that failed. */
  readonly status: number;
  readonly bytesNeeded: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  readonly bufferLength: number;
  /** The answer to a query for the match count or the total size. */
  readonly count: number;
  /** What the driver wrote in allocating a VF. */
  readonly vf?: { readonly id: number; readonly requestorId: number };
  /** Virtual milliseconds that it was pending. */
  readonly elapsed: number;
  /** What the driver raised, up to the completion and then after it. */
  readonly events: readonly AdapterEvent[];
  readonly eventsAfter: readonly AdapterEvent[];
}

/** The buffer of each status indication with this code. */
export function statusesIn(events: readonly AdapterEvent[], code: number): Buffer[] {
  return events.flatMap((event) => (event.kind === 'status' && event.code === code ? [event.buffer] : []));
}

/** Each NDIS_RECEIVE_QUEUE_STATE that is indicated. */
export function queueStates(events: readonly AdapterEvent[]): Buffer[] {
  return statusesIn(events, STATUS.RECEIVE_QUEUE_STATE);
}

/** The queues for which the DMA-stopped state is indicated. */
export function stoppedQueues(events: readonly AdapterEvent[]): number[] {
  return queueStates(events)
    .filter((state) => QUEUE_STATE.read(state, 'QueueState') === QUEUE_STATE_DMA_STOPPED)
    .map((state) => QUEUE_STATE.read(state, 'QueueId'));
}

const STATE_HEADER = [
  ['Header.Type', OBJECT_TYPE_DEFAULT],
  ['Header.Revision', 1],
  ['Header.Size', QUEUE_STATE.revisionSize(1)],
] as const;

export function checkStateHeaders({ events }: Reply, violations: Violation[]): void {
  for (const state of queueStates(events)) {
    for (const [member, value] of STATE_HEADER) {
      const found = QUEUE_STATE.read(state, member);
      if (found === value) continue;
      const [expected, actual] = [`${member} ${value}`, `${member} ${found}`];
      violations.push({ rules: ['QUEUE-STATE-HEADER'], aspect: 'queueState', member, expected, actual });
    }
  }
}

export const BYTE_COUNTS = [
  ['bytesRead', 'BytesRead'],
  ['bytesWritten', 'BytesWritten'],
] as const;

export function checkByteCounts(action: Action, reply: Reply, violations: Violation[]): void {
  if (reply.status !== STATUS.SUCCESS) return;
  for (const [key, member] of BYTE_COUNTS) {
    const exact = action.kind === 'matchCount' && key === 'bytesWritten';
    if (exact ? reply[key] === MATCH_COUNT_SIZE : reply[key] <= reply.bufferLength) continue;
    violations.push({
      rules: ['REQUEST-BYTE-COUNTS'],
      aspect: 'byteCount',
      member,
      expected: `${member} ${exact ? MATCH_COUNT_SIZE : `0 to ${reply.bufferLength}`}`,
      actual: `${member} ${reply[key]}`,
    });
  }
}

export function checkDmaStopped(action: Action, reply: Reply, violations: Violation[]): void {
  const freed = action.kind === 'freeQueue' ? action.id : undefined;
  if (freed === undefined && reply.events.length === 0) return;
  const stopped = stoppedQueues(reply.events);
  if (freed !== undefined && reply.status === STATUS.SUCCESS && !stopped.includes(freed)) {
    const late = stoppedQueues(reply.eventsAfter).includes(freed);
    const actual = late
      ? 'indicated after the completion'
      : stopped.length > 0
        ? `indicated for queue ${stopped[0]}`
        : 'not indicated';
    violations.push({
      rules: ['QUEUE-DMA-STOPPED'],
      aspect: 'dmaStopped',
      expected: `DMA stopped indicated for queue ${freed}`,
      actual,
    });
  }
  const other = stopped.find((id) => id !== freed);
  if (other !== undefined) {
    const actual = `DMA stopped indicated for queue ${other}`;
    violations.push({ rules: ['QUEUE-DMA-STOPPED-EARLY'], aspect: 'dmaStopped', expected: 'no such status', actual });
  }
}

/** @param nvgre Whether the NVGRE offload is on after the request. */
export function checkOffloadStatus(reply: Reply, nvgre: boolean, violations: Violation[]): void {
  if (reply.status !== STATUS.SUCCESS) return;
  const code = STATUS.TASK_OFFLOAD_CURRENT_CONFIG;
  const config = statusesIn([...reply.events, ...reply.eventsAfter], code).at(-1);
  const vmqSupported = (config?.[OFFLOAD.greVmqAt] ?? 0) & 0xf;
  if (config && nvgre === (vmqSupported !== 0)) return;
  violations.push({
    // The status may be true of an adapter that cannot turn the offload off, which is the lesser fault.
    rules: [config && !nvgre ? 'NVGRE-OFFLOAD-STATE' : 'OFFLOAD-STATUS'],
    aspect: 'statusIndication',
    expected: `${statusName(code)} indicated, with NVGRE ${nvgre ? 'on' : 'off'}`,
    actual: config ? `NVGRE's VmqSupported is ${vmqSupported}` : 'not indicated',
  });
}

/** @param most MaxNumVFs. */
export function checkVf(
  { id, requestorId }: NonNullable<Reply['vf']>,
  { vfs }: AdapterState,
  most: number,
  violations: Violation[],
): void {
  const inUse = [...vfs.values()].includes(id);
  if (id >= most || inUse)
    violations.push({
      rules: ['VF-ID'],
      aspect: 'integrity',
      expected: `an unused VFId below ${most}`,
      actual: `VFId ${id}${inUse ? ', which is in use' : ''}`,
    });
  else if (requestorId === INVALID_REQUESTOR_ID)
    violations.push({
      rules: ['VF-ID'],
      aspect: 'integrity',
      expected: 'a RequestorId',
      actual: 'NDIS_INVALID_RID, as it was sent',
      followed: true,
    });
}

/** A driver that breaks one of these has said no, and is as it was. */
const PLAIN_REFUSALS: readonly RuleId[] = ['FILTER-MODIFY-ACCEPTED', 'SWITCH-RECREATE', 'NVGRE-OFFLOAD-STATE'];

export function checkStatus(action: Action, duty: Duty, { status }: Reply, violations: Violation[]): void {
  if (duty.answer === 'either' || (duty.answer === 'accept') === (status === STATUS.SUCCESS)) return;
  violations.push({
    rules: [duty.rule, ...(duty.others ?? [])],
    aspect: 'status',
    expected: duty.answer === 'accept' ? 'success' : 'a failure status',
    actual: statusName(status),
    filter: action.kind === 'setFilter' ? action.filter : undefined,
    followed: PLAIN_REFUSALS.includes(duty.rule),
  });
}

/** The requests whose pages tell the miniport itself to answer a short buffer. */
export const SHORT_BUFFER_RULES: Partial<Record<Action['kind'], RuleId>> = {
  moveFilter: 'SHORT-BUFFER',
  createSwitch: 'SHORT-BUFFER',
  deleteVPort: 'SHORT-BUFFER',
  createVPort: 'SHORT-BUFFER-ADVISED',
  matchCount: 'SHORT-BUFFER-ADVISED',
};

export function checkShortBuffer(action: Action, malformed: Malformation, reply: Reply, violations: Violation[]): void {
  const rule = SHORT_BUFFER_RULES[action.kind];
  if (!rule) return;
  const { layout } = formOf(action)!;
  const least = layout?.revisionSize(1) ?? MATCH_COUNT_SIZE;
  if (typeof malformed === 'string' || malformed.set || (malformed.length ?? least) >= least) return;
  if (reply.status !== STATUS.INVALID_LENGTH) {
    violations.push({
      rules: [rule],
      aspect: 'status',
      followed: reply.status !== STATUS.SUCCESS,
      expected: statusName(STATUS.INVALID_LENGTH),
      actual: statusName(reply.status),
    });
  } else if (reply.bytesNeeded < least) {
    // No upper bound: built with later headers, a driver's sizeof includes members added after 6.30.
    violations.push({
      rules: [rule],
      aspect: 'bytesNeeded',
      expected: `BytesNeeded of at least ${least}`,
      actual: `BytesNeeded ${reply.bytesNeeded}`,
    });
  }
}
