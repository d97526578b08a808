import { FEATURE_KIND, kindOfFeature } from '../../ndis/feedback.js';
import type { Recipe } from '../recipe.js';
import type { Setup } from '../setups.js';
import { MAX_ENTRIES, type Lessons } from './corpus.js';
import type { Entry } from './entry.js';
import { readCorpus, saveEntry, type Stored } from './folder.js';

/** A process that is told of lessons. */
interface Learner {
  /** Changes when another process takes its place. */
  readonly generation: number;
}

/** All that a run has learnt. It lives in the parent, so that a crash loses none of it and jobs share it. */
export class Knowledge {
  /** Those of the corpus folder, which are played first. */
  stored: readonly Recipe[] = [];
  private readonly files: readonly Stored[];
  private readonly log: { readonly lessons: Lessons; readonly from: Learner; readonly generation: number }[] = [];
  private readonly told = new Map<Learner, { readonly generation: number; readonly count: number }>();
  private readonly entries = new Map<number, Entry>();
  private readonly features = new Set<number>();
  private points = 0;
  private setups: readonly Setup[] = [];

  /** Throws an `InputError` for a file in the folder that is damaged. */
  constructor(private readonly folder?: string) {
    this.files = folder === undefined ? [] : readCorpus(folder);
  }

  get summary(): { points: number; plans: number; loaded: number } {
    return { points: this.points, plans: this.entries.size, loaded: this.stored.length };
  }

  entry(id: number): Entry {
    return this.entries.get(id)!;
  }

  begin(setups: readonly Setup[]): void {
    this.setups = setups;
    this.stored = setups.length === 0 ? [] : this.files.flatMap((file) => file(setups));
  }

  /** @param isSaved Whether the folder has a scenario already. */
  learn(
    from: Learner,
    generation: number,
    { entries, features, constants }: Lessons,
    isSaved: (id: number) => boolean,
  ): void {
    const fresh = features.filter((feature) => !this.features.has(feature));
    for (const feature of fresh) this.features.add(feature);
    this.points += fresh.filter((feature) => kindOfFeature(feature) === FEATURE_KIND.code).length;
    for (const entry of entries) {
      this.entries.set(entry.id, entry);
      if (this.folder !== undefined && !isSaved(entry.id) && this.entries.size <= MAX_ENTRIES)
        saveEntry(this.folder, entry, this.setups[entry.setup]!.mode);
    }
    if (fresh.length + entries.length + constants.length > 0)
      this.log.push({ lessons: { entries, features: fresh, constants }, from, generation });
  }

  /** What a process has neither been told nor found itself. */
  newsFor(learner: Learner): Lessons[] {
    const { generation } = learner;
    const told = this.told.get(learner);
    this.told.set(learner, { generation, count: this.log.length });
    return this.log
      .slice(told?.generation === generation ? told.count : 0)
      .filter((item) => item.from !== learner || item.generation !== generation)
      .map(({ lessons }) => lessons);
  }
}
