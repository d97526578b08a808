// The fuzz loop: many scenarios in a row, next to the driver, with only their sum going back.
import type { Target } from '../ndis/adapter.js';
import { HostLimit } from '../runner/exchange.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import { PointSet, guided, type Discoveries, type Guide } from './guidance.js';
import { BLOCK, type Plan } from './plan.js';
import { plansOfBlock } from './plans.js';
import { arenaOf, playPlan, type Arena, type Listener } from './scenario.js';
import { keyOf, symptomOf, type Symptom } from './symptom.js';
import { Tally, type Exercised } from './tally.js';

const BEAT_MS = 10;

export interface SliceOrder {
  readonly seed: number;
  /** Scenario numbers, within one block; `to` is the first that is left out. */
  readonly from: number;
  readonly to: number;
  readonly arenas: readonly Arena[];
  /** Keys of symptoms for which no further example is wanted now. */
  readonly known: readonly string[];
  readonly guide?: Guide;
  /** No further scenario is begun after this long. A slow target can take minutes over a block. */
  readonly timeMs?: number;
}

/** A scenario that showed a symptom, not yet shrunk. */
export interface Sighting {
  readonly scenario: number;
  readonly arena: Arena;
  readonly symptom: Symptom;
  readonly steps: readonly StepJson[];
}

export interface SliceReport {
  /** How many were played. */
  readonly scenarios: number;
  readonly tally: Exercised & { readonly frames: number; readonly requests: number };
  readonly sightings: Sighting[];
  /** What the driver's host could not do. */
  readonly limits: string[];
  /** Absent without a guide, and for a driver that is not instrumented. */
  readonly discoveries?: Discoveries;
}

/** Plays a plan, and returns the limit of the driver's host that ended it, if one did. */
function playWithinLimits(
  target: Target,
  arena: Arena,
  plan: Plan,
  listener: Listener,
  didNotOpen?: () => void,
): string | undefined {
  try {
    if (playPlan(target, arena, plan, listener) !== undefined) didNotOpen?.();
    return undefined;
  } catch (error) {
    if (error instanceof HostLimit) return error.message;
    throw error;
  }
}

/**
 * @param starting Told of each scenario before the driver sees any of it.
 * @param alive Told now and then that steps are returning. The time limit is for one step, not for a scenario.
 */
export function runSlice(
  target: Target,
  order: SliceOrder,
  starting: (scenario: number, plan: Plan) => void,
  alive?: () => void,
): SliceReport {
  let lastBeat = 0;
  const beat = (): void => {
    const now = Date.now();
    if (Math.abs(now - lastBeat) < BEAT_MS) return;
    lastBeat = now;
    alive?.();
  };
  const { guide } = order;
  const coverage = guide && target.coverage;
  const [tally, known, limits, seen] = [
    new Tally(),
    new Set(order.known),
    new Set<string>(),
    new PointSet(guide?.points),
  ];
  const constants = new Set<number>();
  const sightings: Sighting[] = [];
  const discovered: Discoveries['plans'] = [];
  const plans = plansOfBlock(order.seed, Math.floor(order.from / BLOCK));
  // What vectors and shrinking ran before this is not these scenarios' doing.
  coverage?.takePoints();
  coverage?.takeConstants();

  let deadline = performance.now() + (order.timeMs ?? Infinity);
  let scenario = order.from;
  for (; scenario < order.to && (scenario === order.from || performance.now() < deadline); scenario++) {
    const index = scenario % BLOCK;
    const plan = guide ? guided(plans[index]!, index, guide) : plans[index]!;
    const arena = arenaOf(order.arenas, plan);
    const fresh: { symptom: Symptom; steps: number }[] = [];
    const sight = (symptom: Symptom, steps: number): void => {
      const key = keyOf(symptom);
      if (!known.has(key)) fresh.push({ symptom, steps });
      known.add(key);
    };
    const listener: Listener = {
      after(step, played, state) {
        tally.count(step, played, state);
        beat();
      },
      violated: (violation, steps, atClosing) => sight(symptomOf(violation, atClosing), steps),
    };
    starting(scenario, plan);
    const limit = playWithinLimits(target, arena, plan, listener, () =>
      sight({ rules: ['DRIVER-STARTS'], aspect: 'status', atClosing: true, detail: '' }, 0),
    );
    if (limit) limits.add(limit);
    // After each scenario, since the NDIS host restores a library's static data whenever it opens an adapter.
    for (const constant of coverage?.takeConstants() ?? []) constants.add(constant);
    const points = seen.add(coverage?.takePoints() ?? []);
    if (points.length > 0) discovered.push({ plan, points });
    // Keeping the steps of every scenario costs more than playing the few that matter twice.
    const traced: StepJson[] = [];
    if (fresh.length > 0)
      tracePlan(target, arena, plan, (step) => {
        traced.push(step);
        beat();
      });
    for (const { symptom, steps } of fresh) sightings.push({ scenario, arena, symptom, steps: traced.slice(0, steps) });
    // Someone is waiting for the first finding of a run.
    if (order.known.length === 0 && sightings.length > 0) deadline = 0;
  }
  const discoveries = coverage && { plans: discovered, constants: [...constants] };
  return { scenarios: scenario - order.from, tally, sightings, limits: [...limits], discoveries };
}

/** Plays a plan again and gives out each step before the driver sees it, to learn what led to a symptom or a crash. */
export function tracePlan(target: Target, arena: Arena, plan: Plan, record: (step: StepJson) => void): void {
  playWithinLimits(target, arena, plan, {
    before: (step, capabilities) => record(decompileStep(step, capabilities)),
    after() {},
    violated() {},
  });
}
