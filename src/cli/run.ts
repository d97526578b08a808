import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { formatResult, formatRunSummary } from '../report/terminal.js';
import { RULES } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { runVectors } from '../session/run.js';
import { selectVectors } from '../vectors/select.js';
import {
  addModeOptions,
  addTargetOptions,
  EXIT,
  interruption,
  repeated,
  settingOf,
  several,
  type ModeFlags,
  type TargetFlags,
} from './options.js';
import { addReportOptions, writeReports, type ReportFlags } from './reports.js';

interface Flags extends TargetFlags, ReportFlags, ModeFlags {
  readonly id?: string[];
  readonly rule?: string[];
  readonly verbose?: boolean;
}

/** One bug can fail hundreds of vectors; past this many for a rule, each gets a line instead of a block. */
const BLOCKS_PER_RULE = 3;

async function run(sources: string[], flags: Flags): Promise<void> {
  const { config, options, rerun } = settingOf(flags);
  const vectors = selectVectors(sources.length > 0 ? sources : config.suites, {
    ids: flags.id,
    rules: flags.rule,
    interfaces: flags.interface,
    ndis: flags.ndis,
  });
  if (vectors.length === 0) throw new SetupError('no vector ran: the selection is empty');
  const shown = new Map<string, number>();
  const onResult = (result: Result): void => {
    if (!flags.verbose && (result.verdict === 'pass' || result.verdict === 'skip')) return;
    const cause = result.failure?.rule ?? result.reason ?? result.id;
    shown.set(cause, (shown.get(cause) ?? 0) + 1);
    const text = formatResult(result, rerun);
    console.log(
      flags.verbose || shown.get(cause)! <= BLOCKS_PER_RULE
        ? text
        : `${text.split('\n')[0]}  ${result.failure?.rule ?? ''}`,
    );
  };
  const report = await runVectors(vectors, { ...options, signal: interruption(), onResult });
  console.log(formatRunSummary(report));
  await writeReports(report, flags, rerun);
  const { pass, fail, warn, error } = report.summary;
  if (report.interrupted) process.exitCode = EXIT.interrupted;
  else if (fail > 0) process.exitCode = EXIT.fails;
  else if (error > 0) process.exitCode = EXIT.setup;
  else if (pass + warn === 0) throw new SetupError('no vector ran: every one was skipped');
}

export function runCommand(): Command {
  const command = new Command('run')
    .description('run vectors against a target')
    .argument('[selection...]', 'suites, files and folders (default: all that ship)');
  addTargetOptions(command)
    .option('--id <id>', 'only this vector, table or id prefix; * stands for any text (repeatable)', repeated)
    .option('--rule <id>', 'only vectors about this rule (repeatable)', several(RULES.map(({ id }) => id)));
  return addReportOptions(addModeOptions(command))
    .option('-v, --verbose', 'show every vector, and every failure in full')
    .action(run);
}
