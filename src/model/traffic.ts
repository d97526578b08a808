// Judges frames under VMQ and SR-IOV where they do not simply come one at a time: in bursts, under pressure, and while
// the adapter is stopped. A frame that goes unseen there may still lie in a ring, and be indicated at any later step.
import { USUAL_MAX_FRAME } from '../frames/ethernet.js';
import { copyOf } from '../frames/views.js';
import type { Indication } from '../ndis/adapter.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Allowance } from './allowance.js';
import { Backlog, type Arrived } from './backlog.js';
import { alien, recognise } from './delivery.js';
import type { Action, AdapterState } from './state.js';
import { areCopies, judgeSteering } from './steering.js';
import { placeOf, Verdict } from './verdict.js';
import { isWarning, type Violation } from './violation.js';

/** No page says how many receive buffers an adapter has. This is half of the smallest ring that we know of. */
export const SURE_BUFFERS = 8;

interface Unseen extends Arrived {
  /** Nothing kept the driver from indicating it at once, if it had it. */
  readonly stranded: boolean;
}

/** The rule by which an adapter indicates nothing at present. */
export function silenceRule({ power, paused }: AdapterState): RuleId | undefined {
  return power === 'D3' ? 'SLEEP-STOPS-RECEIVE' : paused ? 'PAUSE-STOPS-RECEIVE' : undefined;
}

export function brokenSilence(rule: RuleId, { frame }: Indication): Violation {
  return {
    rules: [rule],
    aspect: 'integrity',
    expected: 'no indication',
    actual: `an indication of ${frame.length} bytes`,
  };
}

export class TrafficJudge {
  private readonly unseen: Backlog<Unseen>;
  /** Buffers that may be in use. */
  private used = 0;
  private sureBuffers = SURE_BUFFERS;
  /** Since the adapter may have run out of buffers: the places that have had a frame to get going again. */
  private recovered: Set<number> | undefined;

  /** @param allowanceOf For a frame that arrived now. */
  constructor(
    private readonly state: AdapterState,
    private readonly allowanceOf: (frame: Uint8Array) => Allowance,
  ) {
    this.unseen = new Backlog(state.mode.interface);
  }

  /** Whether a frame's verdict depends on nothing but its allowance, and leaves nothing behind. */
  get isCalm(): boolean {
    return !this.withholds && this.used === 0 && this.unseen.isEmpty && this.recovered === undefined;
  }

  /** Buffers that a frame takes are not given back for now. */
  private get withholds(): boolean {
    return this.state.holding || this.state.paused || this.state.lowPower;
  }

  /** A driver may cope with a failed allocation by making do with fewer buffers. */
  mayBeShortOfBuffers(): void {
    this.sureBuffers = 1;
  }

  /** @param starved An allocation failed while the frame arrived. */
  receive(allowance: Allowance, indications: readonly Indication[], verdict: Verdict, starved: boolean): void {
    const { state } = this;
    const excuse = this.excuseFor(allowance) ?? (starved ? 'OPEN-NO-BUFFERS' : undefined);
    allowance.dropBy = excuse ?? allowance.dropBy;
    const own = this.isSilenced(indications, verdict) ? [] : this.withoutLate(indications, verdict, allowance);
    judgeSteering(state, allowance, own, verdict);
    if (excuse) this.remember(allowance, own, false);
    if (!this.withholds) this.used = 0;
  }

  burst(frames: readonly Uint8Array[], indications: readonly Indication[], verdict: Verdict): void {
    const { state } = this;
    const burst = new Backlog<Arrived & { index: number }>(state.mode.interface);
    const recovering =
      this.recovered !== undefined && frames.some((frame) => !this.hasRecovered(this.allowanceOf(frame)));
    const arrived = frames.map((frame, index) => {
      const allowance = this.allowanceOf(frame);
      const excuse = this.excuseFor(allowance) ?? (recovering ? 'OPEN-NO-BUFFERS' : undefined);
      allowance.dropBy = excuse ?? allowance.dropBy;
      const entry = { allowance, indications: [] as Indication[], index, excuse };
      burst.add(entry);
      return entry;
    });
    const latest = new Map<number, number>();
    let disorder: string | undefined;
    for (const indication of this.isSilenced(indications, verdict) ? [] : indications) {
      const found = burst.find(indication);
      if (!found && this.judgeLate(indication, verdict)) continue;
      // An altered or doubled frame is put down to the one with its addresses.
      const entry = found ?? burst.likes(indication)[0];
      if (entry) entry.indications.push(indication);
      else verdict.violations.push(alien(indication, undefined));
      // What was in the ring before may look like a frame of this burst.
      if (!found || found.allowance.group || !this.unseen.isEmpty || burst.likes(indication).length > 1) continue;
      const place = placeOf(indication, state.mode.interface);
      if (found.index < (latest.get(place) ?? 0))
        disorder ??= `frame ${found.index + 1} after frame ${latest.get(place)! + 1}`;
      latest.set(place, found.index);
    }
    for (const { allowance, indications: own, index, excuse } of arrived) {
      const alone = new Verdict();
      judgeSteering(state, allowance, own, alone);
      verdict.own.push(...alone.own);
      for (const violation of alone.violations) {
        const rules: Violation['rules'] = isWarning(violation)
          ? violation.rules
          : ['BURST-STEERED', ...violation.rules];
        const when = `frame ${index + 1} of ${frames.length} in the burst`;
        verdict.violations.push({ ...violation, rules, when, frame: frames[index] });
      }
      if (excuse) this.remember(allowance, own, !this.withholds && !recovering && own.length === 0);
    }
    if (disorder)
      verdict.violations.push({
        rules: ['BURST-ORDER'],
        aspect: 'integrity',
        expected: 'the order of arrival',
        actual: disorder,
        followed: true,
      });
    if (!this.withholds) this.used = 0;
  }

