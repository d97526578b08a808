// Apart from plan.ts, so that a driver's process, which starts anew after every crash, does not load fast-check.
import fc from 'fast-check';
import { BLOCK, blockSeed, MAX_MOVES, type Plan } from './plan.js';

const LONGEST_SWEEP = 8000;

const PLANS = fc.noBias(
  fc.record({
    mode: fc.nat(),
    style: fc.integer(),
    moves: fc.array(fc.integer(), { minLength: 2, maxLength: MAX_MOVES, size: 'max' }),
  }),
);

/** Up to a block of plans, from any number on. */
export function plansFrom(seed: number, start: number, count: number): Plan[] {
  const [block, offset] = [Math.floor(start / BLOCK), start % BLOCK];
  const plans = [...plansOfBlock(seed, block), ...(offset + count > BLOCK ? plansOfBlock(seed, block + 1) : [])];
  return plans.slice(offset, offset + count);
}

/** The plans numbered from `block * BLOCK` in the endless sequence that a seed stands for. */
export function plansOfBlock(seed: number, block: number): Plan[] {
  // Most faults of state show early, and faults of value need volume. So sweeps start short and grow.
  const sweep = Math.min(25 * (block + 1) ** 2, LONGEST_SWEEP);
  return fc.sample(PLANS, { seed: blockSeed(seed, block), numRuns: BLOCK }).map((plan) => ({ ...plan, sweep }));
}
