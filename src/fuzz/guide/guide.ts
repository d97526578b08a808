// Watches scenarios as they are played, keeps those that show something new, and says what to play next.
import type { AdapterState } from '../../model/state.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import type { Comparison, Feedback } from '../../ndis/feedback.js';
import type { Played } from '../../runner/playback.js';
import type { PlainStep } from '../../scenario/scenario.js';
import type { FuzzStep } from '../play.js';
import type { Recipe } from '../recipe.js';
import type { Watch } from '../script.js';
import type { Setup } from '../setups.js';
import { noLessons, type Corpus, type Lessons } from './corpus.js';
import { Counters, WATCHED_ROUNDS } from './counters.js';
import { Hints } from './hints.js';
import { Recording } from './recording.js';
import type { Schedule } from './schedule.js';
import { OracleStates } from './states.js';
import { fitting } from './variants.js';

/** How many scenarios it takes until a comparison that has had its tries gets new ones. */
const HINTS_LAST = 4096;

export class Guide {
  private readonly states = new OracleStates();
  private readonly hints = new Hints();
  private recording = new Recording();
  private lessons = noLessons();
  private readonly counters = new Counters();
  /** The comparisons of the last rounds of a `repeat`. */
  private watched: (readonly Comparison[])[] = [];
  private isCycling = false;
  private watchesCounters = false;
  private scenarios = 0;
  private holdsFrames = false;

  /** @param feedback Without it, only the oracle's states guide. */
  constructor(
    private readonly feedback: Feedback | undefined,
    private readonly corpus: Corpus,
    private readonly schedule: Schedule,
  ) {}

  /** What other processes have learnt. */
  learn({ entries, features, constants }: Lessons): void {
    for (const entry of entries) this.corpus.add(entry);
    for (const constant of constants) this.corpus.addConstant(constant);
    this.states.know(features);
    if (features.length > 0) this.feedback?.know(features);
  }

  begin(recipe: Recipe): void {
    const { setup } = recipe;
    this.isCycling = 'rounds' in recipe;
    this.watched = [];
    this.recording = new Recording();
    this.states.begin(setup);
    if (++this.scenarios % HINTS_LAST === 0) this.hints.forget();
  }

  /** For a recipe of the kind `watched`. */
  watcherOf(id: number): Watch {
    const entry = this.corpus.get(id);
    return (at, step, player) => {
      const work = (): void => player.play(step);
      const fits = this.feedback && fitting(step, player.capabilities.mtu);
      if (!fits) return work();
      const comparisons = this.feedback.comparisonsIn(work);
      for (const constant of this.hints.unmetConstants(comparisons)) this.schedule.tryConstant(constant);
      this.schedule.tryHints(entry, at, this.hints.choose(comparisons, this.states.shape, fits));
    };
  }

  before(step: FuzzStep, capabilities: Capabilities | undefined): void {
    if (capabilities) this.states.limits = capabilities;
    // A VLAN id or a length that moves on would pass for a counter.
    this.watchesCounters = this.isCycling && step.kind === 'repeat' && step.vary.every((name) => name === 'address');
    this.recording.add(step, this.holdsFrames);
  }

  round(number: number, times: number, work: () => void): void {
    const { feedback, watched } = this;
    if (!feedback || !this.watchesCounters || number <= times - WATCHED_ROUNDS) return work();
    watched.push(feedback.comparisonsIn(work));
    if (number < times) return;
    const rounds = this.counters.roundsWanted(watched.splice(0), times);
    if (rounds) this.recording.promise(rounds);
  }

  /** @param round Of a `repeat`. */
  after(step: PlainStep, played: Played, state: AdapterState, round: number): void {
    this.holdsFrames = state.holding || state.paused || state.mode.interface === 'coalescing';
    if (this.feedback) this.credit(this.feedback.takeFeatures(), round);
    this.credit(this.states.take(step, played, state), round);
  }

  aside(work: () => void): void {
    this.recording.aside(work);
  }

  /** What the driver ran since the last step is no step's doing: closing, or a job other than fuzzing. */
  discount(): void {
    for (const feature of this.feedback?.takeFeatures() ?? []) this.lessons.features.push(feature);
  }

  /** Gives what has been learnt since the last scenario ended. */
  end(scenario: number, recipe: Recipe, { mode }: Setup): Lessons | undefined {
    const { recording, lessons, corpus } = this;
    this.discount();
    for (const constant of this.feedback?.takeConstants() ?? [])
      if (corpus.addConstant(constant)) lessons.constants.push(constant);
    const entry = recording.entry(scenario, recipe.setup, mode);
    if (entry && corpus.add(entry)) {
      lessons.entries.push(entry);
      this.schedule.follow(entry, recipe, recording);
    }
    if (lessons.features.length + lessons.constants.length + lessons.entries.length === 0) return undefined;
    this.lessons = noLessons();
    return lessons;
  }

  private credit(features: readonly number[], round: number): void {
    if (features.length === 0) return;
    for (const feature of features) this.lessons.features.push(feature);
    this.recording.credit(features, round);
  }
}
