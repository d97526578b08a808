// Mutates an entry while it is played. A move that is put in sees the adapter's state at that point, and a step that
// has lost its ground is passed over.
import { repeat } from '../generate/cycles.js';
import type { Move } from '../generate/moves.js';
import type { Player } from '../generate/player.js';
import type { FuzzStep } from '../play.js';
import type { Random } from '../random.js';
import { stepsOf, type Entry } from './entry.js';
import { playMutated } from './variants.js';

type Part = FuzzStep | Move;

/** @param at An index of the parts. */
type Mutator = (random: Random, parts: Part[], at: number, donor: readonly FuzzStep[]) => void;

const someMoves: Move = (random, player) => {
  for (let count = random.pick([1, 1, 2]); count > 0; count--) random.pick(player.moves)(random, player);
};

export function playParts(random: Random, player: Player, parts: readonly Part[]): void {
  for (const part of parts) {
    if (!player.timeline.goesOn) return;
    if (typeof part === 'function') part(random, player);
    else player.play(part);
  }
}

const insertAfter: Mutator = (_, parts, at) => void parts.splice(at + 1, 0, someMoves);
const insertBefore: Mutator = (random, parts, at) =>
  void parts.splice(random.between(Math.min(at, 1), at), 0, someMoves);
const remove: Mutator = (random, parts, at) => void parts.splice(random.between(0, at), random.between(1, 3));

const change: Mutator = (_, parts, at) => {
  const step = parts[at];
  if (typeof step === 'object') parts[at] = (random, player) => playMutated(random, player, step);
};

const changeEarlier: Mutator = (random, parts, at, donor) => change(random, parts, random.between(0, at), donor);

const duplicate: Mutator = (random, parts, at) => {
  const run = parts.slice(Math.max(0, at - random.below(4)), at + 1);
  parts.splice(random.between(at, parts.length - 1) + 1, 0, ...run);
};

const shift: Mutator = (random, parts, at) => void parts.splice(random.below(parts.length), 0, ...parts.splice(at, 1));

const splice: Mutator = (random, parts, at, donor) => {
  const start = random.below(donor.length);
  parts.splice(at + 1, random.percent(50) ? Infinity : 0, ...donor.slice(start, start + random.between(2, 24)));
};

const MUTATORS: readonly Mutator[] = [
  insertAfter,
  insertAfter,
  insertAfter,
  insertBefore,
  insertBefore,
  change,
  change,
  change,
  changeEarlier,
  remove,
  duplicate,
  shift,
  splice,
  splice,
];

export function playMutant(random: Random, player: Player, entry: Entry, donor: Entry): void {
  const focus = entry.focus[Math.min(random.below(entry.focus.length), random.below(entry.focus.length))]!;
  const parts: Part[] = stepsOf(entry).slice(0, random.percent(80) ? focus + 1 : undefined);
  for (let count = random.pick([1, 1, 2, 3]); count > 0 && parts.length > 0; count--) {
    const at = random.percent(75) ? Math.min(focus, parts.length - 1) : random.below(parts.length);
    random.pick(MUTATORS)(random, parts, at, stepsOf(donor));
  }
  playParts(random, player, parts);
}

/** Plays an entry up to a step that showed something new, and the last few steps over and over. */
export function playCycled(random: Random, player: Player, entry: Entry, rounds: number): void {
  const all = stepsOf(entry).slice(0, random.pick(entry.focus) + 1);
  const round = all.slice(-random.between(1, 4)).filter(({ kind }) => kind !== 'repeat' && kind !== 'burst');
  playParts(random, player, all);
  // Once more, so that only the steps which can follow themselves are left.
  playParts(random, player, round);
  repeat(player, { play: () => playParts(random, player, round) }, rounds);
}
