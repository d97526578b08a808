// Coverage guidance: build on plans that reached new code, and try the constants that the driver compares with.
import { Dice } from './dice.js';
import { MAX_MOVES, type Plan } from './plan.js';

export const POINTS = 16384;

/** What a run has learnt so far. */
export interface Guide {
  readonly constants: readonly number[];
  readonly parents: readonly Plan[];
}

/** What a block of scenarios learnt. */
export interface Discoveries {
  readonly plans: { readonly plan: Plan; readonly points: number[] }[];
  readonly constants: number[];
}

const MUTATED_PERCENT = 20;
const HINTS = 6;

function crossed(dice: Dice, parent: Plan, fresh: Plan): Plan {
  const keep = dice.between(1, parent.moves.length);
  const resume = dice.percent(50) ? keep : parent.moves.length;
  const moves = [
    ...parent.moves.slice(0, keep),
    ...fresh.moves.slice(0, dice.between(1, 12)),
    ...parent.moves.slice(resume),
  ];
  return { ...parent, moves: moves.slice(0, 2 * MAX_MOVES) };
}

export function guided(fresh: Plan, { parents, constants }: Guide): Plan {
  const dice = new Dice(fresh.style ^ fresh.mode);
  if (parents.length > 0 && dice.percent(MUTATED_PERCENT)) return crossed(dice, dice.pick(parents), fresh);
  return constants.length === 0
    ? fresh
    : { ...fresh, hints: Array.from({ length: HINTS }, () => dice.pick(constants)) };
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
