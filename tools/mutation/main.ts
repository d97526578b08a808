// Measures how many faults in a correct driver the vectors find. See docs/mutation.md.
import { availableParallelism } from 'node:os';
import { Command, Option } from 'commander';
import { duration, EXIT, repeated, wholeNumber } from '#dist/cli/options.js';
import { SetupError } from '#dist/files/errors.js';
import { writeAtomically } from '#dist/files/write.js';
import { selectVectors } from '#dist/vectors/select.js';
import { tryMutants, type CampaignOptions, type Trial } from './campaign.js';
import { generate, sample } from './generator.js';
import { KINDS, loadLabels } from './labels.js';
import { loadPlanted } from './planted.js';
import { describePlanted, tryPlanted } from './planted-score.js';
import { fuzzRunner, vectorRunner } from './runner.js';
import { describeScore, objectionTo, staleLabels } from './score.js';
import { SILICON_FOLDER, SUBJECTS, type Subject } from './subjects.js';

interface Flags {
  readonly subject: keyof typeof SUBJECTS;
  readonly planted?: boolean;
  readonly cli?: string;
  readonly all?: boolean;
  readonly sample?: number;
  readonly seed: number;
  readonly only?: string[];
  readonly labelled?: string;
  readonly fuzz?: number;
  readonly robustness?: boolean;
  readonly screen: boolean;
  readonly quick?: boolean;
  readonly jobs: number;
  readonly json?: string;
}

function writeJson({ json }: Flags, value: unknown): void {
  if (json) writeAtomically(json, `${JSON.stringify(value, undefined, 2)}\n`);
}

/** A bug that is missed is a figure, and no error. */
async function measurePlanted(flags: Flags): Promise<boolean> {
  const bugs = loadPlanted(SILICON_FOLDER).filter(
    ({ name }) => flags.only?.some((text) => name.includes(text)) ?? true,
  );
  if (bugs.length === 0) throw new SetupError(`no planted bug's name contains ${flags.only?.join(' or ')}`);
  console.log(`Setting a plain run on ${bugs.length} planted bugs`);
  const trials = await tryPlanted(bugs, flags);
  console.log(describePlanted(trials).join('\n'));
  writeJson(flags, trials);
  return true;
}

async function measureMutants(flags: Flags): Promise<boolean> {
  const subject: Subject = SUBJECTS[flags.subject];
  const { folder } = subject;
  const labels = loadLabels(subject.labels);
  const all = generate(folder);
  const population = flags.all ? all : sample(all, subject.labelledSample ?? Infinity, 1);
  const named = population.filter(({ key }) => flags.only?.some((text) => key.includes(text)) ?? true);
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
  const runnerFor: CampaignOptions['runnerFor'] = (original) =>
    byFuzzer
      ? Promise.resolve(fuzzRunner(subject, flags.fuzz, flags.seed, flags.robustness))
      : vectorRunner(original, selectVectors(), subject, { screened: flags.screen });
  const briefly = (key: string): boolean => flags.quick === true && labels.get(key)?.kind === 'permitted';
  const trials = await tryMutants(mutants, { runnerFor, folder, jobs: flags.jobs, briefly, onTrial });

  console.log(describeScore(trials, labels).join('\n'));
  for (const error of errors) console.error(`error: ${error}`);
  writeJson(
    flags,
    trials.map((trial) => ({ ...trial, label: labels.get(trial.key) })),
  );
  return errors.length === 0;
}

const flags = new Command('mutation')
  .addOption(new Option('--subject <name>', 'the driver to mutate').choices(Object.keys(SUBJECTS)).default('example'))
  .addOption(
    new Option('--planted', "score the silicon driver's planted bugs, in place of mutants").conflicts([
      'subject',
      'sample',
      'all',
      'labelled',
      'fuzz',
    ]),
  )
  .addOption(
    new Option(
      '--cli <file>',
      'score the planted bugs by whole runs of this bin/ndis-conform.js, of any release',
    ).implies({
      planted: true,
    }),
  )
  .option('--sample <n>', 'try a random sample of this size', wholeNumber(1, 1e6))
  .option('--seed <n>', 'of the sample and of the fuzzer', wholeNumber(0, 2 ** 31 - 1), 1)
  .addOption(new Option('--all', 'take every mutant, even of a subject that has only a sample labelled'))
  .option('--only <text>', 'keep the mutants whose key contains this; may be repeated', repeated)
  .addOption(new Option('--labelled <kind>', 'keep the mutants with this label').choices([...KINDS, 'none']))
  .option('--fuzz <time>', 'fuzz each mutant for this long, in place of the vectors', duration)
  .option('--robustness', 'with --fuzz, also send what NDIS would stop')
  .option('--no-screen', 'judge even the vectors that a mutant answers as the original does')
  .addOption(
    new Option('--quick', 'set only the short vectors on a mutant that is labelled permitted').conflicts([
      'planted',
      'fuzz',
      'screen',
    ]),
  )
  .option('--jobs <n>', 'mutants to try at once', wholeNumber(1, 256), availableParallelism())
  .option('--json <file>', "write each mutant's fate")
  .parse()
  .opts<Flags>();

// Dying of the signal would leave the temporary folders behind.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(EXIT.interrupted));

try {
  process.exitCode = (await (flags.planted ? measurePlanted : measureMutants)(flags)) ? EXIT.conforms : EXIT.fails;
} catch (error) {
  if (!(error instanceof SetupError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = EXIT.setup;
}
