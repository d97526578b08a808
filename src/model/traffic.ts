// Judges frames outside coalescing where they do not simply come one at a time: in bursts, under pressure, and while
// the adapter is stopped.
import type { Indication } from '../ndis/adapter.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Allowance } from './allowance.js';
import { surePlaces, type BufferBudget } from './buffers.js';
import { pairBurst } from './burst.js';
import { alien, recognise } from './delivery.js';
import { LateFrames } from './late-frames.js';
import type { Action, AdapterState } from './state.js';
import { hasRoom, judgeSteering, suits } from './steering.js';
import { placeOf, Verdict } from './verdict.js';
import { isWarning, type Violation } from './violation.js';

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
  private readonly late: LateFrames;

  /** @param allowanceOf For a frame that arrived now. */
  constructor(
    private readonly state: AdapterState,
    private readonly buffers: BufferBudget,
    private readonly allowanceOf: (frame: Uint8Array) => Allowance,
  ) {
    this.late = new LateFrames(state, allowanceOf);
  }

  /** Whether a frame's verdict depends on nothing but its allowance, and leaves nothing behind. */
  get isCalm(): boolean {
    return this.buffers.isUntouched && this.late.size === 0;
  }

  get lateFrames(): number {
    return this.late.size;
  }

  /** @param starved An allocation failed while the frame arrived. */
  receive(allowance: Allowance, indications: readonly Indication[], verdict: Verdict, starved: boolean): void {
    const due = starved ? [] : surePlaces(allowance);
    const excuse = this.excuseFor(allowance) ?? (starved ? 'OPEN-NO-BUFFERS' : undefined);
    allowance.dropBy = excuse ?? allowance.dropBy;
    const own = this.withoutLate(this.permitted(indications, verdict, silenceRule(this.state)), verdict, allowance);
    judgeSteering(this.state, allowance, own, verdict);
    if (excuse) this.late.remember(allowance, own, false);
    this.buffers.endStep([...due, ...this.placesOf(own)]);
  }

  burst(frames: readonly Uint8Array[], indications: readonly Indication[], verdict: Verdict): void {
    const { state, buffers, late } = this;
    const allowances = frames.map(this.allowanceOf);
    const reached = allowances.flatMap(surePlaces);
    const isClear = allowances.every((allowance) => buffers.isClearFor(allowance));
    const arrived = allowances.map((allowance, index) => {
      const excuse = this.excuseFor(allowance);
      allowance.dropBy = excuse ?? allowance.dropBy;
      return { allowance, indications: [] as Indication[], index, excuse };
    });
    pairBurst(arrived, this.permitted(indications, verdict, silenceRule(state)), late, state.mode.interface, verdict);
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
      if (excuse) late.remember(allowance, own, isClear);
      reached.push(...this.placesOf(own));
    }
    buffers.endStep(reached);
  }

  /** The indications of a step in which only time passes. */
  idle(indications: readonly Indication[], verdict: Verdict): void {
    this.afterRequest(this.permitted(indications, verdict, silenceRule(this.state)), verdict);
  }

  /**
   * What is indicated during a request may go by the state before it or by the one after it.
   * Returns the indications that the first does not explain, for {@link afterRequest}.
   */
  beforeRequest(action: Action, indications: readonly Indication[], verdict: Verdict): readonly Indication[] {
    if (indications.length === 0) return indications;
    const { state } = this;
    const whileWaking = state.paused ? 'PAUSE-STOPS-RECEIVE' : undefined;
    const rule = action.kind === 'restart' ? undefined : action.kind === 'power' ? whileWaking : silenceRule(state);
    return this.permitted(indications, verdict, rule).filter(
      (indication) => !this.late.acceptIfRight(indication, verdict),
    );
  }

  afterRequest(indications: readonly Indication[], verdict: Verdict): void {
    for (const indication of indications)
      if (!this.late.judge(indication, verdict)) verdict.violations.push(alien(indication, undefined));
  }

  private placesOf(indications: readonly Indication[]): number[] {
    return indications.map((indication) => placeOf(indication, this.state.mode.interface));
  }

  /** Less those that a stopped adapter must not make. A VF has a driver of its own, which a pause does not stop. */
  private permitted(
    indications: readonly Indication[],
    verdict: Verdict,
    rule: RuleId | undefined,
  ): readonly Indication[] {
    if (!rule) return indications;
    const goesOn = ({ vport }: Indication): boolean =>
      rule === 'PAUSE-STOPS-RECEIVE' && this.state.places.get(vport)?.vf !== undefined;
    const first = indications.find((indication) => !goesOn(indication));
    if (first) verdict.violations.push(brokenSilence(rule, first));
    return indications.filter(goesOn);
  }

  /** Takes a frame's buffers, and gives the open rule by which it may go unseen for now, if there is one. */
  private excuseFor(allowance: Allowance): RuleId | undefined {
    const fits = this.buffers.take(allowance);
    if (this.state.isStopped) return 'OPEN-STOPPED-FRAMES';
    return fits ? undefined : 'OPEN-NO-BUFFERS';
  }

  /** Judges those that are frames of earlier steps, and returns the others. */
  private withoutLate(
    indications: readonly Indication[],
    verdict: Verdict,
    arriving: Allowance,
  ): readonly Indication[] {
    if (this.late.size === 0) return indications;
    const name = this.state.mode.interface;
    const own: Indication[] = [];
    // An earlier frame may be just like the step's own, which comes last.
    for (const indication of indications.toReversed()) {
      const isOwn = hasRoom(arriving, own, indication, name) && suits(arriving, indication, name);
      // What is wrong is put down to the step's own frame, if it can be that one.
      const mayBeOwn = !isOwn && own.length === 0 && recognise(arriving.arrival.frame, indication) !== undefined;
      if (isOwn || !this.late.judge(indication, verdict, mayBeOwn)) own.unshift(indication);
    }
    return own;
  }
}
