// Coverage guidance: try the constants that the driver compares with, and notice the plans that reach new code.
import { Random } from './random.js';
import type { Plan } from './plan.js';

const POINTS = 16384;
const HINTS = 16;

/** What a block of scenarios learnt. */
export interface Discoveries {
  readonly plans: { readonly plan: Plan; readonly points: number[] }[];
  readonly constants: number[];
}

export function withHints(plan: Plan, constants: readonly number[]): Plan {
  const random = new Random(plan.style ^ plan.mode);
  return constants.length === 0
    ? plan
    : { ...plan, hints: Array.from({ length: HINTS }, () => random.pick(constants)) };
}

/** A bit for each point of the driver's code, a basic block. */
export class PointSet {
  private readonly bits: Buffer;
  size = 0;

  constructor(encoded = '') {
    this.bits = Buffer.concat([Buffer.from(encoded, 'base64')], POINTS / 8);
  }

  /** Adds points, and returns those that are new. */
  add(points: Iterable<number>): number[] {
    const added: number[] = [];
    for (const point of points) {
      if (this.bits[point >> 3]! & (1 << (point & 7))) continue;
      this.bits[point >> 3]! |= 1 << (point & 7);
      added.push(point);
    }
    this.size += added.length;
    return added;
  }

  encode(): string {
    return this.bits.toString('base64');
  }
}
