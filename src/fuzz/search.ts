// The fuzz loop: many scenarios in a row, next to the driver, with only their sum going back.
import type { Target } from '../ndis/adapter.js';
import type { Mode } from '../ndis/versions.js';
import { meetsFilter } from '../runner/playback.js';
import { PointSet, type Discoveries } from './guidance.js';
import type { Plan } from './plan.js';
import { setupOf, playPlan, type Setup } from './play.js';
import { keyOf, symptomOf, type Symptom } from './symptom.js';
import { Tally, type Exercised } from './tally.js';

export interface SliceOrder {
  readonly plans: readonly Plan[];
  /** The number of the first plan's scenario. */
  readonly from: number;
  readonly setups: readonly Setup[];
  /** Keys of symptoms for which no further example is wanted now. */
  readonly known: readonly string[];
  /** The {@link PointSet} of the driver's code that the run has reached. Without it, coverage is not looked at. */
  readonly points?: string;
  /** No further scenario is begun after this long. A slow target can take minutes over a block. */
  readonly timeMs?: number;
}

/** A scenario that showed a symptom, not yet shrunk. */
export interface Occurrence {
  readonly scenario: number;
  readonly symptom: Symptom;
  /** How many steps had been played. */
  readonly steps: number;
}

export interface SliceReport {
  /** How many were played. */
  readonly scenarios: number;
  readonly tally: Exercised & { readonly frames: number; readonly requests: number };
  /** Those in which a frame met a filter. */
  readonly modes: Mode[];
  readonly occurrences: Occurrence[];
  /** What the driver's host could not do. */
  readonly limits: string[];
  /** Absent without `points`, and for a driver that is not instrumented. */
  readonly discoveries?: Discoveries;
}

/**
 * @param starting Told of each scenario before the driver sees any of it, with the report of those before.
 * @param alive Told after every step. The time limit is for one step, not for a scenario.
 */
export function runSlice(
  target: Target,
  order: SliceOrder,
  starting: (scenario: number, soFar: SliceReport) => void,
  alive: () => void,
): SliceReport {
  const coverage = order.points === undefined ? undefined : target.coverage;
  const tally = new Tally();
  const known = new Set(order.known);
  const limits = new Set<string>();
  const seen = new PointSet(order.points);
  const constants = new Set<number>();
  const occurrences: Occurrence[] = [];
  const discovered: Discoveries['plans'] = [];
  const modes = new Set<Mode>();
  let scenarios = 0;
  const report = (): SliceReport => ({
    scenarios,
    tally,
    modes: [...modes],
    occurrences,
    limits: [...limits],
    discoveries: coverage && { plans: discovered, constants: [...constants] },
  });

  const play = (plan: Plan, scenario: number): void => {
    const sight = (symptom: Symptom, steps: number): void => {
      const key = keyOf(symptom);
      if (!known.has(key)) occurrences.push({ scenario, symptom, steps });
      known.add(key);
    };
    starting(scenario, report());
    const setup = setupOf(order.setups, plan);
    let metFilter = false;
    const limit = playPlan(target, setup, plan, {
      after(step, played, state) {
        tally.count(step, played, state);
        metFilter ||= meetsFilter(played);
        alive();
      },
      violated: (violation, steps, atClosing) => sight(symptomOf(violation, atClosing), steps),
    });
    if (limit) limits.add(limit);
    if (metFilter) modes.add(setup.mode);
    // After each scenario, since the NDIS host restores a library's static data whenever it opens an adapter.
    for (const constant of coverage?.takeConstants() ?? []) constants.add(constant);
    const points = seen.add(coverage?.takePoints() ?? []);
    if (points.length > 0) discovered.push({ plan, points });
  };

  // What vectors and shrinking ran before this is not these scenarios' doing.
  coverage?.takePoints();
  coverage?.takeConstants();
  const deadline = performance.now() + (order.timeMs ?? Infinity);
  for (const plan of order.plans) {
    play(plan, order.from + scenarios);
    scenarios++;
    // Someone is waiting for the first finding of a run.
    if (performance.now() >= deadline || (order.known.length === 0 && occurrences.length > 0)) break;
  }
  return report();
}
