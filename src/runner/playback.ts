import { limitPassed, type Duty } from '../model/acceptance.js';
import type { Allowance } from '../model/allowance.js';
import { belongsTo, namesUnknownId, objection } from '../model/objection.js';
import { Oracle, violationsIn, type Declared } from '../model/oracle.js';
import { checkByteCounts, checkOffloadStatus, checkStateHeaders, type Reply } from '../model/reply.js';
import type { Action, AdapterState } from '../model/state.js';
import type { Verdict } from '../model/verdict.js';
import { isHarmless, type Violation } from '../model/violation.js';
import type { Adapter, AdapterEvent, Target } from '../ndis/adapter.js';
import { extentOf, readCapabilities, takesFrames, type Capabilities } from '../ndis/capabilities.js';
import { INVALID_VF_ID, PACKET_FILTER, STATUS, statusName } from '../ndis/constants.js';
import type { ByteOrder } from '../ndis/encode.js';
import { lacking, type Opening } from '../ndis/features.js';
import type { Mode } from '../ndis/versions.js';
import { framesOf } from '../scenario/burst.js';
import { takeDown } from '../scenario/filler.js';
import { ask, type PlainStep, type ReceiveStep, type RequestStep } from '../scenario/scenario.js';
import { judgeAttributes, judgeClaims } from './claims.js';
import { HostLimit, takeEvents, takeLastingEvents, withinLimits } from './exchange.js';
import { Sender } from './sender.js';

/** What the runner has to know about a driver beyond its capabilities. */
export interface Conventions extends Declared {
  readonly vlanIdOrder?: ByteOrder;
  /** Affects only which rule a failure is put down to. */
  readonly swapsValues?: boolean;
  /** The `extentOf` what it advertised when it first opened in this mode. */
  readonly firstExtent?: Readonly<Record<string, number>>;
  /** How long the sequences of `everySequence` get. */
  readonly depth?: number;
}

export function failureToStart(status: number): Violation {
  return { rules: ['DRIVER-STARTS'], aspect: 'status', expected: 'an adapter', actual: statusName(status) };
}

/** Whether a driver may refuse to start with these keywords. The range of *JumboPacket is its vendor's. */
export function mayDecline(status: number, { keywords }: Opening = {}): boolean {
  return keywords !== undefined && (status === STATUS.NOT_SUPPORTED || keywords['*JumboPacket'] !== undefined);
}

/** A step that has been played, and what the oracle made of it. */
export interface Played {
  readonly verdict: Verdict;
  readonly allowance?: Allowance;
  readonly duty?: Duty;
  readonly reply?: Reply;
  /** An allocation failed, so the step's `expect` does not apply. */
  readonly starved?: boolean;
  /** Why the steps that follow would say nothing about the driver. */
  readonly skip?: string;
}

/** Whether the step was a frame that a filter in force has a say about. */
export function meetsFilter({ allowance }: Played): boolean {
  return allowance?.meetsFilter === true;
}

/** NDIS gives up on an adapter that fails one of these. */
const VITAL: readonly Action['kind'][] = ['reset', 'power', 'restart'];

/** One adapter from opening to closing. This plays NDIS, and has the oracle judge every exchange. */
export class Playback {
  readonly capabilities: Capabilities;
  readonly oracle: Oracle;
  readonly state: AdapterState;
  readonly sender: Sender;
  private readonly takesFrames: boolean;
  private givenUp = false;
  private closed = false;

  /** @param atOpening Events that have been taken from the target already. */
  constructor(
    private readonly target: Target,
    private readonly adapter: Adapter,
    mode: Mode,
    private readonly conventions: Conventions,
    private readonly atOpening: readonly AdapterEvent[] = [],
  ) {
    this.capabilities = readCapabilities(adapter, mode);
    this.takesFrames = takesFrames(this.capabilities);
    this.oracle = new Oracle(this.capabilities, conventions);
    this.state = this.oracle.state;
    this.state.swapsValues = conventions.swapsValues ?? false;
    this.sender = new Sender(target, adapter, this.capabilities, this.state, conventions.vlanIdOrder);
    if (this.oracle.noteStarving(atOpening)) this.state.history.push({ rule: 'ALLOCATION-FAILURE' });
  }

  /** What the driver advertised before and does not now, which would otherwise only make it harder to test. */
  shortfall(): Violation | undefined {
    const now = extentOf(this.capabilities);
    const [what, before] =
      Object.entries(this.conventions.firstExtent ?? {}).find(([key, most]) => now[key]! < most) ?? [];
    if (what === undefined) return undefined;
    return {
      rules: ['DRIVER-STARTS'],
      aspect: 'status',
      expected: `${what}: ${before}, as at its first start`,
      actual: `${what}: ${now[what]}`,
    };
  }

