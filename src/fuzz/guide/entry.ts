import type { Varying } from '../../scenario/rounds.js';
import { isPlain, type Step } from '../../scenario/scenario.js';
import { compileStep } from '../../vectors/compile.js';
import type { StepJson } from '../../vectors/format.js';
import type { FuzzStep } from '../play.js';

/** A scenario that showed something new, cut down to the steps that led there. It is plain JSON. */
export interface Entry {
  /** The number of that scenario. */
  readonly id: number;
  /** An index into the run's setups. */
  readonly setup: number;
  /** The steps as a vector has them, in JSON. Most entries only pass through a process, which then need not read them. */
  readonly text: string;
  /** The indices of the steps that showed it, the most telling first. */
  readonly focus: readonly number[];
  /** The lowest `FEATURE_KIND` among what it showed. */
  readonly kind: number;
}

export function writtenStepsOf({ text }: Entry): StepJson[] {
  return JSON.parse(text) as StepJson[];
}

/** The steps that a fuzzer can play. @param adapter For those that name its address or its MTU. */
export function compileSteps(steps: readonly StepJson[], adapter?: Varying): FuzzStep[] {
  return steps
    .map((json) => compileStep(json, adapter?.address ?? 0, adapter?.mtu))
    .filter((step: Step): step is FuzzStep => isPlain(step) || step.kind === 'repeat');
}

const compiled = new WeakMap<Entry, readonly FuzzStep[]>();

/** A built frame shares its memory with many others, all of which it would keep alive. */
function withOwnBytes<T extends FuzzStep>(step: T): T {
  if (step.kind === 'repeat') return { ...step, steps: step.steps.map(withOwnBytes) };
  return step.kind === 'receive' ? { ...step, frame: step.frame.slice() } : step;
}

export function stepsOf(entry: Entry): readonly FuzzStep[] {
  let steps = compiled.get(entry);
  if (!steps) compiled.set(entry, (steps = compileSteps(writtenStepsOf(entry)).map(withOwnBytes)));
  return steps;
}
