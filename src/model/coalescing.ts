// Judges packet coalescing: what is held, when it is released, and the match count.
import { usualMaxOf, type ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import { PACKET_FILTER, PACKET_TYPE } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Allowance } from './allowance.js';
import { diagnoseRelease, type Gone } from './bad-release.js';
import { blameMiss, blameStray } from './blame.js';
import { surePlaces, type BufferBudget } from './buffers.js';
import { checkDelivery, recognise, type Delivery } from './delivery.js';
import { align, deadline, FIT, fitOf, fitWithOwn, inOrderOfArrival, leftBehind, type Held } from './held-frames.js';
import { MatchCount } from './match-count.js';
import { matchFilter, YES } from './match.js';
import type { Action, AdapterState } from './state.js';
import { blameLoss } from './steering.js';
import { brokenSilence } from './traffic.js';
import { countFrames, type Verdict } from './verdict.js';
import type { Blame, Violation } from './violation.js';

/** How much the adapter holds without releasing it, as its vendor declares. */
export interface CoalescingBuffer {
  readonly frames?: number;
  readonly bytes?: number;
}

/** Returns undefined if the driver does not answer. */
export type CountReader = () => number | undefined;

const MAX_GONE = 32;

/** A timer may round a shorter delay down to none. A frame that skips a longer one was not coalesced at all. */
const COARSEST_TIMER_MS = 1000;

const LONE_FRAME = { rules: ['COALESCE-LONE-FRAME'], followed: true } as const;

export class CoalescingJudge {
  held: Held[] = [];
  /** The adapter did something permitted that a vector could not have foreseen. */
  strayedFromScript = false;
  now = 0;
  private readonly matchCount = new MatchCount();
  private readonly gone: Gone[] = [];
  readonly sizeDeclared: boolean;

  constructor(
    private readonly state: AdapterState,
    private readonly ring: BufferBudget,
    private readonly buffer: CoalescingBuffer = {},
  ) {
    this.sizeDeclared = buffer.frames !== undefined || buffer.bytes !== undefined;
  }

  /** @param starved An allocation failed while the frame arrived. */
  receive(
    allowance: Allowance,
    indications: readonly Indication[],
    verdict: Verdict,
    starved: boolean,
    readCount?: CountReader,
  ): void {
    const { state, ring } = this;
    if (state.lowPower || (ring.isUntouched && !starved)) return this.sort(allowance, indications, verdict, readCount);
    const reached = starved ? [] : surePlaces(allowance);
    const fits = ring.take(allowance) && !starved;
    ring.endStep(reached);
    if (state.paused) {
      this.breaksPause(indications, verdict);
      this.putOff(allowance);
    } else if (fits) this.sort(allowance, indications, verdict, readCount);
    else this.lackBuffer(allowance, indications, verdict);
  }

