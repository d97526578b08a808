import { limitPassed, type Duty } from '../model/acceptance.js';
import type { Allowance } from '../model/allowance.js';
import { checkCapabilities } from '../model/capability-checks.js';
import { belongsTo, namesUnknownId, objection } from '../model/objection.js';
import { Oracle, violationsIn, type Declared } from '../model/oracle.js';
import { checkByteCounts, checkStateHeaders, type Reply } from '../model/reply.js';
import type { Action, AdapterState } from '../model/state.js';
import { Verdict } from '../model/verdict.js';
import { isHarmless, type Violation } from '../model/violation.js';
import type { Adapter, Target } from '../ndis/adapter.js';
import { extentOf, readCapabilities, type Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER, STATUS, statusName } from '../ndis/constants.js';
import { encodeRequest, type ByteOrder } from '../ndis/encode.js';
import type { Malformation, Request, UnknownRequest } from '../ndis/requests.js';
import type { Mode } from '../ndis/versions.js';
import { takeDown } from '../scenario/filler.js';
import { ask, type PlainStep, type ReceiveStep, type RequestStep } from '../scenario/scenario.js';
import { exchange, HostLimit, takeEvents, takeLastingEvents } from './exchange.js';

/** What the runner has to know about a driver beyond its capabilities. */
export interface Conventions extends Declared {
  readonly vlanIdOrder?: ByteOrder;
  /** Affects only which rule a failure is put down to. */
  readonly swapsValues?: boolean;
  /** The `extentOf` what it advertised when it first opened in this mode. */
  readonly firstExtent?: Readonly<Record<string, number>>;
}

export function failureToStart(status: number): Violation {
  return { rules: ['DRIVER-STARTS'], aspect: 'status', expected: 'an adapter', actual: statusName(status) };
}

/** A step that has been played, and what the oracle made of it. */
export interface Played {
  readonly verdict: Verdict;
  readonly allowance?: Allowance;
  readonly duty?: Duty;
  readonly reply?: Reply;
}

/** Whether the step was a frame that a filter in force has a say about. */
export function meetsFilter({ allowance }: Played): boolean {
  return allowance !== undefined && allowance.candidates.length > 0;
}

/** One adapter from opening to closing. This plays NDIS, and has the oracle judge every exchange. */
export class Playback {
  readonly capabilities: Capabilities;
  readonly oracle: Oracle;
  readonly state: AdapterState;
  private lastAllowance: Allowance | undefined;
  private closed = false;

  constructor(
    private readonly target: Target,
    private readonly adapter: Adapter,
    mode: Mode,
    private readonly conventions: Conventions,
  ) {
    this.capabilities = readCapabilities(adapter, mode);
    this.oracle = new Oracle(this.capabilities, conventions);
    this.state = this.oracle.state;
    this.state.swapsValues = conventions.swapsValues ?? false;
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
  start(): Violation[] {
    const atOpening = violationsIn(takeEvents(this.target));
    if (!(this.capabilities.packetFilters & PACKET_FILTER.promiscuous))
      throw new HostLimit('every test starts in promiscuous mode, which the driver does not advertise');
    return [
      ...atOpening,
      ...this.request(ask({ kind: 'setPacketFilter', bits: PACKET_FILTER.promiscuous }))!.verdict.violations,
    ];
  }

  /** Whether NDIS would pass a request on or, if it is marked as one that NDIS stops, would stop it for that reason. */
  lets({ action: written, malformed }: RequestStep): boolean {
    const { state } = this;
    const action = state.complete(written);
    if (malformed === 'unknownId')
      return belongsTo(action.kind, state.mode.interface) && !state.lowPower && namesUnknownId(state, action);
    if (malformed === 'pastLimit' && !limitPassed(state, this.capabilities, action)) return false;
    return objection(state, action) === undefined;
  }

  /** Returns undefined for a request that is passed over, such as one that needs what the driver refused. */
  play(step: PlainStep): Played | undefined {
    const { adapter, oracle, target } = this;
    switch (step.kind) {
      case 'receive':
        return this.receive(step);
      case 'advance':
        adapter.advance(step.milliseconds);
        return { verdict: oracle.judgeAdvance(step.milliseconds, takeEvents(target)) };
      case 'request':
        return this.request(step);
      case 'capabilities': {
        const verdict = new Verdict();
        verdict.violations.push(...checkCapabilities(this.capabilities, step.query));
        return { verdict };
      }
    }
  }

  /** Whether later steps can still be judged. Only under coalescing does a frame leave anything behind. */
  goesOnAfter(violation: Violation, { kind }: PlainStep): boolean {
    return isHarmless(violation) || kind === 'capabilities' || (kind === 'receive' && !this.oracle.coalescing);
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
      { kind: 'deleteSwitch' },
    ];
    const reported = actions.flatMap((action) => {
      const reply = oracle.lost ? undefined : this.request(ask(action))?.reply;
      return reply ? violationsIn([...reply.events, ...reply.eventsAfter]) : [];
    });
    this.closed = true;
    this.adapter.close();
    const atClosing = violationsIn(takeEvents(this.target));
    return oracle.lost ? [] : [...reported, ...atClosing];
  }

