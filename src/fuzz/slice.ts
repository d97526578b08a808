// The fuzz loop: many scenarios in a row, next to the driver, with only their sum going back.
import type { Target } from '../ndis/adapter.js';
import { HostLimit } from '../runner/exchange.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import { BLOCK, plansOfBlock, type Plan } from './plan.js';
import { arenaOf, playPlan, type Arena, type Listener } from './scenario.js';
import { keyOf, symptomOf, type Symptom } from './symptom.js';

export interface SliceOrder {
  readonly seed: number;
  /** Scenario numbers, within one block; `to` is the first that is left out. */
  readonly from: number;
  readonly to: number;
  readonly arenas: readonly Arena[];
  /** Keys of symptoms for which no further example is wanted now. */
  readonly known: readonly string[];
}

/** A scenario that showed a symptom, not yet shrunk. */
export interface Sighting {
  readonly scenario: number;
  readonly arena: Arena;
  readonly symptom: Symptom;
  readonly steps: readonly StepJson[];
}

export interface SliceReport {
  frames: number;
  requests: number;
  readonly sightings: Sighting[];
  /** What the driver's host could not do. */
  readonly limits: string[];
}

/** @param starting Told of each scenario before the driver sees any of it. */
export function runSlice(
  target: Target,
  order: SliceOrder,
  starting: (scenario: number, plan: Plan) => void,
): SliceReport {
  const report: SliceReport = { frames: 0, requests: 0, sightings: [], limits: [] };
  const known = new Set(order.known);
  const plans = plansOfBlock(order.seed, Math.floor(order.from / BLOCK));
  for (let scenario = order.from; scenario < order.to; scenario++) {
    const plan = plans[scenario % BLOCK]!;
    const arena = arenaOf(order.arenas, plan);
    const sight = (symptom: Symptom, steps: () => StepJson[]): void => {
      const key = keyOf(symptom);
      if (!known.has(key)) report.sightings.push({ scenario, arena, symptom, steps: steps() });
      known.add(key);
    };
    const listener: Listener = {
      after(step) {
        if (step.kind === 'receive') report.frames++;
        else report.requests++;
      },
      violated: (violation, steps, capabilities, atClosing) =>
        sight(symptomOf(violation, atClosing), () => steps.map((step) => decompileStep(step, capabilities))),
    };
    starting(scenario, plan);
    try {
      const status = playPlan(target, arena, plan, listener);
      if (status !== undefined)
        sight({ rules: ['DRIVER-STARTS'], aspect: 'status', atClosing: true, detail: '' }, () => []);
    } catch (error) {
      if (!(error instanceof HostLimit)) throw error;
      if (!report.limits.includes(error.message)) report.limits.push(error.message);
    }
  }
  return report;
}

/** Plays a plan again and gives out each step before the driver sees it, to learn what led to a crash. */
export function tracePlan(target: Target, arena: Arena, plan: Plan, record: (step: StepJson) => void): void {
  try {
    playPlan(target, arena, plan, {
      before: (step, capabilities) => record(decompileStep(step, capabilities)),
      after() {},
      violated() {},
    });
  } catch (error) {
    if (!(error instanceof HostLimit)) throw error;
  }
}
