// The steps of a scenario as a vector would have them, up to where it went wrong.
import type { Target } from '../ndis/adapter.js';
import { roundOf, type Varying } from '../scenario/rounds.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import { compileSteps, type Entry } from './guide/entry.js';
import { playScenario } from './play.js';
import type { Recipe } from './recipe.js';
import { scriptOf } from './script.js';
import type { Setup } from './setups.js';

export interface Trace {
  readonly steps: StepJson[];
  /** If the last step is a `repeat`, the round that it had got to. */
  readonly round?: number;
  readonly adapter?: Varying;
}

export interface Traced {
  readonly step: StepJson;
  /** Beside a `repeat`. */
  readonly adapter?: Varying;
}

export interface Tracer {
  /** Given each step before the driver sees it. */
  record(traced: Traced): void;
  round?(number: number): void;
  closing?(): void;
}

/** Plays a recipe again, to learn what led to a crash. Writing down every scenario's steps would cost more. */
export function traceRecipe(
  target: Target,
  setup: Setup,
  recipe: Recipe,
  entries: readonly Entry[],
  tracer: Tracer,
): void {
  const script = scriptOf(recipe, setup, (id) => entries.find((entry) => entry.id === id)!);
  playScenario(target, setup, script, {
    before: (step, capabilities) =>
      tracer.record({
        step: decompileStep(step, capabilities ?? { address: 0, mode: setup.mode }),
        adapter: step.kind === 'repeat' ? { address: capabilities!.address, mtu: capabilities!.mtu } : undefined,
      }),
    round: (number, _, work) => (tracer.round?.(number), work()),
    closing: () => tracer.closing?.(),
    after() {},
    violated() {},
  });
}

/** The steps with a last `repeat` as the round that it had got to. A sweep needs no more than the value that it met there. */
export function withLastRoundOnly({ steps, round, adapter }: Trace, { mode }: Setup): StepJson[] | undefined {
  const [last] = compileSteps(steps.slice(-1), adapter);
  if (last?.kind !== 'repeat' || !round || !adapter) return undefined;
  return [
    ...steps.slice(0, -1),
    ...roundOf(last, round - 1, adapter).map((step) => decompileStep(step, { ...adapter, mode })),
  ];
}

/** The steps without the rounds of a last `repeat` that it never got to. */
export function upToItsRound({ steps, round }: Trace): StepJson[] {
  const repeat = steps.at(-1)?.repeat;
  return repeat && round ? steps.with(-1, { repeat: { ...repeat, times: round } }) : steps;
}