  /** Closes the adapter as it is, unless that is done. */
  abandon(): void {
    if (this.closed) return;
    this.closed = true;
    this.adapter.close();
    this.target.takeEvents();
  }

  private receive({ frame, guarded, redirected }: ReceiveStep): Played {
    const { oracle, lastAllowance } = this;
    // Most of a sweep's frames differ in nothing that the rules look at, and parsing each anew would halve its speed.
    const reused =
      redirected !== undefined && lastAllowance?.holdsFor(redirected, this.capabilities.address)
        ? lastAllowance
        : undefined;
    let allowance = reused ?? oracle.allowance(frame);
    this.adapter.receive(frame, guarded);
    const events = (oracle.coalescing ? takeLastingEvents : takeEvents)(this.target);
    let verdict = oracle.judgeReceive(allowance, events, this.readCount);
    // A violation has to be described by the frame itself.
    if (reused && verdict.violations.length > 0)
      verdict = oracle.judgeReceive((allowance = oracle.allowance(frame)), events);
    this.lastAllowance = oracle.coalescing ? undefined : allowance;
    return { verdict, allowance };
  }

  private readonly readCount = (): number | undefined => {
    const { status, count } = this.send({ kind: 'matchCount' });
    return status === STATUS.SUCCESS ? count : undefined;
  };

  private request(step: RequestStep): Played | undefined {
    if (!this.lets(step)) return undefined;
    const { state, oracle } = this;
    const { malformed, expect } = step;
    const action = state.complete(step.action);
    const duty = oracle.duty(action);
    const reply = action.kind === 'reset' ? this.reset() : this.send(action, malformed);
    const verdict = oracle.judgeRequest(action, duty, reply, malformed);
    // A slip in these would recur in nearly every scenario, so they are judged only where a vector asks.
    if ((expect?.bytesRead ?? expect?.bytesWritten) !== undefined) checkByteCounts(action, reply, verdict.violations);
    if (expect?.queueState) checkStateHeaders(reply, verdict.violations);
    return { verdict, duty, reply };
  }

  private send(request: Request | UnknownRequest, malformed?: Malformation): Reply {
    const whole = request.kind === 'createSwitch' ? { ...request, numVfs: this.capabilities.numVfs } : request;
    return exchange(
      this.target,
      this.adapter,
      encodeRequest(whole, this.state.mode, this.conventions.vlanIdOrder, malformed),
    );
  }

  private reset(): Reply {
    const { state } = this;
    const { status, addressingReset } = this.adapter.reset();
    let reply: Reply = {
      status: status === STATUS.SOFT_ERRORS ? STATUS.SUCCESS : status,
      bytesNeeded: 0,
      bytesRead: 0,
      bytesWritten: 0,
      bufferLength: 0,
      count: 0,
      elapsed: 0,
      events: takeLastingEvents(this.target),
      eventsAfter: [],
    };
    if (!addressingReset) return reply;
    const settings: Request[] = [
      { kind: 'setMulticastList', addresses: state.multicastList },
      { kind: 'setPacketFilter', bits: state.packetFilter },
      ...(state.nvgre ? [{ kind: 'enableNvgre' } as const] : []),
    ];
    for (const setting of settings) {
      if (reply.status !== STATUS.SUCCESS) break;
      const next = this.send(setting);
      reply = {
        ...next,
        elapsed: reply.elapsed + next.elapsed,
        events: [...reply.events, ...reply.eventsAfter, ...next.events],
      };
    }
    return reply;
  }
}

/**
 * Opens an adapter, lends it to `use` and closes it. Returns the status instead if the driver declines the mode.
 * @param declined Told of a rule that the driver's host saw it break on the way to that status.
 */
export function withPlayback<T extends object>(
  target: Target,
  mode: Mode,
  conventions: Conventions,
  use: (playback: Playback) => T,
  declined?: (violation: Violation) => void,
): T | number {
  const adapter = target.open(mode);
  if (typeof adapter === 'number') {
    const [violation] = violationsIn(takeEvents(target));
    if (violation) declined?.(violation);
    return adapter;
  }
  const playback = new Playback(target, adapter, mode, conventions);
  try {
    return use(playback);
  } finally {
    playback.abandon();
  }
}