  /** Brings the adapter to where every scenario starts. */
  start({ promiscuous = true }: Opening = {}): Violation[] {
    const atOpening = violationsIn([...withinLimits(this.atOpening), ...takeEvents(this.target)], this.oracle.named);
    const canBe = (this.capabilities.packetFilters & PACKET_FILTER.promiscuous) !== 0;
    if (this.state.mode.interface === 'basic' && !(promiscuous && canBe)) return atOpening;
    if (!canBe) throw new HostLimit('every test starts in promiscuous mode, which the driver does not advertise');
    return [
      ...atOpening,
      ...this.request(ask({ kind: 'setPacketFilter', bits: PACKET_FILTER.promiscuous }))!.verdict.violations,
    ];
  }

  /** Whether NDIS would pass a request on or, if it is marked as one that NDIS stops, would stop it for that reason. */
  lets({ action: written, malformed }: RequestStep, action = this.state.complete(written)): boolean {
    const { state } = this;
    if (malformed === 'unknownId')
      return belongsTo(action.kind, state.mode.interface) && !state.lowPower && namesUnknownId(state, action);
    if (malformed === 'pastLimit' && !limitPassed(state, this.capabilities, action)) return false;
    return objection(state, action) === undefined;
  }

  get framesArrive(): boolean {
    return this.takesFrames && !this.state.linkDown;
  }

  /** Returns undefined for a step that is passed over, such as one that needs what the driver refused. */
  play(step: PlainStep): Played | undefined {
    const { adapter, oracle, target, state } = this;
    if (this.givenUp || state.removed) return undefined;
    switch (step.kind) {
      case 'receive':
        return this.framesArrive ? this.receive(step) : undefined;
      case 'burst': {
        if (!this.framesArrive) return undefined;
        const frames = framesOf(step);
        adapter.burst(frames, step.throttle);
        return { verdict: oracle.judgeBurst(frames, takeLastingEvents(target)) };
      }
      case 'advance':
        adapter.advance(step.milliseconds);
        return { verdict: oracle.judgeAdvance(step.milliseconds, takeEvents(target)) };
      case 'request':
        return this.request(step);
      case 'attributes':
        return state.lowPower ? undefined : judgeAttributes(oracle, this.sender);
      default:
        return judgeClaims(step, adapter, this.capabilities, state);
    }
  }

  /** Hands a frame over and leaves it to the caller to ask the oracle. */
  offer(frame: Uint8Array): readonly AdapterEvent[] {
    this.adapter.receive(frame);
    return takeEvents(this.target);
  }

  /** Whether later steps can still be judged. Only under coalescing does a frame leave anything behind. */
  goesOnAfter(violation: Violation, { kind }: PlainStep): boolean {
    if (kind === 'attributes') return !this.oracle.lost;
    return (
      isHarmless(violation) || (kind === 'receive' ? !this.oracle.coalescing : kind !== 'request' && kind !== 'advance')
    );
  }

  /**
   * Takes everything down, as NDIS does before it halts a miniport, and closes the adapter.
   * Only what the driver's host reports counts here; the requests themselves have vectors of their own.
   */
  finish(): Violation[] {
    const { state, oracle } = this;
    const actions: Action[] = [
      { kind: 'power', state: 'D0' },
      ...state.filters.map(({ filter }): Action => ({ kind: 'clearFilter', id: filter.id })),
      ...[...state.places.keys()].map((id) => takeDown(state, id)),
      ...[...state.vfs.keys()].flatMap((vf): Action[] => [
        { kind: 'resetVf', vf },
        { kind: 'freeVf', vf },
      ]),
      { kind: 'deleteSwitch' },
    ];
    // After these, a request may hang for a reason that no other vector shows.
    const strained =
      state.removed || oracle.starvedAt !== undefined || state.history.some(({ rule }) => rule === 'PRESSURE-RECOVERS');
    let hung: Violation[] = [];
    const reported = actions.flatMap((action) => {
      const { reply, verdict } = (oracle.lost ? undefined : this.request(ask(action))) ?? {};
      if (strained && reply?.status === STATUS.PENDING) hung = verdict!.violations;
      return reply ? violationsIn([...reply.events, ...reply.eventsAfter], oracle.named) : [];
    });
    this.closed = true;
    this.adapter.close();
    const atClosing = violationsIn(takeEvents(this.target), oracle.named);
    return oracle.lost ? hung : [...reported, ...atClosing];
  }

  /** Closes the adapter as it is, unless that is done. */
  abandon(): void {
    if (this.closed) return;
    this.closed = true;
    this.adapter.close();
    this.target.takeEvents();
  }

  private receive({ frame, guarded, failAllocation }: ReceiveStep): Played {
    const { oracle } = this;
    const allowance = oracle.allowance(frame);
    const wasCalm = oracle.isCalm;
    if (failAllocation) this.failAllocation(failAllocation);
    this.adapter.receive(frame, guarded);
    const events = (wasCalm && !failAllocation ? takeEvents : takeLastingEvents)(this.target);
    const starved = failAllocation !== undefined && this.stopFailing(events);
    const verdict = oracle.judgeReceive(allowance, events, this.readCount, starved);
    if (starved) this.state.history.push({ rule: 'ALLOCATION-FAILURE' });
    return { verdict, allowance, starved };
  }

