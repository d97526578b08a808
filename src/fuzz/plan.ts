import { Random } from './random.js';

/**
 * A scenario before it meets a driver. Each integer seeds one move, whose details follow the adapter's
 * capabilities and state, so a plan stays meaningful when moves are added or taken away.
 */
export interface Plan {
  /** Picks among the modes that the driver has. */
  readonly mode: number;
  /** Seeds the scenario's temperament. */
  readonly style: number;
  readonly moves: readonly number[];
  /** How many random values a sweep tries. */
  readonly sweep?: number;
  /** Constants from the driver's own code, to be tried as field values. */
  readonly hints?: readonly number[];
}

/** A plan without moves checks what the driver advertises, and so suits even a mode that has no filters. */
export const CAPABILITIES_PLAN: Plan = { mode: 0, style: 0, moves: [] };

export const MAX_MOVES = 60;

/** A scenario that cannot be shrunk is saved whole, so it has to stay within the limits of a vector file. */
export const MAX_SCENARIO_STEPS = 50_000;

/** Scenarios are generated, and handed to jobs, this many at a time. */
export const BLOCK = 32;

export function blockSeed(seed: number, block: number): number {
  return new Random(new Random(seed).next() ^ block).next();
}
