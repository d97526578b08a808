import { SetupError } from '#dist/files/errors.js';
import { Builder } from './builder.js';
import type { Mutant } from './generator.js';
import type { Outcome, Runner } from './runner.js';

export type Trial = Omit<Mutant, 'source'> & (Outcome | { readonly fate: 'not compiled' | 'same code' });

export interface CampaignOptions {
  /** Of the C files that the mutants came from. */
  readonly folder: string;
  /** Every mutant's runner, unless `quicken` is given. The unchanged driver has to survive it. */
  readonly run: Runner;
  /** Makes a faster runner, from the library of the unchanged driver. */
  readonly quicken?: (original: string) => Promise<Runner>;
  readonly jobs: number;
  readonly onTrial?: (trial: Trial) => void;
}

/** Builds and runs each mutant. The trials are in the order of the mutants. */
export async function tryMutants(mutants: readonly Mutant[], options: CampaignOptions): Promise<Trial[]> {
  const { folder, quicken, jobs, onTrial } = options;
  let { run } = options;
  const builder = new Builder(folder);
  // Different edits often compile to the same code, which need run only once.
  const outcomes = new Map<string, Promise<Outcome>>();

  const tryOne = async ({ source, ...site }: Mutant): Promise<Trial> => {
    const object = await builder.compile({ file: site.file, source });
    if (!object) return { ...site, fate: 'not compiled' };
    if (builder.isOriginal(object)) return { ...site, fate: 'same code' };
    const outcome =
      outcomes.get(object.hash) ?? builder.link(object).then((library) => run(library, `${site.file} ${site.scope}`));
    outcomes.set(object.hash, outcome);
    return { ...site, ...(await outcome) };
  };

  try {
    const original = await builder.prepare();
    const baseline = await run(original, '');
    if (baseline.fate !== 'survived' || baseline.skipped > 0)
      throw new SetupError(`the unchanged driver has to pass everything, and does not: ${JSON.stringify(baseline)}`);
    if (quicken) run = await quicken(original);
    const trials: Trial[] = [];
    const waiting = mutants.entries();
    const work = async (): Promise<void> => {
      for (const [index, mutant] of waiting) {
        const trial = (trials[index] = await tryOne(mutant));
        onTrial?.(trial);
      }
    };
    await Promise.all(Array.from({ length: jobs }, work));
    return trials;
  } finally {
    builder.close();
  }
}
