// The fuzz loop: many scenarios in a row, next to the driver, with only their sum going back.
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Feedback } from '../ndis/feedback.js';
import type { Mode } from '../ndis/versions.js';
import { meetsFilter } from '../runner/playback.js';
import { decompileStep } from '../vectors/decompile.js';
import { Corpus, type Lessons } from './guide/corpus.js';
import { Guide } from './guide/guide.js';
import { Schedule } from './guide/schedule.js';
import { playScenario, type FuzzStep, type Listener } from './play.js';
import type { Recipe } from './recipe.js';
import { scriptOf } from './script.js';
import type { Setup } from './setups.js';
import { keyOf, leadOf, symptomOf, type Symptom } from './symptom.js';
import { Tally, type Exercised } from './tally.js';
import type { Trace } from './trace.js';

/** The same for all the batches of a run. */
export interface SearchSettings {
  readonly seed: number;
  readonly setups: readonly Setup[];
  readonly guided: boolean;
}

/** Scenarios with numbers in a row. */
export interface Batch {
  readonly from: number;
  readonly count: number;
  /** The first ones are made from these. */
  readonly given?: readonly Recipe[];
  /** What this process has not been told yet. */
  readonly lessons?: readonly Lessons[];
  /** Keys of symptoms for which no further example is wanted now. */
  readonly known?: readonly string[];
  /** The leads that have been looked into. Someone is waiting to hear of any other, so the batch ends with it. */
  readonly leads?: readonly string[];
  /** No further scenario is begun after this long. A slow target can take minutes over a batch. */
  readonly timeMs?: number;
}

/** A scenario that showed a symptom, not yet shrunk. */
export interface Occurrence extends Trace {
  readonly scenario: number;
  readonly setup: number;
  readonly symptom: Symptom;
}

export interface BatchReport {
  /** How many were played. */
  scenarios: number;
  readonly tally: Exercised & { readonly frames: number; readonly requests: number };
  /** Those in which a frame met a filter. */
  readonly modes: Mode[];
  readonly occurrences: Occurrence[];
  /** What the driver's host could not do. */
  readonly limits: string[];
  readonly lessons: Lessons[];
  /** The driver's code is watched. */
  readonly hasFeedback: boolean;
}

/** What has to be known of a batch if the driver dies in it. It is noted before the driver sees any of a scenario. */
export interface Checkpoint extends Pick<BatchReport, 'modes' | 'occurrences' | 'lessons' | 'hasFeedback'> {
  readonly scenario: number;
  readonly recipe: Recipe;
  /** These two count from the batch's start. The lists have only what the scenario before has added. */
  readonly frames: number;
  readonly requests: number;
}

export interface Observer {
  starting(checkpoint: Checkpoint): void;
  /** Told after every step. The time limit is for one step, not for a scenario. */
  alive(): void;
}

/** One process's part in a run. */
export class Search {
  private readonly corpus = new Corpus();
  private readonly feedback: Feedback | undefined;
  private readonly schedule: Schedule;
  private readonly guide: Guide | undefined;

  constructor(
    private readonly target: Target,
    private readonly settings: SearchSettings,
  ) {
    const { seed, setups, guided } = settings;
    this.feedback = guided ? target.feedback?.() : undefined;
    this.schedule = new Schedule(seed, setups, this.corpus, this.feedback !== undefined);
    this.guide = guided ? new Guide(this.feedback, this.corpus, this.schedule) : undefined;
  }

  run(batch: Batch, observer: Observer): BatchReport {
    const { from, count, given = [], leads = [] } = batch;
    const [tally, known, hasFeedback] = [new Tally(), new Set(batch.known), this.feedback !== undefined];
    const report: BatchReport = {
      scenarios: 0,
      tally,
      modes: [],
      occurrences: [],
      limits: [],
      lessons: [],
      hasFeedback,
    };
    const deadline = performance.now() + (batch.timeMs ?? Infinity);
    for (const lessons of batch.lessons ?? []) this.guide?.learn(lessons);
    this.guide?.discount();
    let added: Pick<BatchReport, 'modes' | 'occurrences' | 'lessons'> = { modes: [], occurrences: [], lessons: [] };
    while (report.scenarios < count) {
      const scenario = from + report.scenarios;
      const recipe = given[report.scenarios] ?? this.schedule.next(scenario);
      observer.starting({ scenario, recipe, frames: tally.frames, requests: tally.requests, hasFeedback, ...added });
      const { metFilter, occurrences, limit } = this.play(scenario, recipe, tally, known, observer);
      const setup = this.settings.setups[recipe.setup]!;
      const lessons = this.guide?.end(scenario, recipe, setup);
      const modes = metFilter && !report.modes.includes(setup.mode) ? [setup.mode] : [];
      added = { modes, occurrences, lessons: lessons ? [lessons] : [] };
      report.scenarios++;
      report.modes.push(...modes);
      report.occurrences.push(...occurrences);
      report.lessons.push(...added.lessons);
      if (limit && !report.limits.includes(limit)) report.limits.push(limit);
      if (performance.now() >= deadline || occurrences.some(({ symptom }) => !leads.includes(leadOf(symptom)))) break;
    }
    return report;
  }

  private play(
    scenario: number,
    recipe: Recipe,
    tally: Tally,
    known: Set<string>,
    observer: Observer,
  ): { metFilter: boolean; occurrences: Occurrence[]; limit?: string } {
    const { guide } = this;
    const setup = this.settings.setups[recipe.setup]!;
    const [steps, occurrences]: [FuzzStep[], Occurrence[]] = [[], []];
    let adapter: Pick<Capabilities, 'address' | 'mode' | 'mtu'> = { address: 0, mode: setup.mode, mtu: 0 };
    let [round, metFilter] = [0, false];
    const violated = (violation: Violation, atClosing: boolean): void => {
      const symptom = symptomOf(violation, atClosing);
      if (known.has(keyOf(symptom))) return;
      known.add(keyOf(symptom));
      const { address, mtu } = adapter;
      const written = steps.map((step) => decompileStep(step, adapter));
      occurrences.push({ scenario, setup: recipe.setup, symptom, steps: written, round, adapter: { address, mtu } });
    };
    const listener: Listener = {
      before(step, capabilities) {
        steps.push(step);
        [adapter, round] = [capabilities ?? adapter, 0];
        guide?.before(step, capabilities);
      },
      round(number, times, work) {
        round = number;
        if (guide) guide.round(number, times, work);
        else work();
      },
      after(step, played, state) {
        tally.count(step, played, state);
        metFilter ||= meetsFilter(played);
        guide?.after(step, played, state, round);
        observer.alive();
      },
      aside: guide && ((work) => guide.aside(work)),
      violated,
    };
    guide?.begin(recipe);
    const watch = recipe.kind === 'watched' ? guide?.watcherOf(recipe.entry) : undefined;
    const limit = playScenario(this.target, setup, scriptOf(recipe, setup, this.corpus.get, watch), listener);
    return { metFilter, occurrences, limit };
  }
}
