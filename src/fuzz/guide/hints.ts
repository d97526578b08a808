// A hint is a value that the driver compared, and the one that it compared it with. Where a step has the first, the
// second is tried in its place.
import type { Comparison } from '../../ndis/feedback.js';

/** It is plain JSON. */
export interface Hint {
  /** Both have the same length, with an integer's highest byte first and no more zeros before it than the other needs. */
  readonly seen: readonly number[];
  readonly wanted: readonly number[];
  readonly kind: Comparison['kind'];
}

const SLOTS = 1 << 16;
/** How often a comparison is followed up, until {@link Hints.forget}. One that has never been met gets more steps to try. */
const TRIES = { open: 6, met: 1 };
const MAX_HINTS = 48;

export function numberOf(bytes: ArrayLike<number>): number {
  let number = 0;
  for (let i = 0; i < bytes.length; i++) number = number * 256 + bytes[i]!;
  return number;
}

export function bytesOf(value: number, width: number): number[] {
  return Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** (width - 1 - i)) % 256);
}

/** Each place where `bytes` has what was seen, with what to put there. An integer is looked for in both byte orders. */
export function placesFor(
  { seen, wanted, kind }: Hint,
  bytes: ArrayLike<number>,
  end = bytes.length,
): [number, readonly number[]][] {
  const places: [number, readonly number[]][] = [];
  const search = (pattern: readonly number[], replacement: readonly number[]): void => {
    for (let at = 0; at + pattern.length <= end; at++) {
      let same = 0;
      while (same < pattern.length && bytes[at + same] === pattern[same]) same++;
      if (same === pattern.length) places.push([at, replacement]);
    }
  };
  search(seen, wanted);
  if (kind !== 'memory' && seen.length > 1) search(seen.toReversed(), wanted.toReversed());
  return places;
}

function hintOf(seen: Uint8Array, wanted: Uint8Array, kind: Hint['kind']): Hint {
  if (kind === 'memory') return { seen: [...seen], wanted: [...wanted], kind };
  let length = seen.length;
  while (length > 1 && seen[length - 1] === 0 && wanted[length - 1] === 0) length--;
  return { seen: [...seen.subarray(0, length)].reverse(), wanted: [...wanted.subarray(0, length)].reverse(), kind };
}

/** Picks the comparisons that are worth following up. */
export class Hints {
  private readonly tries = new Uint8Array(SLOTS);

  /** Those never met come first. @param fits Whether the step has anything that a hint could change. */
  choose(comparisons: readonly Comparison[], fits: (hint: Hint) => boolean): Hint[] {
    const hints = new Map<string, Hint>();
    for (const { point, left, right, kind, isOpen } of comparisons.toSorted((a, b) => +b.isOpen - +a.isOpen)) {
      // Two variables that have been equal are mostly a filter's value and a frame's. A single byte may be from a table.
      const isRoutine = kind === 'variable' && !isOpen && left.length > 1;
      for (const [seen, wanted] of kind === 'constant'
        ? [[left, right] as const]
        : [[left, right] as const, [right, left] as const]) {
        const slot = (isRoutine ? point : wanted.reduce((hash, byte) => (hash * 31 + byte) >>> 0, point)) % SLOTS;
        if (this.tries[slot]! >= (isOpen || isRoutine ? TRIES.open : TRIES.met) || hints.size === MAX_HINTS) continue;
        const hint = hintOf(seen, wanted, kind);
        if (!fits(hint)) continue;
        this.tries[slot]!++;
        hints.set(`${hint.seen.join()} ${hint.wanted.join()}`, hint);
      }
    }
    return [...hints.values()];
  }

  /** What led nowhere may lead on from the entries that have come since. */
  forget(): void {
    this.tries.fill(0);
  }
}