  /** For a frame that the adapter has no cause to put off. */
  private sort(
    allowance: Allowance,
    indicated: readonly Indication[],
    verdict: Verdict,
    readCount?: CountReader,
  ): void {
    const { state, held } = this;
    const { arrival, admitted, candidates } = allowance;
    const { frame } = arrival;
    if (state.lowPower) {
      const own = indicated.length > 0 ? recognise(frame, indicated.at(-1)!) : undefined;
      if (own) {
        verdict.own.push(own);
        verdict.violations.push({
          rules: ['COALESCE-POWER'],
          aspect: 'place',
          expected: 'dropped',
          actual: 'indicated',
        });
      } else if (indicated.length > 0) this.release(this.sorted(indicated, verdict), verdict);
      this.forget(frame, () => ({ rules: ['COALESCE-POWER'] }));
      return;
    }
    const mustHold = allowance.sure !== undefined && admitted && allowance.dropBy === undefined;
    const mayGoUnseen = candidates.length > 0 || !admitted || allowance.dropBy !== undefined;
    const mayRelease =
      !mustHold ||
      frame.bytes.length > usualMaxOf(frame) ||
      this.mayBeFull(frame) ||
      this.mayBeDue ||
      candidates.some(({ filter }) => filter.delay === 0);
    if (candidates.length > 0) this.matchCount.add(mustHold);
    const indications = this.sorted(indicated, verdict, frame, mayGoUnseen);

    // A last indication that looks like this frame may also be an equal one that was held. Take the reading that fits better.
    const last = indications.at(-1);
    const own = last && recognise(frame, last);
    const before = indications.slice(0, -1);
    const asOwn = fitWithOwn(held, indications, own);
    const asHeld = own && mayGoUnseen && held.length > 0 ? fitOf(held, indications) : FIT.none;
    if (own && asOwn >= asHeld) {
      const heldOnly = mayGoUnseen && held.length > 0 ? inOrderOfArrival(held, indications) : undefined;
      const ambiguous = asHeld === FIT.exact || (heldOnly !== undefined && fitOf(held, heldOnly) === FIT.exact);
      if (!mayRelease && !ambiguous)
        verdict.violations.push(this.notHeld(allowance, before.length === 0 ? readCount?.() : undefined));
      else if (allowance.sure) this.strayedFromScript = true;
      verdict.own.push(own);
      this.release(before, verdict, mustHold ? 'COALESCE-RELEASE' : 'COALESCE-OTHER-FRAME', frame);
      const removal = ambiguous || !mustHold ? undefined : allowance.removalOn(0);
      this.checkIndication(own, removal, ambiguous ? undefined : this.rejectionRule(allowance), verdict);
      // Behind a frame that waited, the whole ring may still be waiting.
      const mayBeEarlier = mayGoUnseen && held.some((entry) => entry.stale && recognise(entry.frame, own.indication));
      this.held = mayBeEarlier ? leftBehind(held, indications) : [];
      if ((ambiguous || mayBeEarlier) && candidates.length > 0) this.hold(allowance, true);
      return;
    }

    // What passes for a frame that was only perhaps held, such as a padded runt, may be this one, out of order.
    const mayBeOut = indications.some(
      (each) => recognise(frame, each) && held.some((entry) => entry.optional && recognise(entry.frame, each)),
    );
    if (indications.length > 0) {
      if (!this.release(indications, verdict, undefined, frame)) return;
      if (mayRelease) this.strayedFromScript = true;
      else this.tooEarly(indications.length, verdict);
    }
    if (candidates.length > 0) return this.hold(allowance, !mustHold || mayBeOut);
    const blame = (): Blame =>
      admitted && state.filters.length === 0 ? blameLoss(state, frame) : this.blameUnseen(allowance);
    this.forget(frame, blame);
    if (!mayGoUnseen)
      verdict.violations.push({
        ...blame(),
        aspect: 'place',
        expected: 'indicated at once',
        actual: 'held or dropped',
      });
  }

  /** For a frame that may have found no buffer. */
  private lackBuffer(allowance: Allowance, indications: readonly Indication[], verdict: Verdict): void {
    allowance.dropBy = 'OPEN-NO-BUFFERS';
    this.putOff(allowance);
    const entry = this.held.at(-1)!;
    if (indications.length === 0 || !this.release(this.sorted(indications, verdict), verdict)) return;
    if (verdict.released.at(-1)?.frame === entry.frame) verdict.own.push(verdict.released.pop()!);
  }

  advance(milliseconds: number, indications: readonly Indication[], verdict: Verdict): void {
    this.now += milliseconds;
    if (this.breaksPause(indications, verdict)) return;
    if (indications.length > 0) {
      const due = this.mayBeDue;
      if (!this.release(this.sorted(indications, verdict), verdict) || due) return;
      if (this.sizeDeclared || indications.length === 1) this.tooEarly(indications.length, verdict);
      else this.strayedFromScript = true;
    } else if (this.now >= deadline(this.held)) {
      this.release(indications, verdict, 'COALESCE-TIMER');
    } else {
      // Had the first optional frame been held, its timer would have released it by now.
      while (this.held[0]?.optional && this.held[0].latest <= this.now) this.held.shift();
    }
  }

