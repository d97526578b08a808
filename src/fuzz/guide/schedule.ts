// Decides what each scenario is made from. It counts scenarios and never time, so that a seed repeats.
import { FEATURE_KIND } from '../../ndis/feedback.js';
import { INTERFACES, type InterfaceName } from '../../ndis/versions.js';
import { CYCLES } from '../generate/cycles.js';
import { Random, seedOf } from '../random.js';
import { FEW_ROUNDS, type Recipe } from '../recipe.js';
import type { Setup } from '../setups.js';
import type { Corpus } from './corpus.js';
import { stepsOf, type Entry } from './entry.js';
import type { Hint } from './hints.js';
import type { Recording } from './recording.js';

/**
 * Every cycle is played with a few rounds, then all with just over 256, and so on; then it begins again.
 * The longer they are, the more scenarios lie between them, so that they take about a third of the steps.
 */
const PASSES = [
  { rounds: FEW_ROUNDS, every: 3 },
  { rounds: 260, every: 15 },
  { rounds: 1030, every: 129 },
  { rounds: 260, every: 49 },
  { rounds: 4100, every: 701 },
  { rounds: 1030, every: 199 },
  { rounds: 66_000, every: 12_001 },
];
const ALL_PASSES = PASSES.reduce((sum, { every }) => sum + every * CYCLES.length, 0);
/** The steps that cycles which promise more may take: at the start, and for each scenario since. */
const LONGER_STEPS = { atStart: 4000, each: 20, most: 200_000 };

/** A tour has ten times the steps of another scenario, and most of what it finds, the first few do. */
const TOUR_EVERY = { atFirst: 8, until: 100, later: 200 };
/** Until then nearly all code is new. What is first run later is rare, and so worth a closer look. */
const EXAMINED_FROM = 16;
/** Mutants of fewer entries would all be alike. */
const LEAST_CORPUS = 16;
const MOVES = [1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 8];
const CONSTANTS = 6;
/** The basic interface has far fewer states than the others, and beside them gets one scenario in this many. */
const BASIC_SHARE = 7;
/** A driver with very many comparisons would otherwise leave more work than a run gets to. */
const MAX_WAITING = 1024;

function cycleAt(scenario: number): { cycle: number; rounds: number } | undefined {
  let at = scenario % ALL_PASSES;
  for (const { rounds, every } of PASSES) {
    if (at < every * CYCLES.length)
      return at % every === every - 1 ? { cycle: Math.floor(at / every), rounds } : undefined;
    at -= every * CYCLES.length;
  }
  return undefined;
}

export class Schedule {
  /** Work that feedback has asked for, in two ranks. Within one the latest goes first, to follow a trail to its end. */
  private readonly waiting: [Recipe[], Recipe[]] = [[], []];
  /** The shortest is last. */
  private readonly longer: { readonly recipe: Recipe; readonly steps: number }[] = [];
  private longerSteps = LONGER_STEPS.atStart;

  constructor(
    private readonly seed: number,
    private readonly setups: readonly Setup[],
    private readonly corpus: Corpus,
    private readonly canWatch: boolean,
  ) {}

  next(scenario: number): Recipe {
    const random = new Random(seedOf(this.seed, scenario));
    const seed = random.next();
    const recipe = this.planned(random, scenario, seed) ?? this.asked(random) ?? this.drawn(random, seed);
    return { ...recipe, seed, constants: this.corpus.pickConstants(random, CONSTANTS) };
  }

