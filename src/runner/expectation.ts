// Compares what a step did with what its `expect` says. The rules play no part in this.
import type { Allowance } from '../model/allowance.js';
import { describeCondition, describeMember, meets, membersOf } from '../model/capability-checks.js';
import { describeInfo, describeTag, type Delivery } from '../model/delivery.js';
import { BYTE_COUNTS, queueStates, stoppedQueues, type Reply } from '../model/reply.js';
import { countFrames, type Verdict } from '../model/verdict.js';
import type { Aspect, Violation } from '../model/violation.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { STATUS, statusName } from '../ndis/constants.js';
import type { Version } from '../ndis/later-versions.js';
import type { Layout } from '../ndis/layout.js';
import { formOf } from '../ndis/requests.js';
import { QUEUE_STATE } from '../ndis/structures.js';
import type {
  AdvanceStep,
  CapabilitiesStep,
  IndicationExpectation,
  Outcome,
  PlainStep,
  Range,
  ReceiveStep,
  RequestStep,
} from '../scenario/scenario.js';
import type { Played } from './playback.js';

export type Mismatch = Omit<Violation, 'rules'>;

const NAMED_STATUS = {
  success: STATUS.SUCCESS,
  invalidLength: STATUS.INVALID_LENGTH,
  invalidParameter: STATUS.INVALID_PARAMETER,
  notSupported: STATUS.NOT_SUPPORTED,
};
const TAG_WORDS = { removed: 'tag removed', kept: 'tag still in the data', either: "the tag's id and priority intact" };

function inRange(value: number, range: Range): boolean {
  return typeof range === 'number' ? value === range : value >= range[0] && value <= range[1];
}

function describeRange(range: Range): string {
  return typeof range === 'number' ? String(range) : range.join(' to ');
}

/** A vector counts bytes as at 6.30. Where it allows a structure's `sizeof`, it allows up to that of a later version. */
function bytesAllowed(range: Range, { action }: RequestStep, declares: Version | undefined): Range {
  const layout = formOf(action)?.layout;
  if (!declares || !layout || !inRange(layout.size, range) || inRange(layout.sizeAt(declares), range)) return range;
  return [typeof range === 'number' ? range : range[0], layout.sizeAt(declares)];
}

export function describeOutcome(outcome: Outcome): string {
  if (typeof outcome === 'string') return outcome;
  const { queue, vport, tag, vlanInfo, filterId, released } = outcome;
  const parts = [
    vport !== undefined && `VPort ${vport}`,
    queue !== undefined && `queue ${queue}`,
    released !== undefined && `${countFrames(released)} released`,
    tag && TAG_WORDS[tag],
    vlanInfo &&
      (vlanInfo.id === 0 && vlanInfo.priority === 0
        ? describeInfo({ vlanId: 0, priority: 0 })
        : `802.1Q info ${vlanInfo.id ?? 'any'}/${vlanInfo.priority ?? 'any'}`),
    filterId !== undefined && `filter id ${filterId}`,
  ];
  return parts.filter(Boolean).join(', ');
}

