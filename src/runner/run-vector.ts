import { isWarning, type Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import { STATUS } from '../ndis/constants.js';
import { modeName, type NdisVersion } from '../ndis/versions.js';
import { Filler, MAX_FILL } from '../scenario/filler.js';
import { outOfRange, unmetNeed, withIdsInRange } from '../scenario/fit.js';
import { isPlain, type PlainStep, type Step } from '../scenario/scenario.js';
import { compileStep } from '../vectors/compile.js';
import type { Vector } from '../vectors/format.js';
import { HostLimit } from './exchange.js';
import { findMismatch, type Mismatch } from './expectation.js';
import { chooseRule, failedAttempt, positionIn, type Scene } from './failure.js';
import { doubtAbout } from './plainer.js';
import { failureToStart, meetsFilter, withPlayback, type Conventions, type Playback, type Played } from './playback.js';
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
  const hint = playback.oracle.coalescing.sizeDeclared
    ? ''
    : '; "coalescingBuffer" in the config declares how many it holds';
  return `the adapter released frames early, as OPEN-COALESCE-EARLY permits${hint}`;
}

/** One vector on one adapter. */
class VectorRun {
  exercised = false;
  /** Once there is one, the vector's expectations no longer apply, and the rules alone look for worse. */
  private warning: Attempt | undefined;
  private readonly scenes: Scene[] = [];

  constructor(
    private readonly playback: Playback,
    private readonly vector: Vector,
    private readonly observer: Observer,
  ) {}

  play(): Attempt {
    const { playback, vector, observer } = this;
    const { capabilities } = playback;
    observer.preparing?.();
    const compiled = vector.steps.map((json) => compileStep(json, capabilities.address));
    const steps = withIdsInRange(compiled, capabilities);
    const [shortfall, need] = [playback.shortfall(), unmetNeed(compiled, capabilities)];
    observer.before?.(0);
    if (need && !shortfall) return skip(need);
    const atStart = shortfall ?? playback.start()[0];
    if (atStart) return failedAttempt(atStart.rules[0], this.at(0), atStart);

    const ending = this.playAll(steps);
    if (ending?.failure) return this.withWarning(ending);
    observer.before?.(vector.steps.length + 1);
    const [atEnd] = playback.finish();
    if (atEnd) return this.withWarning(failedAttempt(atEnd.rules[0], this.at(vector.steps.length + 1), atEnd));
    return this.warning ?? ending ?? { verdict: 'pass' };
  }

  private at(step: number): ReturnType<typeof positionIn> {
    return positionIn(this.vector, this.playback.state.mode.ndis, step);
  }

  private withWarning(ending: Attempt): Attempt {
    const { warning } = this;
    if (!warning || ending.verdict !== 'fail') return warning ?? ending;
    return { ...ending, failure: { ...ending.failure!, afterWarning: warning.failure!.rule! } };
  }

  private playAll(steps: readonly Step[]): Attempt | undefined {
    const filler = new Filler(this.playback.state, this.playback.capabilities);
    for (const [index, step] of steps.entries()) {
      if (!isPlain(step) && filler.sizeOf(step) > MAX_FILL)
        return skip(`the driver advertises ${filler.sizeOf(step)}, and no more than ${MAX_FILL} are filled`);
      for (const plain of isPlain(step) ? [step] : filler.expand(step)) {
        const ending = this.playStep(plain, index + 1);
        if (ending) return ending;
      }
    }
    return undefined;
  }

  private playStep(step: PlainStep, number: number): Attempt | undefined {
    const { playback, vector, observer } = this;
    const { capabilities, oracle } = playback;
    const expectsSuccess =
      step.kind === 'request' && !step.malformed && (step.expect?.status ?? 'success') === 'success';
    const tooMany = expectsSuccess && outOfRange(step.action, capabilities);
    if (tooMany) return skip(tooMany);
    observer.before?.(number);
    const wasLost = oracle.lost;
    const played = playback.play(step);
    observer.after?.(number, step, played, playback);
    if (!played) return undefined;
    this.scenes.push({ step, played, state: playback.state });
    this.exercised ||= !wasLost && meetsFilter(played);
    // One step can break several rules. What the vector is about comes first, and a warning last.
    const rank = (violation: Violation): number =>
      vector.rules.includes(violation.rules[0]) ? 0 : isWarning(violation) ? 2 : 1;
    const violations = played.verdict.violations.sort((a, b) => rank(a) - rank(b));

    if (!this.warning) {
      const broken = violations.find(({ aspect }) => aspect === 'integrity');
      const mismatch = broken ?? (wasLost ? undefined : findMismatch(step, played, capabilities));
      if (!mismatch) return undefined;
      const violation = broken ?? violationBehind(mismatch, played);
      const reason = violation ? undefined : excuse(step, mismatch, played, playback);
      if (reason) return skip(reason);
      const attempt = this.failure(number, violation, mismatch);
      if (attempt.verdict === 'fail' || !playback.goesOnAfter(violation!, step)) return attempt;
      this.warning = attempt;
    }
    const worse = violations.find((violation) => !isWarning(violation));
    if (worse) return this.failure(number, worse, worse);
    return violations.every((violation) => playback.goesOnAfter(violation, step)) ? undefined : this.warning;
  }

  private failure(number: number, violation: Violation | undefined, mismatch: Mismatch): Attempt {
    const { capabilities } = this.playback;
    const [scene, position] = [this.scenes.at(-1)!, this.at(number)];
    const rule = violation ? chooseRule(violation.rules, this.vector) : null;
    const uncertain = violation && (violation.rules.length > 1 || position.robustness);
    return {
      ...failedAttempt(rule, position, { ...violation, ...mismatch }, scene),
      doubt: uncertain ? doubtAbout(violation, rule!, scene, this.scenes.slice(0, -1), capabilities) : undefined,
    };
  }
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
      (playback): Attempt => {
        const run = new VectorRun(playback, vector, observer);
        const ending = run.play();
        return { ...ending, exercised: run.exercised && ending.verdict !== 'skip' };
      },
      (violation) => (atOpening = violation),
    );
    if (typeof attempt !== 'number') return attempt;
    if (atOpening) return failedAttempt(atOpening.rules[0], positionIn(vector, ndis, 0), atOpening);
    if (attempt === STATUS.NOT_SUPPORTED && !conventions.firstExtent)
      return skip(`the driver does not support ${modeName(mode)}`);
    return failedAttempt('DRIVER-STARTS', positionIn(vector, ndis, 0), failureToStart(attempt));
  } catch (error) {
    if (error instanceof HostLimit) return { verdict: 'error', reason: error.message };
    throw error;
  }
}
