// One vector on one adapter: plays its steps, and holds each against its `expect`.
import { isStationAddress } from '../model/opening.js';
import { isWarning, type Violation } from '../model/violation.js';
import { whyNoFrames } from '../ndis/capabilities.js';
import { Filler, MAX_FILL } from '../scenario/filler.js';
import { outOfRange, unmetNeed, withIdsInRange } from '../scenario/fit.js';
import { roundOf } from '../scenario/rounds.js';
import { bringsFrames, isLimitStep, type PlainStep, type RepeatStep, type Step } from '../scenario/scenario.js';
import { compileFor, openingOf } from '../vectors/compile.js';
import { actionKeys, namesPermanent, writtenSteps, type StepJson, type Vector } from '../vectors/format.js';
import { findMismatch, type Mismatch } from './expectation.js';
import { chooseRule, failedAttempt, positionIn, withCircumstance, type Scene } from './failure.js';
import { doubtAbout } from './plainer.js';
import { meetsFilter, type Conventions, type Playback, type Played } from './playback.js';
import type { Attempt } from './result.js';

/** Lets a caller follow a vector as it runs. Steps are numbered as in `Failure.step`. */
export interface Observer {
  /** The driver is about to be called. */
  before?(step: number): void;
  /** The driver is not called until the next `before`, which for a long vector takes a while. */
  preparing?(): void;
  /** The driver is still being called for the same step. This is cheap enough for every frame. */
  going?(): void;
  /** What is about to be played: the allocation that fails, or the round of a repeat or the block of sequences. From 1. */
  counting?(what: 'allocation' | 'round', number: number): void;
  /** Not called for the later rounds of a repeat. */
  after?(number: number, step: PlainStep, played: Played | undefined, playback: Playback): void;
}

export const skip = (reason: string): Attempt => ({ verdict: 'skip', reason });

/** The oracle's account of the same thing that the vector objects to. */
function violationBehind(mismatch: Mismatch, { verdict: { violations, tolerated } }: Played): Violation | undefined {
  const same = violations.find(({ aspect, member }) => aspect === mismatch.aspect && member === mismatch.member);
  const timing = ['place', 'release'];
  if (same ?? !timing.includes(mismatch.aspect)) return same;
  return violations.find(({ aspect }) => timing.includes(aspect)) ?? tolerated;
}