  private readonly readCount = (): number | undefined => {
    const { status, count } = this.sender.send({ kind: 'matchCount' });
    return status === STATUS.SUCCESS ? count : undefined;
  };

  private failAllocation(number: number): void {
    this.adapter.control('failAllocation', number);
  }

  /** Says whether an allocation did fail among these events. */
  private stopFailing(events: readonly AdapterEvent[]): boolean {
    this.failAllocation(0);
    return this.oracle.noteStarving(events);
  }

  private request(step: RequestStep): Played | undefined {
    const { state, oracle } = this;
    const { malformed, expect, failAllocation } = step;
    const action = state.complete(step.action);
    if (!this.lets(step, action)) return undefined;
    const duty = oracle.duty(action);
    if (failAllocation) this.failAllocation(failAllocation);
    let reply = this.sender.send(action, malformed);
    const starved = failAllocation !== undefined && this.stopFailing([...reply.events, ...reply.eventsAfter]);
    if (starved && reply.status !== STATUS.SUCCESS) return this.afterStarving(step, action, reply);
    // Code that succeeds at whatever it does not know has allocated no VF.
    if (duty.tries && reply.vf?.id === INVALID_VF_ID) reply = { ...reply, status: STATUS.NOT_SUPPORTED };
    const verdict = oracle.judgeRequest(action, duty, reply, malformed);
    if (starved) state.history.push({ rule: 'ALLOCATION-FAILURE' });
    // A slip in these would recur in nearly every scenario, so they are judged only where a vector asks.
    if ((expect?.bytesRead ?? expect?.bytesWritten) !== undefined) checkByteCounts(action, reply, verdict.violations);
    if (expect?.queueState) checkStateHeaders(reply, verdict.violations);
    if (expect?.offloadStatus) checkOffloadStatus(reply, state.nvgre, verdict.violations);
    const lacks = duty.tries && !malformed && reply.status !== STATUS.SUCCESS;
    return { verdict, duty, reply, skip: lacks ? lacking(duty.tries) : undefined };
  }

  /** A request was refused for want of memory. It has to have left no trace, and to succeed at the next try. */
  private afterStarving(step: RequestStep, action: Action, reply: Reply): Played | undefined {
    const { state, oracle } = this;
    const duty: Duty = { answer: 'either', rule: 'ALLOCATION-FAILURE' };
    const refusal = { verdict: oracle.judgeRequest(action, duty, reply), duty, reply, starved: true };
    state.history.push({ rule: 'ALLOCATION-FAILURE' });
    this.givenUp = VITAL.includes(action.kind);
    if (this.givenUp || refusal.verdict.violations.length > 0) return refusal;
    for (const again of action.kind === 'completeAllocation' ? action.ids.flatMap((id) => this.rebuilding(id)) : []) {
      const played = this.request(ask(again));
      if (played?.verdict.violations.length) return { ...played, starved: true };
    }
    return this.request({ ...step, failAllocation: undefined });
  }

  /** No page says that a queue's allocation is completed twice. */
  private rebuilding(id: number): Action[] {
    const filters = this.state.filtersOn(id).map((live) => live.filter);
    return [
      ...filters.map((filter): Action => ({ kind: 'clearFilter', id: filter.id })),
      { kind: 'freeQueue', id },
      { kind: 'allocateQueue', id, perQueueIndication: this.state.places.get(id)!.perQueueIndication },
      ...filters.map((filter): Action => ({ kind: 'setFilter', filter })),
    ];
  }
}

export interface Start {
  readonly opening?: Opening;
  /** Told of a rule that the driver's host saw it break on the way to declining. */
  readonly declined?: (violation: Violation) => void;
}

/** Opens an adapter, lends it to `use` and closes it. Returns the status instead if the driver declines the mode. */
export function withPlayback<T extends object>(
  target: Target,
  mode: Mode,
  conventions: Conventions,
  use: (playback: Playback) => T,
  { opening, declined }: Start = {},
): T | number {
  let adapter = target.open(mode, opening);
  const events = opening?.failAllocation ? target.takeEvents() : [];
  if (typeof adapter === 'number' && events.some(({ kind }) => kind === 'noMemory'))
    adapter = target.open(mode, { ...opening, failAllocation: undefined });
  if (typeof adapter === 'number') {
    const [violation] = violationsIn([...withinLimits(events), ...takeEvents(target)]);
    if (violation) declined?.(violation);
    return adapter;
  }
  // With other keywords or less memory, an adapter may well offer less than at its first start.
  const playback = new Playback(
    target,
    adapter,
    mode,
    opening ? { ...conventions, firstExtent: undefined } : conventions,
    events,
  );
  try {
    return use(playback);
  } finally {
    playback.abandon();
  }
}