  /** @param source What it was made from. */
  follow(entry: Entry, source: Recipe, recording: Recording): void {
    const { id, setup, kind, focus } = entry;
    const common = { setup, seed: 0, entry: id };
    // The next comparison may be waiting behind the one that a hint has met.
    const isOnTrail = source.kind === 'hinted';
    if (this.canWatch && (kind !== FEATURE_KIND.state || focus.some((at) => recording.isFrame(at))))
      this.ask(isOnTrail ? 0 : 1, { kind: 'watched', ...common });
    if (id >= EXAMINED_FROM && source.kind !== 'stored')
      for (const at of focus.filter((each) => recording.ranNewCode(each)).slice(0, 3))
        this.ask(isOnTrail ? 0 : 1, { kind: 'examined', ...common, at });
    const { at = -1, rounds = 0 } = recording.promising ?? {};
    const step = at < 0 ? undefined : stepsOf(entry)[at];
    const steps = step?.kind === 'repeat' ? rounds * step.steps.length : Infinity;
    if (steps > LONGER_STEPS.most || this.longer.length === MAX_WAITING) return;
    this.longer.push({ recipe: { kind: 'longer', ...common, at, rounds }, steps });
    this.longer.sort((a, b) => b.steps - a.steps);
  }

  tryHints({ id, setup }: Entry, at: number, hints: readonly Hint[]): void {
    if (hints.length > 0) this.ask(0, { kind: 'hinted', setup, seed: 0, entry: id, at, hints });
  }

  /** Coalescing filters have the most fields, and the others are the ones that most drivers have. */
  tryConstant(value: number): void {
    const random = new Random(value);
    for (const names of [['coalescing'], ['vmq', 'sriov']] as const) {
      const setup = this.setupAmong(random, names, true);
      if (setup !== undefined) this.ask(0, { kind: 'constant', setup, seed: 0, value });
    }
  }

  /** What the scenario's number alone calls for. */
  private planned(random: Random, scenario: number, seed: number): Recipe | undefined {
    const cycle = cycleAt(scenario);
    const setup = cycle && this.setupAmong(random, CYCLES[cycle.cycle]![1]);
    if (cycle && setup !== undefined) return { kind: 'cycle', setup, seed, ...cycle };
    const every = scenario < TOUR_EVERY.until ? TOUR_EVERY.atFirst : TOUR_EVERY.later;
    return scenario % every === every - 1 ? { kind: 'tour', setup: this.anySetup(random), seed } : undefined;
  }

  private asked(random: Random): Recipe | undefined {
    this.longerSteps += LONGER_STEPS.each;
    const longer = this.longer.at(-1);
    if (!longer || longer.steps > this.longerSteps)
      return random.percent(65) ? this.waiting.find(({ length }) => length > 0)?.pop() : undefined;
    this.longerSteps -= longer.steps;
    return this.longer.pop()!.recipe;
  }

  private drawn(random: Random, seed: number): Recipe {
    const { corpus } = this;
    if (corpus.size < LEAST_CORPUS || random.percent(40))
      return { kind: 'fresh', setup: this.anySetup(random), seed, moves: random.pick(MOVES) };
    const entry = corpus.pick(random);
    const common = { setup: entry.setup, seed, entry: entry.id };
    if (this.canWatch && random.percent(4)) return { kind: 'watched', ...common };
    if (random.percent(4)) return { kind: 'cycled', ...common, rounds: random.percent(85) ? FEW_ROUNDS : 70 };
    return { kind: 'mutant', ...common, donor: corpus.pickBeside(random, entry).id };
  }

  private anySetup(random: Random): number {
    const names =
      random.below(BASIC_SHARE) === 0 ? (['basic'] as const) : INTERFACES.filter((name) => name !== 'basic');
    return this.setupAmong(random, names) ?? random.below(this.setups.length);
  }

  /** First the interface, so that one with two versions gets no more than another. */
  private setupAmong(random: Random, names: readonly InterfaceName[], newest = false): number | undefined {
    const { setups } = this;
    const name = random.pickAny(names.filter((each) => setups.some(({ mode }) => mode.interface === each)));
    const versions = [...setups.keys()].filter((index) => setups[index]!.mode.interface === name);
    return newest
      ? (versions.find((index) => setups[index]!.mode.ndis === '6.30') ?? versions[0])
      : random.pickAny(versions);
  }

  private ask(rank: 0 | 1, recipe: Recipe): void {
    if (this.waiting[rank].push(recipe) > MAX_WAITING) this.waiting[rank].shift();
  }
}
