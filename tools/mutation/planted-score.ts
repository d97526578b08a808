// Sets a plain `ndis-conform run` on each planted bug, as the author of that driver would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { EXIT } from '#dist/cli/options.js';
import { SetupError } from '#dist/files/errors.js';
import type { RuleId } from '#dist/rules/catalogue.js';
import type { RunReport } from '#dist/session/run.js';
import { Builder } from './builder.js';
import { inParallel } from './parallel.js';
import { plant, type PlantedBug } from './planted.js';
import { share } from './score.js';
import { SILICON_CONFIG, SILICON_FOLDER } from './subjects.js';

interface Verdict {
  readonly fate: 'caught' | 'only warned' | 'missed';
  /** How many vectors fail, or else warn, and the first of them. */
  readonly vectors: number;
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
  const failed = child.exitCode === EXIT.fails;
  const { results } = JSON.parse(readFileSync(report, 'utf8')) as RunReport;
  const noticed = results.filter(({ verdict }) => verdict === (failed ? 'fail' : 'warn'));
  const fate = failed ? 'caught' : noticed.length > 0 ? 'only warned' : 'missed';
  return { fate, vectors: noticed.length, by: noticed[0]?.id, rule: noticed[0]?.failure?.rule };
}

/** @param cli The script of the release that is measured. */
export async function tryPlanted(bugs: readonly PlantedBug[], cli: string, jobs: number): Promise<PlantedTrial[]> {
  const builder = new Builder(SILICON_FOLDER);
  try {
    const baseline = await plainRun(cli, await builder.prepare());
    if (baseline.fate !== 'missed')
      throw new SetupError(`the unchanged driver has to pass everything, and does not: ${JSON.stringify(baseline)}`);
    return await inParallel(bugs, jobs, async (bug) => {
      const { name, what, needs } = bug;
      return { name, what, needs, ...(await plainRun(cli, await builder.buildWith(plant(SILICON_FOLDER, bug)))) };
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