  /** Call before the action is applied to the state. */
  request(
    action: Action,
    succeeded: boolean,
    elapsed: number,
    indications: readonly Indication[],
    verdict: Verdict,
  ): void {
    this.now += elapsed;
    if (elapsed > 0 && this.held.length > 0) this.strayedFromScript = true;
    const kind = succeeded ? action.kind : undefined;
    if (kind !== 'restart' && this.breaksPause(indications, verdict)) return;
    const waking = kind === 'power' && this.state.lowPower;
    if (waking) this.discardCoalesced();
    if (kind === 'setPacketFilter' || kind === 'setMulticastList')
      for (const entry of this.held) if (entry.waiting) entry.unwanted = undefined;
    const cleared = succeeded && action.kind === 'clearFilter' ? this.state.find(action.id) : undefined;
    const mustRelease = this.held.some((entry) => !entry.optional && entry.filters.some((live) => live === cleared));
    if (mustRelease || indications.length > 0) {
      this.strayedFromScript ||= !mustRelease;
      this.release(this.sorted(indications, verdict), verdict, mustRelease ? 'COALESCE-CLEAR' : undefined);
    }
    if (kind === 'reset' || kind === 'power') {
      // A reset may start the timer again, and at low power it stands still.
      for (const entry of this.held)
        Object.assign(entry, {
          optional: true,
          latest: kind === 'reset' && !entry.stale ? this.now + entry.longestDelay : Infinity,
        });
    }
    if (kind === 'reset' || waking) this.matchCount.clear();
    if (kind === 'pause' || kind === 'restart' || kind === 'link' || kind === 'surpriseRemoval') {
      this.letGo();
      this.matchCount.mayBeCleared();
    }
  }

  /** From here on, what is held may be lost, or come at any time. */
  private letGo(): void {
    for (const entry of this.held)
      Object.assign(entry, { optional: true, stale: true, earliest: this.now, latest: Infinity });
    this.strayedFromScript ||= this.held.length > 0;
  }

  /** The driver cannot look at the frame now. It may lose it, or leave it in its ring. */
  private putOff(allowance: Allowance): void {
    this.matchCount.addWaiting();
    this.hold(allowance, true);
    this.held.at(-1)!.waiting = true;
    this.letGo();
  }

  /** What only lies in a ring has not been coalesced, and may stay. */
  private discardCoalesced(): void {
    for (const { frame, waiting } of this.held) if (!waiting) this.forget(frame, () => ({ rules: ['COALESCE-POWER'] }));
    this.held = this.held.filter(({ waiting }) => waiting);
  }

  private breaksPause([first]: readonly Indication[], verdict: Verdict): boolean {
    if (this.state.paused && first) verdict.violations.push(brokenSilence('PAUSE-STOPS-RECEIVE', first));
    return this.state.paused && first !== undefined;
  }

  count(actual: number, verdict: Verdict): void {
    const waiting = this.held.filter((entry) => entry.waiting).length;
    const violation = this.matchCount.check(actual, () => this.gone.at(-1)?.blame().rules ?? [], waiting);
    if (violation) verdict.violations.push(violation);
  }

  private get mayBeDue(): boolean {
    return this.held.some((entry) => entry.earliest <= this.now);
  }

  /** Order is only advised, so frames out of order get a warning and are judged as if they had come in order. */
  private sorted(
    indications: readonly Indication[],
    verdict: Verdict,
    arriving?: ParsedFrame,
    mayGoUnseen = true,
  ): readonly Indication[] {
    if (indications.length < 2) return indications;
    const { held } = this;
    const fit = (order: readonly Indication[]): number => {
      const asOwn = fitWithOwn(held, order, arriving && recognise(arriving, order.at(-1)!));
      return asOwn === FIT.exact || !mayGoUnseen ? asOwn : Math.max(asOwn, fitOf(held, order));
    };
    const asGiven = fit(indications);
    const inOrder = asGiven === FIT.exact ? undefined : inOrderOfArrival(held, indications, arriving, mayGoUnseen);
    if (!inOrder || fit(inOrder) <= asGiven) return indications;
    verdict.violations.push({
      rules: ['COALESCE-ORDER'],
      // Frames out of order get past a count of them, so that is never left to a vector's `expect`.
      aspect: 'integrity',
      expected: `${countFrames(indications.length)} in order of arrival`,
      actual: 'frames out of order',
      followed: true,
    });
    return inOrder;
  }

  private mayBeFull(frame: ParsedFrame): boolean {
    if (this.held.length === 0) return false;
    const { frames = this.sizeDeclared ? Infinity : 1, bytes = Infinity } = this.buffer;
    if (this.held.length >= frames) return true;
    return this.held.reduce((total, entry) => total + entry.frame.bytes.length, frame.bytes.length) > bytes;
  }

