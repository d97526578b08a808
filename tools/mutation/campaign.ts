import { SetupError } from '#dist/files/errors.js';
import { Builder } from './builder.js';
import type { Mutant } from './generator.js';
import { inParallel } from './parallel.js';
import type { Outcome, Runner } from './runner.js';

export type Trial = Omit<Mutant, 'source'> & (Outcome | { readonly fate: 'not compiled' | 'same code' });

export interface CampaignOptions {
  /** Of the C files that the mutants came from. */
  readonly folder: string;
  /** Makes the runner, from the library of the unchanged driver, which has to survive it. */
  readonly runnerFor: (original: string) => Promise<Runner>;
  readonly jobs: number;
  /** Picks, by their keys, the mutants that get only the short vectors. */
  readonly briefly?: (key: string) => boolean;
  readonly onTrial?: (trial: Trial) => void;
}

/** Builds and runs each mutant. The trials are in the order of the mutants. */
export async function tryMutants(mutants: readonly Mutant[], options: CampaignOptions): Promise<Trial[]> {
  const { folder, runnerFor, jobs, briefly, onTrial } = options;
  const builder = new Builder(folder);
  // Different edits often compile to the same code, which need run only once.
  const outcomes = new Map<string, Promise<Outcome>>();

  const tryOne = async ({ source, ...site }: Mutant, run: Runner): Promise<Trial> => {
    const object = await builder.compile({ file: site.file, source });
    if (!object) return { ...site, fate: 'not compiled' };
    if (builder.isOriginal(object)) return { ...site, fate: 'same code' };
    const outcome =
      outcomes.get(object.hash) ??
      builder.link(object).then((library) => run(library, `${site.file} ${site.scope}`, briefly?.(site.key)));
    outcomes.set(object.hash, outcome);
    return { ...site, ...(await outcome) };
  };

  try {
    const original = await builder.prepare();
    const run = await runnerFor(original);
    const baseline = await run(original, '');
    if (baseline.fate !== 'survived')
      throw new SetupError(`the unchanged driver has to pass everything, and does not: ${JSON.stringify(baseline)}`);
    return await inParallel(mutants, jobs, async (mutant) => {
      const trial = await tryOne(mutant, run);
      onTrial?.(trial);
      return trial;
    });
  } finally {
    builder.close();
  }
}
