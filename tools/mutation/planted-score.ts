// Finds the planted bugs for which a plain `ndis-conform run` fails.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { EXIT } from '#dist/cli/options.js';
import { SetupError } from '#dist/files/errors.js';
import type { RuleId } from '#dist/rules/catalogue.js';
import type { RunReport } from '#dist/session/run.js';
import { selectVectors } from '#dist/vectors/select.js';
import { Builder } from './builder.js';
import { inParallel } from './parallel.js';
import { plant, type PlantedBug } from './planted.js';
import { vectorRunner } from './runner.js';
import { share } from './score.js';
import { SILICON_CONFIG, SILICON_FOLDER, SUBJECTS } from './subjects.js';

interface Verdict {
  readonly fate: 'caught' | 'only warned' | 'missed';
  /** The first vector that was seen to fail. */
  readonly by?: string;
  readonly rule?: RuleId | null;
}

export type PlantedTrial = Omit<PlantedBug, 'edits'> & Verdict;

async function plainRun(cli: string, library: string): Promise<Verdict> {
  const report = `${library}.json`;
  const parameters = [resolve(cli), 'run', '--target', library, '--config', SILICON_CONFIG, '--json', report];
  // A run saves the sequences that fail below its working folder.
  const child = spawn(process.execPath, parameters, { cwd: dirname(library), stdio: ['ignore', 'ignore', 'pipe'] });
  const [complaint] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  if (child.exitCode !== EXIT.conforms && child.exitCode !== EXIT.fails)
    throw new SetupError(`a run ended with ${child.exitCode ?? child.signalCode}\n${complaint}`.trimEnd());
  const { results } = JSON.parse(readFileSync(report, 'utf8')) as RunReport;
  const first = results.find(({ verdict }) => verdict === 'fail');
  if (child.exitCode === EXIT.fails) return { fate: 'caught', by: first?.id, rule: first?.failure?.rule };
  return { fate: results.some(({ verdict }) => verdict === 'warn') ? 'only warned' : 'missed' };
}

type Judge = (library: string, bug?: PlantedBug) => Promise<Verdict>;

/** Comes to the verdict of `plainRun`, but stops at the first failure, and may leave out what the screen clears. */
async function quickJudge(original: string, screened: boolean): Promise<Judge> {
  const run = await vectorRunner(original, selectVectors(), SUBJECTS.silicon, { screened, plain: true });
  return async (library, bug) => {
    const outcome = await run(library, bug?.needs ?? bug?.edits[0]!.file ?? '');
    if (outcome.fate === 'not started') throw new SetupError(outcome.reason);
    if (outcome.fate === 'killed') return { fate: 'caught', by: outcome.by, rule: outcome.rule };
    return { fate: outcome.warned ? 'only warned' : 'missed' };
  };
}

export interface PlantedOptions {
  /** The script of a release, whose `run` is then played in full on each bug. */
  readonly cli?: string;
  readonly screen: boolean;
  readonly jobs: number;
}

export async function tryPlanted(
  bugs: readonly PlantedBug[],
  { cli, screen, jobs }: PlantedOptions,
): Promise<PlantedTrial[]> {
  const builder = new Builder(SILICON_FOLDER);
  try {
    const original = await builder.prepare();
    const judge: Judge = cli ? (library) => plainRun(cli, library) : await quickJudge(original, screen);
    const baseline = await judge(original);
    if (baseline.fate !== 'missed')
      throw new SetupError(`the unchanged driver has to pass everything, and does not: ${JSON.stringify(baseline)}`);
    return await inParallel(bugs, jobs, async (bug) => {
      const { name, what, needs } = bug;
      return { name, what, needs, ...(await judge(await builder.buildWith(plant(SILICON_FOLDER, bug)), bug)) };
    });
  } finally {
    builder.close();
  }
}

export function describePlanted(trials: readonly PlantedTrial[]): string[] {
  const named = (fate: Verdict['fate']): string[] =>
    trials
      .filter((trial) => trial.fate === fate)
      .map(({ name, needs }) => `${fate}: ${name}${needs ? ` (needs ${needs})` : ''}`);
  const caught = (group: readonly PlantedTrial[]): string =>
    share(group.filter(({ fate }) => fate === 'caught').length, group.length);
  return [
    ...named('missed'),
    ...named('only warned'),
    `caught             ${caught(trials)}`,
    `  basic exports    ${caught(trials.filter(({ needs }) => !needs))}`,
    `  optional ones    ${caught(trials.filter(({ needs }) => needs))}`,
    `only warned        ${named('only warned').length}`,
    `missed             ${named('missed').length}`,
  ];
}
