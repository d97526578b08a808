// Measures how many mechanical faults in the C example the vectors find. See docs/mutation.md.
import { availableParallelism } from 'node:os';
import { Command, Option } from 'commander';
import { duration, EXIT, repeated, wholeNumber } from '#dist/cli/options.js';
import { SetupError } from '#dist/files/errors.js';
import { packagePath } from '#dist/files/package.js';
import { writeAtomically } from '#dist/files/write.js';
import { selectVectors } from '#dist/vectors/select.js';
import { tryMutants, type CampaignOptions, type Trial } from './campaign.js';
import { generate, sample } from './generator.js';
import { KINDS, loadLabels } from './labels.js';
import { fuzzRunner, vectorRunner } from './runner.js';
import { describeScore, objectionTo, staleLabels } from './score.js';
import { makeScreen } from './screen.js';

interface Flags {
  readonly sample?: number;
  readonly seed: number;
  readonly only?: string[];
  readonly labelled?: string;
  readonly fuzz?: number;
  readonly robustness?: boolean;
  readonly screen: boolean;
  readonly jobs: number;
  readonly json?: string;
}

function vectorRunners(screen: boolean): Pick<CampaignOptions, 'run' | 'quicken'> {
  const vectors = selectVectors();
  const run = vectorRunner(vectors);
  return screen
    ? { run, quicken: async (original) => vectorRunner(vectors, await makeScreen(original, vectors)) }
    : { run };
}

async function measure(flags: Flags): Promise<boolean> {
  const folder = packagePath('native/example');
  const labels = loadLabels(packagePath('tools/mutation/survivors.json'));
  const all = generate(folder);
  const named = all.filter(({ key }) => flags.only?.some((text) => key.includes(text)) ?? true);
  if (named.length === 0) throw new SetupError(`no mutant's key contains ${flags.only?.join(' or ')}`);
  const chosen = named.filter(({ key }) => !flags.labelled || (labels.get(key)?.kind ?? 'none') === flags.labelled);
  if (chosen.length === 0) throw new SetupError(`none of these mutants is labelled ${flags.labelled}`);
  const mutants = sample(chosen, flags.sample ?? Infinity, flags.seed);
  const byFuzzer = flags.fuzz !== undefined;
  console.log(`Setting the ${byFuzzer ? 'fuzzer' : 'vectors'} on ${mutants.length} of ${all.length} mutants`);

  const errors = staleLabels(all, labels);
  let done = 0;
  const onTrial = (trial: Trial): void => {
    const error = objectionTo(trial, labels, byFuzzer);
    if (error) errors.push(error);
    if (trial.fate === 'not started') console.log(`not started: ${trial.key}`);
    if (byFuzzer && trial.fate === 'survived' && !labels.has(trial.key)) console.log(`missed: ${trial.key}`);
    if (++done % 100 === 0) console.log(`${done} done`);
  };
  const runners = byFuzzer
    ? { run: fuzzRunner(flags.fuzz, flags.seed, flags.robustness) }
    : vectorRunners(flags.screen);
  const trials = await tryMutants(mutants, { ...runners, folder, jobs: flags.jobs, onTrial });

  console.log(describeScore(trials, labels).join('\n'));
  for (const error of errors) console.error(`error: ${error}`);
  if (flags.json) {
    const labelled = trials.map((trial) => ({ ...trial, label: labels.get(trial.key) }));
    writeAtomically(flags.json, `${JSON.stringify(labelled, undefined, 2)}\n`);
  }
  return errors.length === 0;
}

const flags = new Command('mutation')
  .option('--sample <n>', 'try a random sample of this size', wholeNumber(1, 1e6))
  .option('--seed <n>', 'of the sample and of the fuzzer', wholeNumber(0, 2 ** 31 - 1), 1)
  .addOption(new Option('--all', 'try every mutant, which is the default').conflicts('sample'))
  .option('--only <text>', 'keep the mutants whose key contains this; may be repeated', repeated)
  .addOption(new Option('--labelled <kind>', 'keep the mutants with this label').choices([...KINDS, 'none']))
  .option('--fuzz <time>', 'fuzz each mutant for this long, in place of the vectors', duration)
  .option('--robustness', 'with --fuzz, also send what NDIS would stop')
  .option('--no-screen', 'judge even the vectors that a mutant answers as the original does')
  .option('--jobs <n>', 'mutants to try at once', wholeNumber(1, 256), availableParallelism())
  .option('--json <file>', "write each mutant's fate")
  .parse()
  .opts<Flags>();

// Dying of the signal would leave the temporary folders behind.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(EXIT.interrupted));

try {
  process.exitCode = (await measure(flags)) ? EXIT.conforms : EXIT.fails;
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = EXIT.setup;
}
