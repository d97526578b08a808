// Keeping the steps of every scenario costs more than playing the few that matter twice.
import type { Target } from '../ndis/adapter.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import type { Plan } from './plan.js';
import { playPlan, type Arena } from './scenario.js';

export interface Tracer {
  /** Given each step before the driver sees it. */
  record(step: StepJson): void;
  closing?(): void;
}

/** Plays a plan again, to learn what led to a symptom or a crash. */
export function tracePlan(target: Target, arena: Arena, plan: Plan, tracer: Tracer, maxSteps?: number): void {
  playPlan(
    target,
    arena,
    plan,
    {
      before: (step, capabilities) => tracer.record(decompileStep(step, capabilities)),
      after() {},
      closing: () => tracer.closing?.(),
      violated() {},
    },
    maxSteps,
  );
}