  private rejectionRule({ admitted, arrival }: Allowance): RuleId | undefined {
    if (admitted) return undefined;
    const multicast = arrival.frame.get(FIELD['mac.packetType']) === PACKET_TYPE.multicast;
    return multicast && this.state.packetFilter & PACKET_FILTER.multicast
      ? 'COALESCE-MULTICAST-LIST'
      : 'PACKET-FILTER-REJECTS';
  }

  private blameUnseen(allowance: Allowance): Blame {
    const rejection = this.rejectionRule(allowance);
    if (rejection) return { rules: [rejection] };
    const { rules, filter } = blameStray(this.state, 0, allowance.arrival);
    return {
      rules: [...rules, 'COALESCE-OTHER-FRAME', ...blameLoss(this.state, allowance.arrival.frame).rules],
      filter,
    };
  }

  private hold(allowance: Allowance, optional: boolean): void {
    const delays = allowance.candidates.map((live) => live.filter.delay);
    this.held.push({
      frame: allowance.arrival.frame,
      optional,
      filters: allowance.candidates.filter((live) => matchFilter(live, allowance.arrival) === YES),
      earliest: this.now + Math.min(...delays),
      latest: this.now + Math.max(...delays),
      longestDelay: Math.max(0, ...delays),
      removal: optional ? undefined : allowance.removalOn(0),
      unwanted: this.rejectionRule(allowance),
    });
  }

  private forget(frame: ParsedFrame, blame: () => Blame): void {
    if (this.gone.push({ frame, blame }) > MAX_GONE) this.gone.shift();
  }

  private checkIndication(
    delivery: Delivery,
    removal: RuleId | undefined,
    unwanted: RuleId | undefined,
    verdict: Verdict,
  ): void {
    const { queue } = delivery.indication;
    const frame = delivery.frame.bytes;
    if (unwanted)
      verdict.violations.push({ rules: [unwanted], aspect: 'place', expected: 'dropped', actual: 'indicated', frame });
    if (queue !== 0)
      verdict.violations.push({
        rules: ['DEFAULT-QUEUE'],
        aspect: 'place',
        expected: 'queue 0',
        actual: `queue ${queue}`,
        frame,
      });
    checkDelivery(delivery, removal, verdict.violations);
  }

  /**
   * A frame that missed its filter and one that was let go at once look alike, but for the match count.
   * @param count The driver's, if the frame was alone.
   */
  private notHeld({ sure, arrival, candidates }: Allowance, count: number | undefined): Violation {
    const outcome = { aspect: 'place', expected: 'held' } as const;
    if (count === undefined || this.matchCount.lacksLast(count))
      return { ...blameMiss(this.state, sure!, arrival), ...outcome, actual: 'indicated at once' };
    const mayBeRounded = candidates.some(({ filter }) => filter.delay < COARSEST_TIMER_MS);
    return {
      ...(mayBeRounded ? LONE_FRAME : { rules: ['COALESCE-HOLD'] }),
      ...outcome,
      actual: 'counted as a match, and indicated at once',
      filter: sure!.filter,
    };
  }

  private tooEarly(count: number, verdict: Verdict): void {
    const actual = `${countFrames(count)} released with no cause, at ${this.now} ms`;
    verdict.violations.push({
      ...(count === 1 ? LONE_FRAME : { rules: ['COALESCE-HOLD', 'COALESCE-TIMER', 'FILTER-MODIFY'] }),
      aspect: 'release',
      expected: 'nothing released',
      actual,
    });
  }

  /**
   * Takes the indications for a release of the whole buffer, and says whether they are one.
   * @param cause The rule that demands this release, if one does.
   * @param arriving The frame that the step received.
   */
  private release(
    indications: readonly Indication[],
    verdict: Verdict,
    cause?: RuleId,
    arriving?: ParsedFrame,
  ): boolean {
    const held = this.held;
    this.held = [];
    const releases = align(held, indications);
    if (!releases) {
      diagnoseRelease(indications, { held, gone: this.gone, now: this.now, cause, arriving }, verdict);
      return false;
    }
    // A frame that was coalesced since has been through the ring, behind all that waited there.
    if (held.every(({ optional }) => optional)) this.held = leftBehind(held, indications);
    const pairingIsSure = releases.length === held.length || releases.every((release) => !release.held.optional);
    for (const { held: entry, delivery } of releases) {
      verdict.released.push(delivery);
      this.checkIndication(delivery, pairingIsSure ? entry.removal : undefined, entry.unwanted, verdict);
    }
    return true;
  }
}
