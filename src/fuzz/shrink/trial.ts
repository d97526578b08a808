// One try of a candidate while shrinking, in the driver's process.
import type { Allowance } from '../../model/allowance.js';
import type { Violation } from '../../model/violation.js';
import type { Target } from '../../ndis/adapter.js';
import { STATUS } from '../../ndis/constants.js';
import { HostLimit } from '../../runner/exchange.js';
import { withPlayback, type Playback, type Played } from '../../runner/playback.js';
import { outOfRange, unmetNeed, withIdsInRange } from '../../scenario/fit.js';
import { roundOf } from '../../scenario/rounds.js';
import type { IndicationExpectation, Outcome, PlainStep, RepeatStep } from '../../scenario/scenario.js';
import { compileFor, openingOf } from '../../vectors/compile.js';
import { decompileStep } from '../../vectors/decompile.js';
import type { StepJson } from '../../vectors/format.js';
import { faultInDeclining } from '../play.js';
import type { Setup } from '../setups.js';
import { isSameBug, isSameOutcome, symptomOf, worthReporting, type Symptom } from '../symptom.js';

/** A candidate that shows the symptom: the steps that were played up to there, with what each has to result in. */
export interface Reproduction {
  readonly steps: StepJson[];
  readonly symptom: Symptom;
  /** What became of the frame, if the last step is one that went the wrong way. */
  readonly outcome?: string;
}

/** With an outcome, that is what the last step has to show, and the symptom's rules do not matter. */
export type Wanted = Omit<Reproduction, 'steps'>;

/** Told what a vector's `Observer` is told. */
export interface Watcher {
  readonly before: (step: number) => void;
  readonly preparing: () => void;
}

function allowedOutcomes(
  allowance: Allowance,
  { aspect, rules }: Violation,
  playback: Playback,
  heldBefore: number,
): Outcome[] {
  const detail = (place: number): IndicationExpectation => {
    if (aspect === 'tag')
      return { tag: allowance.removalOn(place) || rules[0] === 'TAG-REMOVED' ? 'removed' : 'either' };
    return aspect === 'filterId' ? { filterId: 0 } : {};
  };
  const dropped = allowance.mayDrop ? (['dropped'] as const) : [];
  const name = playback.state.mode.interface;
  if (name !== 'coalescing')
    return [
      ...allowance.places.map((place) => ({ [name === 'sriov' ? 'vport' : 'queue']: place, ...detail(place) })),
      ...dropped,
    ];
  if (playback.state.lowPower) return ['dropped'];
  if (allowance.candidates.length === 0)
    return [...(allowance.admitted ? [{ queue: 0, released: heldBefore, ...detail(0) }] : []), ...dropped];
  const mayGoAtOnce = allowance.mayDrop || allowance.candidates.some(({ filter }) => filter.delay === 0);
  return allowance.sure && allowance.admitted && !mayGoAtOnce ? ['held'] : [];
}

/** The `expect` that states what the rules allow, where the format has words for it. */
function statedExpectation(
  step: PlainStep,
  played: Played,
  violation: Violation,
  playback: Playback,
  heldBefore: number,
): unknown {
  if (step.kind === 'advance') return violation.rules[0] === 'COALESCE-TIMER' ? { released: heldBefore } : undefined;
  if (violation.rules[0].startsWith('TAG-INFO') || violation.rules[0] === 'FRAME-OVER-TOTAL-SIZE') return undefined;
  if (step.kind === 'receive') {
    const outcomes = allowedOutcomes(played.allowance!, violation, playback, heldBefore);
    return outcomes.length > 1 ? { anyOf: outcomes } : outcomes[0];
  }
  if (step.kind !== 'request') return undefined;
  if (violation.aspect === 'dmaStopped') return { dmaStopped: violation.rules[0] === 'QUEUE-DMA-STOPPED' };
  if (violation.rules[0] === 'COALESCE-CLEAR') return { released: heldBefore };
  return ['MAC-ONLY-REFUSED', 'FILTER-REQUESTS-REFUSED'].includes(violation.rules[0]) ? 'failure' : 'any';
}

