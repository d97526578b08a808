// A hint is a value that the driver compared, and the one that it compared it with. Where a step has the first, the
// second is tried in its place.
import type { Comparison } from '../../ndis/feedback.js';

/** It is plain JSON. */
export interface Hint {
  /** Both have the same length, with an integer's highest byte first and no more zeros before it than the other needs. */
  readonly seen: readonly number[];
  readonly wanted: readonly number[];
  readonly kind: Comparison['kind'];
  /** For a constant that has never been met: how far what was seen lies below it. A range is tested so, after a subtraction. */
  readonly gap?: number;
}

const SLOTS = 1 << 16;
/**
 * How many steps of different shapes a comparison is tried on, until {@link Hints.forget}. One that had to be met by a
 * hint is rare, and may matter only with a certain field or header. Chance soon meets the others anyway.
 */
const TRIES = { rare: 48, common: 2 };
/** For this many steps after it was last seen open, it may be one of several that have to be met together. */
const LATELY = 8;
const SMALL = 32;
const MAX_GAP = 2 ** 16;
const MAX_HINTS = 48;

export function numberOf(bytes: ArrayLike<number>): number {
  let number = 0;
  for (let i = 0; i < bytes.length; i++) number = number * 256 + bytes[i]!;
  return number;
}

export function bytesOf(value: number, width: number): number[] {
  const bytes: number[] = [];
  for (let rest = value; bytes.length < width; rest = Math.floor(rest / 256)) bytes.push(rest % 256);
  return bytes.reverse();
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

function isSame(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

function isSmall(integer: Uint8Array): boolean {
  for (let at = 1; at < integer.length; at++) if (integer[at] !== 0) return false;
  return integer[0]! <= SMALL;
}

function gapBetween(seen: Uint8Array, wanted: Uint8Array): number | undefined {
  const bits = 8 * Math.min(seen.length, 4);
  const lowPart = (bytes: Uint8Array): number => numberOf(bytes.subarray(0, 4).toReversed());
  const gap = ((lowPart(wanted) - lowPart(seen)) << (32 - bits)) >> (32 - bits);
  return Math.abs(gap) < MAX_GAP && seen.subarray(4).every((byte) => byte === 0 || byte === 0xff) ? gap : undefined;
}

function hintOf(seen: Uint8Array, wanted: Uint8Array, { kind, isOpen }: Comparison): Hint {
  if (kind === 'memory') return { seen: Array.from(seen), wanted: Array.from(wanted), kind };
  let length = seen.length;
  while (length > 1 && seen[length - 1] === 0 && wanted[length - 1] === 0) length--;
  const highFirst = (bytes: Uint8Array): number[] => Array.from(bytes.subarray(0, length)).reverse();
  const gap = isOpen && kind === 'constant' ? gapBetween(seen, wanted) : undefined;
  return { seen: highFirst(seen), wanted: highFirst(wanted), kind, gap };
}

/** Picks the comparisons that are worth following up. */
export class Hints {
  private readonly tries = new Uint8Array(SLOTS);
  private readonly triedOnShape = new Uint8Array(SLOTS);
  private readonly lastOpen = new Map<number, number>();
  private readonly given = new Set<number>();
  private steps = 0;

  /** @param shape Equal for steps that are alike. @param fits Whether a hint would change anything in the step. */
  choose(comparisons: readonly Comparison[], shape: number, fits: (hint: Hint) => boolean): Hint[] {
    const hints: Hint[] = [];
    const consider = (comparison: Comparison, seen: Uint8Array, wanted: Uint8Array): void => {
      const { point, kind, isOpen } = comparison;
      if (isOpen) this.lastOpen.set(point, this.steps);
      const lastOpen = this.lastOpen.get(point);
      const isFresh = !isOpen && lastOpen !== undefined && this.steps - lastOpen < LATELY;
      // Two variables are mostly a filter's value and a frame's. A single byte may be from a table.
      const isRoutine = kind === 'variable' && seen.length > 1 && !isSmall(wanted);
      let slot = (point + Number(seen === comparison.right)) % SLOTS;
      for (let at = 0; at < wanted.length && !isRoutine; at++) slot = (slot * 31 + wanted[at]!) % SLOTS;
      // Small numbers are mostly a loop's or an enumeration's.
      const isRare = lastOpen !== undefined && !isRoutine && !(isSmall(seen) && isSmall(wanted));
      const onShape = (slot + Math.imul(shape, 40503)) & (SLOTS - 1);
      if (!isFresh && (this.triedOnShape[onShape] || this.tries[slot]! >= (isRare ? TRIES.rare : TRIES.common))) return;
      const hint = hintOf(seen, wanted, comparison);
      this.triedOnShape[onShape] = 1;
      if (!fits(hint)) return;
      this.tries[slot]!++;
      if (!hints.some((other) => isSame(other.seen, hint.seen) && isSame(other.wanted, hint.wanted))) hints.push(hint);
    };
    this.steps++;
    for (const isOpen of [true, false])
      for (const comparison of comparisons) {
        if (comparison.isOpen !== isOpen || hints.length >= MAX_HINTS) continue;
        consider(comparison, comparison.left, comparison.right);
        if (comparison.kind !== 'constant') consider(comparison, comparison.right, comparison.left);
      }
    return hints;
  }

  /** Those that no value has met so far, and that have not been given before. */
  unmetConstants(comparisons: readonly Comparison[]): number[] {
    const constants: number[] = [];
    for (const { kind, isOpen, right } of comparisons) {
      const constant = kind === 'constant' && isOpen && !isSmall(right) ? numberOf(right.toReversed()) : Infinity;
      if (constant >= 2 ** 48 || this.given.has(constant)) continue;
      this.given.add(constant);
      constants.push(constant);
    }
    return constants;
  }

  /** What led nowhere may lead on from the entries that have come since. */
  forget(): void {
    this.tries.fill(0);
    this.triedOnShape.fill(0);
  }
}