/** Under the basic interface: how the adapter differs from the one that a step's frames were written for. */
function departure(written: StepJson, { state, capabilities }: Playback): string | undefined {
  const { address, basic } = capabilities;
  if (!writtenSteps([written]).some(namesPermanent)) return state.tagging?.departure(state.keywords);
  if (!basic) return 'the target does not report its permanent address';
  const inUse = basic.permanentAddress === address;
  if (inUse !== isStationAddress(state.keywords.NetworkAddress ?? 0)) return state.tagging!.departure(state.keywords);
  return `the driver's permanent address is ${inUse ? 'the configured one' : 'not its current one'}`;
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

export class VectorRun {
  exercised = false;
  /** Once there is one, the vector's expectations no longer apply, and the rules alone look for worse. */
  private warning: Attempt | undefined;
  /** Why a step with frames was passed over. */
  private lackedFrames: string | undefined;
  private readonly scenes: Scene[] = [];
  /** Where in a repeat it is: the round from 0, and the step in it. */
  private repeating: { readonly repeat: RepeatStep; round: number; index: number } | undefined;

  constructor(
    private readonly playback: Playback,
    private readonly vector: Vector,
    private readonly conventions: Conventions,
    private readonly observer: Observer,
  ) {}

  play(): Attempt {
    const { playback, vector, observer } = this;
    const { capabilities } = playback;
    playback.oracle.named = vector.rules;
    observer.preparing?.();
    const compiled = vector.steps.map((json) => compileFor(json, capabilities));
    const steps = withIdsInRange(compiled, capabilities);
    const [shortfall, need] = [playback.shortfall(), unmetNeed(compiled, capabilities)];
    observer.before?.(0);
    if (need && !shortfall) return skip(need);
    const atStart = shortfall ?? playback.start(openingOf(vector.steps[0]))[0];
    if (atStart) return failedAttempt(atStart.rules[0], this.at(0), atStart);

    const ending = this.playAll(steps);
    if (ending?.failure) return this.withWarning(ending);
    observer.before?.(vector.steps.length + 1);
    const [atEnd] = playback.finish();
    if (atEnd) return this.withWarning(failedAttempt(atEnd.rules[0], this.at(vector.steps.length + 1), atEnd));
    return this.warning ?? ending ?? (this.lackedFrames ? skip(this.lackedFrames) : { verdict: 'pass' });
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
    const filler = new Filler(this.playback.state, this.playback.capabilities, this.conventions.distinctVlans);
    for (const [index, step] of steps.entries()) {
      if (step.kind === 'repeat') {
        const ending = this.playRepeat(step, index + 1);
        if (ending) return ending;
        continue;
      }
      if (isLimitStep(step) && filler.sizeOf(step) > MAX_FILL)
        return skip(`the driver advertises ${filler.sizeOf(step)}, and no more than ${MAX_FILL} are filled`);
      for (const plain of filler.plain(step)) {
        const ending = this.playStep(plain, index + 1);
        if (ending) return ending;
      }
    }
    return undefined;
  }

  private playRepeat(repeat: RepeatStep, number: number): Attempt | undefined {
    const at = (this.repeating = { repeat, round: 0, index: 0 });
    for (; at.round < repeat.times; at.round++) {
      this.observer.counting?.('round', at.round + 1);
      const steps = roundOf(repeat, at.round, this.playback.capabilities);
      for (at.index = 0; at.index < steps.length; at.index++) {
        const ending = this.playStep(steps[at.index]!, number);
        if (ending) return ending;
      }
    }
    this.observer.counting?.('round', 0);
    this.repeating = undefined;
    return undefined;
  }

  private playStep(step: PlainStep, number: number): Attempt | undefined {
    const { playback, observer } = this;
    const { capabilities, oracle } = playback;
    const expectsSuccess =
      step.kind === 'request' && !step.malformed && (step.expect?.status ?? 'success') === 'success';
    const tooMany = expectsSuccess && outOfRange(step.action, capabilities);
    if (tooMany) return skip(tooMany);
    const again = this.repeating !== undefined && this.repeating.round > 0;
    if (!again) observer.before?.(number);
    else observer.going?.();
    const wasLost = oracle.lost;
    const played = playback.play(step);
    if (!again) observer.after?.(number, step, played, playback);
    if (!played) {
      if (bringsFrames(step)) this.lackedFrames ??= whyNoFrames(capabilities);
      return undefined;
    }
    if (played.skip && played.verdict.violations.length === 0) return skip(played.skip);
    // Rounds that have passed explain nothing, and keeping them would cost more than playing them.
    if (again) this.scenes.pop();
    this.scenes.push({ step, played, state: playback.state });
    this.exercised ||= !wasLost && meetsFilter(played);
    const { violations } = played.verdict;
    if (violations.length > 1) violations.sort((a, b) => this.rank(a) - this.rank(b));

    if (!this.warning) {
      const broken = violations.find(({ aspect }) => aspect === 'integrity');
      const mismatch = broken ?? (wasLost ? undefined : findMismatch(step, played, capabilities));
      if (!mismatch) return undefined;
      const violation = broken ?? violationBehind(mismatch, played);
      const reason = violation
        ? undefined
        : step.kind === 'receive' && !oracle.coalescing
          ? departure(this.vector.steps[number - 1]!, playback)
          : excuse(step, mismatch, played, playback);
      if (reason) return skip(reason);
      const attempt = this.failure(number, violation, mismatch);
      if (attempt.verdict === 'fail' || !playback.goesOnAfter(violation!, step)) return attempt;
      this.warning = attempt;
    }
    const worse = violations.find((violation) => !isWarning(violation));
    if (worse) return this.failure(number, worse, worse);
    return violations.every((violation) => playback.goesOnAfter(violation, step)) ? undefined : this.warning;
  }

  /** One step can break several rules. What the vector is about comes first, and a warning last. */
  private rank(violation: Violation): number {
    return this.vector.rules.includes(violation.rules[0]) ? 0 : isWarning(violation) ? 2 : 1;
  }

  /** A frame of a burst is shown, and tried again, as one that came alone. */
  private lastScene({ frame }: Partial<Violation> = {}): Scene {
    const scene = this.scenes.at(-1)!;
    if (scene.step.kind !== 'burst' || !frame) return scene;
    return {
      ...scene,
      step: { kind: 'receive', frame },
      played: { ...scene.played, allowance: this.playback.oracle.allowance(frame) },
    };
  }

  private round(number: number): string | undefined {
    if (!this.repeating) return undefined;
    const { repeat, round, index } = this.repeating;
    const [key] = actionKeys(this.vector.steps[number - 1]!.repeat!.steps[index]!);
    return `round ${round + 1} of ${repeat.times}, its step ${index + 1}, ${key}`;
  }

  private failure(number: number, violation: Violation | undefined, mismatch: Mismatch): Attempt {
    const { capabilities } = this.playback;
    const [scene, position] = [this.lastScene(violation), this.at(number)];
    const rule = violation ? chooseRule(violation.rules, this.vector) : null;
    const uncertain = violation && (violation.rules.length > 1 || position.robustness);
    return {
      ...withCircumstance(failedAttempt(rule, position, { ...violation, ...mismatch }, scene), this.round(number)),
      doubt: uncertain ? doubtAbout(violation, rule!, scene, this.scenes.slice(0, -1), capabilities) : undefined,
    };
  }
}
