// One try of a candidate while shrinking, in the driver's process.
import type { Allowance } from '../model/allowance.js';
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import { STATUS } from '../ndis/constants.js';
import { HostLimit } from '../runner/exchange.js';
import { failureToStart, withPlayback, type Playback, type Played } from '../runner/playback.js';
import { outOfRange, unmetNeed, withIdsInRange } from '../scenario/fit.js';
import type { IndicationExpectation, Outcome, PlainStep } from '../scenario/scenario.js';
import { compileStep, openingOf } from '../vectors/compile.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import type { Arena } from './scenario.js';
import { isSameBug, isSameOutcome, symptomOf, worthReporting, type Symptom } from './symptom.js';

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
  { aspect }: Violation,
  playback: Playback,
  heldBefore: number,
): Outcome[] {
  const detail = (place: number): IndicationExpectation => {
    if (aspect === 'tag') return { tag: allowance.removalOn(place) ? 'removed' : 'either' };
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
  if (step.kind === 'receive') {
    const outcomes = allowedOutcomes(played.allowance!, violation, playback, heldBefore);
    return outcomes.length > 1 ? { anyOf: outcomes } : outcomes[0];
  }
  if (step.kind !== 'request') return undefined;
  if (violation.aspect === 'dmaStopped') return { dmaStopped: violation.rules[0] === 'QUEUE-DMA-STOPPED' };
  if (violation.rules[0] === 'COALESCE-CLEAR') return { released: heldBefore };
  return violation.rules[0] === 'MAC-ONLY-REFUSED' ? 'failure' : 'any';
}

function attempt(
  playback: Playback,
  candidate: readonly StepJson[],
  wanted: Wanted | undefined,
  { before, preparing }: Watcher,
): Reproduction | undefined {
  const { capabilities, oracle } = playback;
  const matching = (violations: Violation[], atClosing: boolean, isLast = false): Violation | undefined =>
    wanted &&
    violations.find((violation) =>
      wanted.outcome === undefined
        ? isSameBug(wanted.symptom, symptomOf(violation, atClosing))
        : isLast && isSameOutcome(wanted.symptom, wanted.outcome, violation),
    );
  preparing();
  const written = candidate.map((json) => compileStep(json, capabilities.address, capabilities.mtu));
  // As `run` will play them. Taking steps away can free an id for one that was past the limit.
  const compiled = withIdsInRange(written, capabilities) as PlainStep[];
  const [shortfall, need] = [playback.shortfall(), unmetNeed(compiled, capabilities)];
  before(0);
  if (need && !shortfall) return undefined;
  const steps: StepJson[] = [];
  const atOpening = matching(shortfall ? [shortfall] : playback.start(), true);
  if (atOpening ?? shortfall) return atOpening && { steps, symptom: symptomOf(atOpening, true) };
  // Once a refusal is part of it, another driver may take another path, and only the rules can judge that one.
  let pathIsFixed = true;
  for (const [index, step] of compiled.entries()) {
    const {
      expect: _,
      note: __,
      ...json
    } = step.kind === 'request' && compiled !== written ? decompileStep(step, capabilities) : candidate[index]!;
    const held = oracle.coalescing?.held ?? [];
    const [heldBefore, heldIsSure] = [held.length, held.every(({ optional }) => !optional)];
    before(index + 1);
    const played = playback.play(step);
    if (!played) continue;
    const violations = worthReporting(played.verdict.violations);
    const shown = matching(violations, false, index === compiled.length - 1);
    if (shown) {
      const stated = step.kind === 'request' || (pathIsFixed && heldIsSure);
      const expect = stated ? statedExpectation(step, played, shown, playback, heldBefore) : undefined;
      steps.push({
        ...json,
        ...(expect !== undefined && { expect }),
        note: `allowed: ${shown.expected}; seen: ${shown.actual}`,
      });
      const outcome = step.kind === 'receive' && shown.aspect === 'place' ? shown.actual : undefined;
      return { steps, symptom: symptomOf(shown, false), outcome };
    }
    if (!violations.every((violation) => playback.goesOnAfter(violation, step))) {
      before(candidate.length + 1);
      return undefined;
    }
    const refused = played.reply !== undefined && played.reply.status !== STATUS.SUCCESS;
    // Without an `expect`, `run` would skip the vector at an id past the limit.
    const unusual =
      !json.malformed && (refused || (step.kind === 'request' && outOfRange(step.action, capabilities) !== undefined));
    pathIsFixed &&= !unusual;
    steps.push(unusual ? { ...json, expect: 'any' } : json);
  }
  before(candidate.length + 1);
  const atClosing = matching(playback.finish(), true);
  return atClosing && { steps, symptom: symptomOf(atClosing, true) };
}

/**
 * Plays a candidate, passing over steps that NDIS would stop.
 * @param wanted Without it the only question is whether the driver survives.
 */
export function runTrial(
  target: Target,
  arena: Arena,
  candidate: readonly StepJson[],
  wanted: Wanted | undefined,
  watcher: Watcher,
): Reproduction | undefined {
  watcher.before(0);
  try {
    const outcome = withPlayback(
      target,
      arena.mode,
      arena.conventions,
      (playback) => ({
        found: attempt(playback, candidate, wanted, watcher),
      }),
      { opening: openingOf(candidate[0]) },
    );
    if (typeof outcome !== 'number') return outcome.found;
    const symptom = symptomOf(failureToStart(outcome), true);
    return wanted && isSameBug(wanted.symptom, symptom) ? { steps: [], symptom } : undefined;
  } catch (error) {
    if (error instanceof HostLimit) return undefined;
    throw error;
  }
}