  /** The indications of a step that receives no frame. Call before its action is applied to the state. */
  idle(indications: readonly Indication[], verdict: Verdict, action?: Action): void {
    const resumes = action?.kind === 'restart' || action?.kind === 'power';
    if (action?.kind === 'returnPackets' && !this.state.paused) this.used = 0;
    if (indications.length === 0 || (!resumes && this.isSilenced(indications, verdict))) return;
    for (const indication of this.withoutLate(indications, verdict))
      verdict.violations.push(alien(indication, undefined));
  }

  private isSilenced([first]: readonly Indication[], verdict: Verdict): boolean {
    const rule = silenceRule(this.state);
    if (rule && first) verdict.violations.push(brokenSilence(rule, first));
    return rule !== undefined;
  }

  private hasRecovered({ sure }: Allowance): boolean {
    return this.recovered?.has(sure?.filter.place ?? 0) ?? true;
  }

  /** Takes a frame's buffers, and gives the open rule by which it may go unseen for now, if there is one. */
  private excuseFor(allowance: Allowance): RuleId | undefined {
    const { state } = this;
    const isFirst = this.used === 0;
    const copies = allowance.group ? state.places.size + 1 : Math.max(1, allowance.candidates.length);
    this.used += copies * Math.max(1, Math.ceil((allowance.arrival.frame.bytes.length - 4) / USUAL_MAX_FRAME));
    const fits = isFirst || this.used <= this.sureBuffers;
    const wasReady = this.hasRecovered(allowance);
    if (!this.withholds) this.recovered?.add(allowance.sure?.filter.place ?? 0);
    else if (!fits) this.recovered = new Set();
    if (state.paused || state.lowPower) return 'OPEN-STOPPED-FRAMES';
    return fits && wasReady ? undefined : 'OPEN-NO-BUFFERS';
  }

  private remember({ arrival, group }: Allowance, seen: readonly Indication[], stranded: boolean): void {
    if (seen.length > 0 && !group && this.state.mode.interface !== 'sriov') return;
    this.unseen.add({ allowance: this.allowanceOf(copyOf(arrival.frame.bytes)), indications: [...seen], stranded });
  }

  /** Judges those that are frames of earlier steps, and returns the others. */
  private withoutLate(
    indications: readonly Indication[],
    verdict: Verdict,
    arriving?: Allowance,
  ): readonly Indication[] {
    if (this.unseen.isEmpty) return indications;
    const places: number[] = [];
    // An earlier frame may be just like the step's own, which comes last.
    return indications
      .toReversed()
      .filter((indication) => {
        const place = placeOf(indication, this.state.mode.interface);
        const fits = arriving && recognise(arriving.arrival.frame, indication)?.infoIntact && arriving.allows(place);
        if (!fits || (places.length > 0 && !areCopies(arriving, [...places, place])))
          return !this.judgeLate(indication, verdict);
        places.push(place);
        return true;
      })
      .reverse();
  }

  /** Returns false if it is no frame that went unseen. Hardware steers a frame as it arrives, and software when it gets to it. */
  private judgeLate(indication: Indication, verdict: Verdict): boolean {
    const entry = this.unseen.find(indication);
    if (!entry) return false;
    const { bytes } = entry.allowance.arrival.frame;
    entry.indications.push(indication);
    const [asThen, asNow] = [entry.allowance, this.allowanceOf(bytes)].map((allowance) => {
      const alone = new Verdict();
      allowance.dropBy = 'OPEN-NO-BUFFERS';
      judgeSteering(this.state, allowance, [indication], alone);
      return alone;
    });
    const { violations, own } = asNow!.violations.length === 0 ? asNow! : asThen!;
    verdict.released.push(...own);
    for (const violation of violations)
      verdict.violations.push({ ...violation, aspect: 'integrity', frame: bytes, when: 'a frame of an earlier step' });
    if (entry.stranded)
      verdict.violations.push({
        rules: ['BURST-DRAINED'],
        aspect: 'integrity',
        expected: 'indicated with the rest of its burst, or dropped',
        actual: 'indicated at a later step',
        frame: bytes,
        followed: true,
      });
    return true;
  }
}
