// Decides what each scenario is made from. It counts scenarios and never time, so that a seed repeats.
import { FEATURE_KIND } from '../../ndis/feedback.js';
import { Random, seedOf } from '../random.js';
import type { Recipe } from '../recipe.js';
import type { Setup } from '../setups.js';
import type { Corpus } from './corpus.js';
import { stepsOf, type Entry } from './entry.js';
import type { Hint } from './hints.js';
import type { Promising } from './recording.js';

/** One scenario in this many has a cycle. */
const CYCLE_EVERY = 8;
/** The shortest and the longest. The longest passes a counter of 16 bits, with two steps to a round. */
const CYCLE_STEPS = { least: 36, most: 36 * 2 ** 12 };
/** A cycle that still pays gets this many times its rounds. */
const GROWTH = 6;
const MOVES = [2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 12];
const CONSTANTS = 6;
/** The basic interface has far fewer states than the others, and beside them gets one scenario in this many. */
const BASIC_SHARE = 7;
/** A driver with very many comparisons would otherwise leave more work than a run gets to. */
const MAX_WAITING = 1024;

/**
 * Every second cycle has the least length, every fourth twice that, and so on. So each length gets the same share of
 * the time, and a run is never held up for much longer than it has lasted.
 */
function cycleStepsAt(scenario: number): number | undefined {
  const count = (scenario + 1) / CYCLE_EVERY;
  return Number.isInteger(count)
    ? Math.min(CYCLE_STEPS.least * ((count & -count) >>> 0 || Infinity), CYCLE_STEPS.most)
    : undefined;
}

export function setupFor(random: Random, setups: readonly Setup[]): number {
  const wantsBasic = random.below(BASIC_SHARE) === 0;
  const wanted = [...setups.keys()].filter((index) => (setups[index]!.mode.interface === 'basic') === wantsBasic);
  return random.pickAny(wanted) ?? random.below(setups.length);
}

export class Schedule {
  /** Work that feedback has asked for, in three ranks. Within one the latest goes first, to follow a trail to its end. */
  private readonly waiting: [Recipe[], Recipe[], Recipe[]] = [[], [], []];

  constructor(
    private readonly seed: number,
    private readonly setups: readonly Setup[],
    private readonly corpus: Corpus,
    private readonly canWatch: boolean,
  ) {}

  next(scenario: number): Recipe {
    const { corpus } = this;
    const random = new Random(seedOf(this.seed, scenario));
    const [seed, constants] = [random.next(), corpus.pickConstants(random, CONSTANTS)];
    const cycleSteps = cycleStepsAt(scenario);
    const asked = !cycleSteps && random.percent(60) && this.waiting.find(({ length }) => length > 0)?.pop();
    if (asked) return { ...asked, seed, constants };
    if (corpus.size === 0 || random.percent(cycleSteps ? 80 : 50)) {
      const moves = cycleSteps ? random.between(1, 2) : random.pick(MOVES);
      return { kind: 'fresh', setup: setupFor(random, this.setups), seed, constants, moves, cycleSteps };
    }
    const entry = corpus.pick(random);
    const { id, setup } = entry;
    if (this.canWatch && !cycleSteps && random.percent(4)) return { kind: 'watched', setup, seed, entry: id };
    return {
      kind: 'mutant',
      setup,
      seed,
      constants,
      entry: id,
      donor: corpus.pickBeside(random, entry).id,
      cycleSteps,
    };
  }

  /** @param wasHinted A hint led there, and the next comparison may be waiting behind it. */
  follow(entry: Entry, wasHinted: boolean, promising: Promising | undefined): void {
    const { id, setup, kind } = entry;
    if (this.canWatch && kind !== FEATURE_KIND.state)
      this.ask(wasHinted ? 0 : kind === FEATURE_KIND.code ? 1 : 2, { kind: 'watched', setup, seed: 0, entry: id });
    const step = promising && stepsOf(entry)[promising.at];
    if (step?.kind !== 'repeat') return;
    const rounds = Math.min(GROWTH * promising!.rounds, Math.floor(CYCLE_STEPS.most / step.steps.length));
    if (rounds > promising!.rounds)
      this.ask(0, { kind: 'longer', setup, seed: 0, entry: id, at: promising!.at, rounds });
  }

  tryHints({ id, setup }: Entry, at: number, hints: readonly Hint[]): void {
    if (hints.length > 0) this.ask(0, { kind: 'hinted', setup, seed: 0, entry: id, at, hints });
  }

  private ask(rank: 0 | 1 | 2, recipe: Recipe): void {
    if (this.waiting[rank].push(recipe) > MAX_WAITING) this.waiting[rank].shift();
  }
}
