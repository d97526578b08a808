import type { Journal } from '../isolation/journal.js';
import type { Target } from '../ndis/adapter.js';
import { refusesPastLimit } from '../runner/survey.js';
import type { StepJson } from '../vectors/format.js';
import type { Entry } from './guide/entry.js';
import { CLAIMS, type Recipe } from './recipe.js';
import { Search, type Batch, type BatchReport, type Occurrence, type SearchSettings } from './search.js';
import type { Setup } from './setups.js';
import { runTrial, type Reproduction, type Wanted, type Watcher } from './shrink/trial.js';
import { traceRecipe, type Traced } from './trace.js';

/** The fuzzer's jobs that are done next to the driver. */
export class FuzzJobs {
  protected readonly watcher: Watcher = {
    before: (step) => this.journal?.moveTo(step),
    preparing: () => this.journal?.rest(),
  };
  private search: Search | undefined;

  constructor(
    protected readonly target: Target,
    protected readonly journal?: Journal,
  ) {}

  /** What is wrong with the driver's capabilities in one mode. */
  checkClaims(setup: Setup): Occurrence[] {
    const search = new Search(this.target, { seed: 0, setups: [setup], guided: false });
    return this.runBatch(search, { from: 0, count: 1, given: [CLAIMS] }).occurrences;
  }

  /** Whether the driver refuses a queue or VPort past its limit. One that trusts NDIS may die of the question. */
  guardsLimit({ mode, conventions }: Setup): boolean {
    return refusesPastLimit(this.target, mode, conventions, () => this.journal?.moveTo(0));
  }

  /** If the driver dies, the journal has a `Checkpoint` for each scenario that was begun. */
  fuzz(settings: SearchSettings, batch: Batch): BatchReport {
    return this.runBatch((this.search ??= new Search(this.target, settings)), batch);
  }

  /** The steps of a recipe. If the driver dies, the journal has those up to there, and counts the round. */
  trace(setup: Setup, recipe: Recipe, entries: readonly Entry[]): Traced[] {
    const { journal } = this;
    const steps: Traced[] = [];
    const moveTo = (position: number, round = 0): void => {
      journal?.count('round', round);
      journal?.moveTo(position);
    };
    journal?.restart(0);
    traceRecipe(this.target, setup, recipe, entries, {
      record(traced) {
        journal?.append(traced);
        moveTo(steps.push(traced));
      },
      round: (number) => moveTo(steps.length, number),
      closing: () => moveTo(steps.length + 1),
    });
    moveTo(steps.length + 1);
    return steps;
  }

  trial(setup: Setup, candidate: readonly StepJson[], wanted?: Wanted): Reproduction | undefined {
    // Noting every step would double the time, and only a death is looked up by its step.
    const before = wanted ? (): void => this.journal?.beat() : this.watcher.before;
    return runTrial(this.target, setup, candidate, wanted, { ...this.watcher, before });
  }

  private runBatch(search: Search, batch: Batch): BatchReport {
    const { journal } = this;
    journal?.restart(batch.from);
    const alive = (): void => journal?.beat();
    return search.run(batch, { starting: (checkpoint) => (journal?.append(checkpoint), alive()), alive });
  }
}