/** The step as it stands in a finding, before anything is said of its outcome. */
function bare(step: StepJson): StepJson {
  const { expect: _, note: __, ...json } = step;
  return json;
}

/** What came of one step, and what has to stand beside its action: `over` if no vector could go on from there. */
type Turn = { readonly beside?: StepJson; readonly shown?: Omit<Reproduction, 'steps'> } | 'passedOver' | 'over';

const AS_USUAL: Turn = {};
const WITH_ANY_ANSWER: Turn = { beside: { expect: 'any' } };

class Trial {
  /** Once a refusal is part of it, another driver may take another path, and only the rules can judge that one. */
  private pathIsFixed = true;
  /** Some ids have given way to others, as they will under `run`. */
  private renamed = false;

  constructor(
    private readonly playback: Playback,
    private readonly wanted: Wanted | undefined,
    private readonly watcher: Watcher,
  ) {}

  run(candidate: readonly StepJson[]): Reproduction | undefined {
    const { playback, watcher } = this;
    const { capabilities } = playback;
    watcher.preparing();
    const written = candidate.map((json) => compileFor(json, capabilities));
    // Taking steps away can free an id for one that was past the limit.
    const compiled = withIdsInRange(written, capabilities) as (PlainStep | RepeatStep)[];
    this.renamed = compiled !== written;
    const [shortfall, need] = [playback.shortfall(), unmetNeed(compiled, capabilities)];
    const opening = openingIn(candidate);
    watcher.before(opening.length);
    if (need && !shortfall) return undefined;
    const atOpening = this.matching(shortfall ? [shortfall] : playback.start(openingOf(candidate[0])), true);
    if (atOpening ?? shortfall) return atOpening && { steps: opening, symptom: symptomOf(atOpening, true) };
    const steps: StepJson[] = [];
    for (const [index, step] of compiled.entries()) {
      const json = candidate[index]!;
      const turn =
        step.kind === 'repeat'
          ? this.repeat(step, json.repeat!, index + 1)
          : this.step(step, index + 1, index === compiled.length - 1);
      if (turn === 'over') {
        watcher.before(candidate.length + 1);
        return undefined;
      }
      if (turn === 'passedOver') continue;
      steps.push({ ...(step.kind !== 'repeat' && this.asPlayed(step, json)), ...turn.beside });
      if (turn.shown) return { steps, ...turn.shown };
    }
    watcher.before(candidate.length + 1);
    if (this.wanted && !this.wanted.symptom.atClosing) return undefined;
    const atClosing = this.matching(playback.finish(), true);
    return atClosing && { steps, symptom: symptomOf(atClosing, true) };
  }

  private matching(violations: Violation[], atClosing: boolean, isLast = false): Violation | undefined {
    const { wanted } = this;
    return (
      wanted &&
      violations.find((violation) =>
        wanted.outcome === undefined
          ? isSameBug(wanted.symptom, symptomOf(violation, atClosing))
          : isLast && isSameOutcome(wanted.symptom, wanted.outcome, violation),
      )
    );
  }

  private asPlayed(step: PlainStep, json: StepJson): StepJson {
    return this.renamed && step.kind === 'request' ? decompileStep(step, this.playback.capabilities) : bare(json);
  }