function describeDelivery(delivery: Delivery, sriov: boolean): string {
  const { queue, vport, filterId } = delivery.indication;
  const parts = [
    (sriov || vport !== 0) && `VPort ${vport}`,
    (!sriov || queue !== 0) && `queue ${queue}`,
    (delivery.frame.tag !== 'none' || !delivery.infoIntact) && describeTag(delivery),
    filterId !== 0 && `filter id ${filterId}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** What became of a received frame, and of those that were held. */
export function describeActual(
  { own, released }: Verdict,
  kind: 'receive' | 'advance',
  { mode }: Capabilities,
): string {
  const describe = (delivery: Delivery): string => describeDelivery(delivery, mode.interface === 'sriov');
  const release = `${countFrames(released.length)} released`;
  if (kind === 'advance')
    return released.length === 0 ? release : `${release}: ${[...new Set(released.map(describe))].join('; ')}`;
  const fate =
    own.length > 0 ? own.map(describe).join(' and ') : mode.interface === 'coalescing' ? 'held or dropped' : 'dropped';
  return released.length > 0 ? `${fate}, ${release}` : fate;
}

function deliveryMismatch(
  { indication, tag, infoIntact }: Delivery,
  expected: IndicationExpectation,
): Aspect | undefined {
  const differs = (wanted: number | undefined, actual: number): boolean => wanted !== undefined && wanted !== actual;
  if (differs(expected.queue, indication.queue) || differs(expected.vport, indication.vport)) return 'place';
  if (expected.tag && (!infoIntact || (expected.tag !== 'either' && expected.tag !== tag))) return 'tag';
  if (differs(expected.vlanInfo?.id, indication.vlanId) || differs(expected.vlanInfo?.priority, indication.priority))
    return 'tag';
  return differs(expected.filterId, indication.filterId) ? 'filterId' : undefined;
}

/** Of several ways to be wrong, the one that came closest; undefined if any is right. */
function closest(aspects: (Aspect | undefined)[]): Aspect | undefined {
  return aspects.includes(undefined) ? undefined : (aspects.find((aspect) => aspect !== 'place') ?? 'place');
}

function outcomeMismatch(
  outcome: Outcome,
  step: ReceiveStep | AdvanceStep,
  verdict: Verdict,
  coalescing: boolean,
  allowance?: Allowance,
): Aspect | undefined {
  const { own, released, violations } = verdict;
  if (typeof outcome === 'string') {
    if (own.length > 0 || (outcome === 'held' && !coalescing)) return 'place';
    return outcome === 'held' && released.length > 0 ? 'release' : undefined;
  }
  const { released: count, queue, vport, tag, vlanInfo, filterId } = outcome;
  if (own.length === 0 && vport && allowance?.mayGoUnseenOn(vport)) return undefined;
  const namesFrame = (queue ?? vport ?? tag ?? vlanInfo ?? filterId) !== undefined;
  const ofFrames =
    step.kind === 'advance'
      ? released.map((delivery) => deliveryMismatch(delivery, outcome)).find(Boolean)
      : namesFrame
        ? closest(own.map((delivery) => deliveryMismatch(delivery, outcome)))
        : undefined;
  if (ofFrames) return ofFrames;
  // One copy is where it should be; the others have to be permitted ones.
  if (own.length > 1 && violations.some(({ aspect }) => aspect === 'place')) return 'place';
  return count !== undefined && count !== released.length ? 'release' : undefined;
}

function statusMismatch({ expect, malformed }: RequestStep, { status }: Reply, verdict: Verdict): Mismatch | undefined {
  const word = expect?.status ?? (malformed ? 'any' : 'success');
  if (word === 'any') return verdict.violations.find(({ aspect }) => aspect === 'status' || aspect === 'bytesNeeded');
  if (word === 'failure' ? status !== STATUS.SUCCESS : status === NAMED_STATUS[word]) return undefined;
  return {
    aspect: 'status',
    expected: word === 'failure' ? 'a failure status' : statusName(NAMED_STATUS[word]),
    actual: statusName(status),
  };
}

function byteCountMismatch(step: RequestStep, reply: Reply, declares: Version | undefined): Mismatch | undefined {
  for (const [key, member] of BYTE_COUNTS) {
    const wanted = step.expect?.[key];
    if (wanted === undefined) continue;
    const range: Range = wanted === 'withinBuffer' ? [0, reply.bufferLength] : bytesAllowed(wanted, step, declares);
    if (inRange(reply[key], range)) continue;
    return {
      aspect: 'byteCount',
      member,
      expected: `${member} ${describeRange(range)}`,
      actual: `${member} ${reply[key]}`,
    };
  }
  return undefined;
}

function queueStateMismatch({ expect }: RequestStep, { events }: Reply): Mismatch | undefined {
  if (!expect?.queueState) return undefined;
  const states = queueStates(events);
  if (states.length === 0) return { aspect: 'dmaStopped', expected: 'a queue state indicated', actual: 'none' };
  for (const [member, wanted] of Object.entries(expect.queueState)) {
    const wrong = states.map((state) => (QUEUE_STATE as Layout).read(state, member)).find((value) => value !== wanted);
    if (wrong !== undefined)
      return { aspect: 'queueState', member, expected: `${member} ${wanted}`, actual: `${member} ${wrong}` };
  }
  return undefined;
}

function replyMismatch(
  step: RequestStep,
  reply: Reply,
  verdict: Verdict,
  declares: Version | undefined,
): Mismatch | undefined {
  const { bytesNeeded, dmaStopped, released, count } = step.expect ?? {};
  const { action } = step;
  const first =
    statusMismatch(step, reply, verdict) ?? byteCountMismatch(step, reply, declares) ?? queueStateMismatch(step, reply);
  if (first) return first;
  const needed = bytesNeeded === undefined ? undefined : bytesAllowed(bytesNeeded, step, declares);
  if (needed !== undefined && !inRange(reply.bytesNeeded, needed)) {
    return {
      aspect: 'bytesNeeded',
      expected: `BytesNeeded ${describeRange(needed)}`,
      actual: `BytesNeeded ${reply.bytesNeeded}`,
    };
  }
  const stopped = stoppedQueues(reply.events).some((id) => action.kind !== 'freeQueue' || id === action.id);
  if (dmaStopped !== undefined && dmaStopped !== stopped) {
    const describe = (indicated: boolean): string =>
      `DMA stopped ${indicated ? '' : 'not '}indicated before the request completes`;
    return { aspect: 'dmaStopped', expected: describe(dmaStopped), actual: describe(stopped) };
  }
  if (released !== undefined && released !== verdict.released.length) {
    return {
      aspect: 'release',
      expected: `${countFrames(released)} released`,
      actual: `${countFrames(verdict.released.length)} released`,
    };
  }
  // No key of a request's `expect` speaks of a link state.
  const other = verdict.violations.find(({ aspect }) => aspect === 'statusIndication');
  if (other) return other;
  if (count === undefined) return verdict.violations.find(({ aspect }) => aspect === 'value');
  return inRange(reply.count, count)
    ? undefined
    : {
        aspect: 'value',
        expected: `a match count of ${describeRange(count)}`,
        actual: `a match count of ${reply.count}`,
      };
}

function capabilityMismatch(
  { query, expect = [] }: CapabilitiesStep,
  capabilities: Capabilities,
  verdict: Verdict,
): Mismatch | undefined {
  const members = membersOf(capabilities, query);
  const unmet = expect.map((conditions) =>
    Object.entries(conditions).filter(([name, wanted]) => !meets(members, name, wanted)),
  );
  if (unmet.some((conditions) => conditions.length === 0)) return undefined;
  const all = unmet.flat();
  const [member] = all.find(([name]) => verdict.violations.some((violation) => violation.member === name)) ?? all[0]!;
  const wanted = all.filter(([name]) => name === member).map(([, option]) => describeCondition(option));
  return {
    aspect: 'value',
    expected: `${member} ${[...new Set(wanted)].join(', or ')}`,
    actual: describeMember(members, member),
    member,
  };
}

export function findMismatch(
  step: PlainStep,
  { verdict, reply, allowance, starved }: Played,
  capabilities: Capabilities,
): Mismatch | undefined {
  if (starved) return verdict.violations[0];
  if (step.kind === 'request') return replyMismatch(step, reply!, verdict, capabilities.mode.declares);
  if (!step.expect) return verdict.violations[0];
  if (step.kind === 'capabilities') return capabilityMismatch(step, capabilities, verdict);
  const coalescing = capabilities.mode.interface === 'coalescing';
  const aspect = closest(step.expect.map((outcome) => outcomeMismatch(outcome, step, verdict, coalescing, allowance)));
  return (
    aspect && {
      aspect,
      expected: step.expect.map(describeOutcome).join(' or '),
      actual: describeActual(verdict, step.kind, capabilities),
    }
  );
}
