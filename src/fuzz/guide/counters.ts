// Finds what a `repeat` counts up or uses up, by the operands that move on steadily from one round to the next.
import type { Comparison } from '../../ndis/feedback.js';
import { numberOf } from './hints.js';

/** How many rounds in a row are looked at. */
export const WATCHED_ROUNDS = 3;

/** A counter that moves away from what it is compared with may wrap around. It gets these many rounds, and then ever more. */
const FIRST_WRAP = 260;
const GROWTH = 6;
/** Above this, it is an address or a time. */
const MAX_COUNT = 2 ** 24;
/** A counter's limit may matter in one cycle and not in another. */
const TRIES = 2;

type Operands = readonly [left: number, right: number];

function firstAtEachPoint(comparisons: readonly Comparison[]): Map<number, Operands> {
  const first = new Map<number, Operands>();
  for (const { point, left, right, kind } of comparisons)
    if (kind !== 'memory' && !first.has(point))
      first.set(point, [numberOf(left.toReversed()), numberOf(right.toReversed())]);
  return first;
}

export class Counters {
  /** By point: the most rounds that it has been given, and how often. */
  private readonly followed = new Map<number, { rounds: number; tries: number }>();

  /** How many rounds would tell more, if any. @param watched The comparisons of the last rounds, of `times` in all. */
  roundsWanted(watched: readonly (readonly Comparison[])[], times: number): number | undefined {
    const [first, second, third] = watched.map(firstAtEachPoint);
    let wanted: { point: number; rounds: number } | undefined;
    for (const [point, last] of third ?? []) {
      const [a, b] = [first!.get(point), second!.get(point)];
      if (!a || !b || Math.max(...last) >= MAX_COUNT || (a[0] === b[0]) === (a[1] === b[1])) continue;
      const gap = ([left, right]: Operands): number => right - left;
      const stride = gap(a) - gap(b);
      if (gap(b) - gap(last) !== stride) continue;
      const left = Math.ceil(gap(last) / stride);
      const rounds = left > 0 ? times + left + 2 : Math.max(FIRST_WRAP, GROWTH * times);
      const before = this.followed.get(point) ?? { rounds: 0, tries: 0 };
      if ((rounds > 2 * before.rounds || (left > 0 && before.tries < TRIES)) && rounds < (wanted?.rounds ?? Infinity))
        wanted = { point, rounds };
    }
    if (wanted)
      this.followed.set(wanted.point, {
        rounds: wanted.rounds,
        tries: (this.followed.get(wanted.point)?.tries ?? 0) + 1,
      });
    return wanted?.rounds;
  }
}