  private step(step: PlainStep, number: number, isLast = false): Turn {
    const { playback } = this;
    const held = playback.oracle.coalescing?.held;
    const heldBefore = held?.length ?? 0;
    const heldIsSure = !held?.some(({ optional }) => optional);
    this.watcher.before(number);
    const played = playback.play(step);
    if (!played) return 'passedOver';
    const violations = worthReporting(played.verdict.violations);
    const shown = violations.length > 0 && this.matching(violations, false, isLast);
    if (shown) {
      const stated = step.kind === 'request' || (this.pathIsFixed && heldIsSure);
      const expect = stated ? statedExpectation(step, played, shown, playback, heldBefore) : undefined;
      const note = `allowed: ${shown.expected}; seen: ${shown.actual}`;
      const outcome = step.kind === 'receive' && shown.aspect === 'place' ? shown.actual : undefined;
      return {
        beside: { ...(expect !== undefined && { expect }), note },
        shown: { symptom: symptomOf(shown, false), outcome },
      };
    }
    // `run` would skip the vector here. A query has left no trace, so it can go.
    if (played.skip) return step.kind === 'hardware' ? 'passedOver' : 'over';
    if (!violations.every((violation) => playback.goesOnAfter(violation, step))) return 'over';
    const refused = played.reply !== undefined && played.reply.status !== STATUS.SUCCESS;
    // Without an `expect`, `run` would skip the vector at an id past the limit.
    const pastLimit = step.kind === 'request' && outOfRange(step.action, playback.capabilities) !== undefined;
    const unusual = step.kind === 'request' && !step.malformed && (refused || pastLimit);
    this.pathIsFixed &&= !unusual && !('failAllocation' in step && step.failAllocation);
    return unusual ? WITH_ANY_ANSWER : AS_USUAL;
  }

  /** The rules alone judge a `repeat`, and it ends with the round that shows the symptom. */
  private repeat(repeat: RepeatStep, written: NonNullable<StepJson['repeat']>, number: number): Turn {
    const steps = repeat.steps.map((step, index) => this.asPlayed(step, written.steps[index]!));
    let wasRefused = false;
    for (let round = 0; round < repeat.times; round++) {
      const played = roundOf(repeat, round, this.playback.capabilities);
      for (let index = 0; index < played.length; index++) {
        const turn = this.step(played[index]!, number);
        // Only after a refusal may a vector hold a step that NDIS would stop.
        if (turn === 'over' || (turn === 'passedOver' && !wasRefused)) return 'over';
        if (turn === 'passedOver' || !turn.beside) continue;
        if (played[index]!.kind === 'request' && turn.beside.expect !== undefined) {
          steps[index] = { ...steps[index], expect: 'any' };
          wasRefused = true;
        }
        if (!turn.shown) continue;
        const beside = { repeat: { ...written, times: round + 1, steps }, note: turn.beside.note };
        return { beside, shown: { symptom: turn.shown.symptom } };
      }
    }
    return { beside: { repeat: { ...written, steps } } };
  }
}

/** The `open` step, if there is one. What goes wrong in opening needs it, and nothing else. */
function openingIn(candidate: readonly StepJson[]): StepJson[] {
  return candidate[0]?.open ? [bare(candidate[0])] : [];
}

/**
 * Plays a candidate, passing over steps that NDIS would stop.
 * @param wanted Without it the only question is whether the driver survives.
 */
export function runTrial(
  target: Target,
  setup: Setup,
  candidate: readonly StepJson[],
  wanted: Wanted | undefined,
  watcher: Watcher,
): Reproduction | undefined {
  const [steps, opening] = [openingIn(candidate), openingOf(candidate[0])];
  let seenByHost: Violation | undefined;
  watcher.before(steps.length);
  try {
    const outcome = withPlayback(
      target,
      setup.mode,
      setup.conventions,
      (playback) => ({ found: new Trial(playback, wanted, watcher).run(candidate) }),
      { opening, declined: (violation) => (seenByHost = violation) },
    );
    if (typeof outcome !== 'number') return outcome.found;
    const fault = faultInDeclining(outcome, opening, seenByHost);
    const symptom = fault && symptomOf(fault, true);
    return wanted && symptom && isSameBug(wanted.symptom, symptom) ? { steps, symptom } : undefined;
  } catch (error) {
    if (error instanceof HostLimit) return undefined;
    throw error;
  }
}
