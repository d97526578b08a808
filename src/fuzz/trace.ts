// Keeping the steps of every scenario costs more than playing the few that matter twice.
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { PlainStep, RepeatStep } from '../scenario/scenario.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import type { Plan } from './plan.js';
import { playPlan, type Setup } from './play.js';

export interface Tracer {
  /** Given each step before the driver sees it. */
  record(step: StepJson): void;
  /** The driver has answered, which in a `repeat` it does many times. */
  going?(): void;
  closing?(): void;
}

function written(step: PlainStep | RepeatStep, adapter: Pick<Capabilities, 'address' | 'mode'>): StepJson {
  if (step.kind !== 'repeat') return decompileStep(step, adapter);
  const steps = step.steps.map((inner) => decompileStep(inner, adapter));
  return { repeat: { times: step.times, ...(step.vary.length > 0 && { vary: [...step.vary] }), steps } };
}

/** Plays a plan again, to learn what led to a symptom or a crash. */
export function tracePlan(target: Target, setup: Setup, plan: Plan, tracer: Tracer, maxSteps?: number): void {
  playPlan(
    target,
    setup,
    plan,
    {
      before: (step, capabilities) => tracer.record(written(step, capabilities ?? { address: 0, mode: setup.mode })),
      after: () => tracer.going?.(),
      closing: () => tracer.closing?.(),
      violated() {},
    },
    maxSteps,
  );
}
