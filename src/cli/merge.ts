import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { formatResult } from '../report/terminal.js';
import { withRequirement } from '../session/tested.js';
import { addGateOptions, conclude, openGate, type GateFlags } from './conclude.js';
import { CONFIG_FILE, loadConfig } from './config.js';
import { addRequireOptions, requiredBy, type RequireFlags } from './options.js';
import { claimOutputs } from './outputs.js';
import { addReportOptions, type ReportFlags } from './reports.js';

interface Flags extends GateFlags, ReportFlags, RequireFlags {
  readonly config?: string;
}

/** A Windows shell leaves wildcards to the program. */
async function expand(word: string): Promise<string[]> {
  const stats = statSync(word, { throwIfNoEntry: false });
  if (stats ? !stats.isDirectory() : !word.includes('*')) return [word];
  const { filesMatching } = await import('../build/windows-path.js');
  const files = stats ? filesMatching(word, '**/*.json') : filesMatching('.', word.replaceAll('\\', '/'));
  if (files.length === 0) throw new SetupError(`${word} has no JSON report`);
  return files;
}

async function merge(words: string[], flags: Flags): Promise<void> {
  const { mergeReports, readReport } = await import('../gate/merge.js');
  const config = loadConfig(flags.config);
  claimOutputs(flags, config);
  const gate = openGate(flags, config);
  const files = (await Promise.all(words.map(expand)))
    .flat()
    .filter((file) => words.includes(file) || resolve(file) !== resolve(flags.json ?? ''));
  const { require, ...merged } = mergeReports(files.map(readReport));
  const report = withRequirement(merged, requiredBy(flags, require ?? config.require));
  const rerun = ['--target', report.target.name];
  for (const finding of report.command === 'fuzz' ? report.findings : [])
    console.log(formatResult(gate?.mark(finding) ?? finding, rerun));
  await conclude(report, { flags, config, gate, rerun });
}

export function mergeCommand(): Command {
  const command = new Command('merge')
    .description('join the JSON reports of all shards of a run into one result')
    .argument('<report...>', 'JSON reports, or folders of them')
    .option('--config <file>', `the config to read (default: ${CONFIG_FILE}, if it exists)`);
  return addReportOptions(addGateOptions(addRequireOptions(command))).action(merge);
}
