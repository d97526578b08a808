import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import { STATUS, statusName } from '../ndis/constants.js';
import { modeName, type NdisVersion } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import { Filler, MAX_FILL } from '../scenario/filler.js';
import { idOutOfRange, unmetNeed, withIdsInRange } from '../scenario/fit.js';
import { isPlain, type PlainStep } from '../scenario/scenario.js';
import { compileStep } from '../vectors/compile.js';
import type { Vector } from '../vectors/format.js';
import { HostLimit } from './exchange.js';
import { findMismatch, type Mismatch } from './expectation.js';
import { failedAttempt, positionIn } from './failure.js';
import { withPlayback, type Conventions, type Playback, type Played } from './playback.js';
import type { Attempt } from './result.js';

/** Lets a caller follow a vector as it runs. Steps are numbered as in `Failure.step`. */
export interface Observer {
  /** The driver is about to be called. */
  before?(step: number): void;
  /** The driver is not called until the next `before`, which for a long vector takes a while. */
  preparing?(): void;
  after?(number: number, step: PlainStep, played: Played | undefined, playback: Playback): void;
}

const skip = (reason: string): Attempt => ({ verdict: 'skip', reason });

/** The rule that the vector is about, if that can explain the violation; otherwise the likeliest one. */
function chooseRule(violation: Violation, vector: Vector): RuleId {
  return vector.rules.find((rule) => violation.rules.includes(rule)) ?? violation.rules[0];
}

/** The oracle's account of the same thing that the vector objects to. */
function violationBehind(mismatch: Mismatch, { verdict: { violations } }: Played): Violation | undefined {
  const same = violations.find(({ aspect, member }) => aspect === mismatch.aspect && member === mismatch.member);
  const timing = ['place', 'release'];
  return (
    same ?? (timing.includes(mismatch.aspect) ? violations.find(({ aspect }) => timing.includes(aspect)) : undefined)
  );
}

/** Why a step that breaks no rule, yet not as the vector wrote it, ends the vector without a verdict. */
function excuse(step: PlainStep, mismatch: Mismatch, { duty }: Played, playback: Playback): string | undefined {
  if (step.kind === 'request' && mismatch.aspect === 'status') {
    const permitted = duty?.answer === 'either' && step.expect?.status === undefined;
    return permitted ? `the driver refused a request, as ${duty.rule} permits` : undefined;
  }
  if (!playback.oracle.coalescing?.strayedFromScript || !['place', 'release'].includes(mismatch.aspect))
    return undefined;
  return 'the adapter released frames early, as OPEN-COALESCE-EARLY permits; "coalescingBuffer" in the config declares how many it holds';
}

function playVector(playback: Playback, vector: Vector, observer: Observer): Attempt {
  const { capabilities, state, oracle } = playback;
  const at = (step: number): ReturnType<typeof positionIn> => positionIn(vector, state.mode.ndis, step);

  const playStep = (step: PlainStep, number: number): Attempt | undefined => {
    const expectsSuccess =
      step.kind === 'request' && !step.malformed && (step.expect?.status ?? 'success') === 'success';
    const tooMany = expectsSuccess && idOutOfRange(step.action, capabilities);
    if (tooMany) return skip(tooMany);
    observer.before?.(number);
    const wasLost = oracle.lost;
    const played = playback.play(step);
    observer.after?.(number, step, played, playback);
    if (!played) return undefined;
    // One step can break several rules. What the vector is about comes first, and a warning last.
    const rank = ({ rules }: Violation): number =>
      vector.rules.includes(rules[0]) ? 0 : ruleOf(rules[0]).level === 'should' ? 2 : 1;
    played.verdict.violations.sort((a, b) => rank(a) - rank(b));
    const broken = played.verdict.violations.find(({ aspect }) => aspect === 'integrity');
    const mismatch = broken ?? (wasLost ? undefined : findMismatch(step, played, capabilities));
    if (!mismatch) return undefined;
    const violation = broken ?? violationBehind(mismatch, played);
    const reason = violation ? undefined : excuse(step, mismatch, played, playback);
    if (reason) return skip(reason);
    const rule = violation ? chooseRule(violation, vector) : null;
    return failedAttempt(rule, at(number), { ...violation, ...mismatch }, { step, played, state });
  };

  observer.preparing?.();
  const compiled = vector.steps.map((json) => compileStep(json, capabilities.address));
  const steps = withIdsInRange(compiled, capabilities);
  const need = unmetNeed(compiled, capabilities);
  observer.before?.(0);
  if (need) return skip(need);
  const [atStart] = playback.start();
  if (atStart) return failedAttempt(atStart.rules[0], at(0), atStart);

  const filler = new Filler(state, capabilities);
  const playAll = (): Attempt | undefined => {
    for (const [index, step] of steps.entries()) {
      if (!isPlain(step) && filler.sizeOf(step) > MAX_FILL)
        return skip(`the driver advertises ${filler.sizeOf(step)}, and no more than ${MAX_FILL} are filled`);
      for (const plain of isPlain(step) ? [step] : filler.expand(step)) {
        const ending = playStep(plain, index + 1);
        if (ending) return ending;
      }
    }
    return undefined;
  };
  const ending = playAll();
  if (ending?.failure) return ending;
  observer.before?.(vector.steps.length + 1);
  const [atEnd] = playback.finish();
  return atEnd ? failedAttempt(atEnd.rules[0], at(vector.steps.length + 1), atEnd) : (ending ?? { verdict: 'pass' });
}

/** Runs one vector at one version, on a fresh adapter, in this process. */
export function runVector(
  target: Target,
  vector: Vector,
  ndis: NdisVersion,
  conventions: Conventions = {},
  observer: Observer = {},
): Attempt {
  const mode = { ndis, interface: vector.interface };
  observer.before?.(0);
  try {
    let atOpening: Violation | undefined;
    const attempt = withPlayback(
      target,
      mode,
      conventions,
      (playback) => playVector(playback, vector, observer),
      (violation) => (atOpening = violation),
    );
    if (typeof attempt !== 'number') return attempt;
    if (atOpening) return failedAttempt(atOpening.rules[0], positionIn(vector, ndis, 0), atOpening);
    if (attempt === STATUS.NOT_SUPPORTED) return skip(`the driver does not support ${modeName(mode)}`);
    return failedAttempt('DRIVER-STARTS', positionIn(vector, ndis, 0), {
      aspect: 'status',
      expected: 'an adapter',
      actual: statusName(attempt),
    });
  } catch (error) {
    if (error instanceof HostLimit) return { verdict: 'error', reason: error.message };
    throw error;
  }
}
