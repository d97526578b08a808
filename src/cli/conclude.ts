// How `run`, `fuzz` and `merge` end: the baseline, the summary, the reports and the exit status.
import { existsSync } from 'node:fs';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { EMPTY_BASELINE, formatBaseline, readBaseline } from '../gate/baseline.js';
import { Gate, type Lookup, type Report } from '../gate/gate.js';
import type { TargetArguments } from '../report/failure.js';
import { formatFuzzSummary } from '../report/fuzz-summary.js';
import { formatFailures } from '../report/grouping.js';
import { formatGate, formatRunSummary } from '../report/terminal.js';
import { plural, visible } from '../report/text.js';
import type { Shard } from '../session/run.js';
import { whyInconclusive } from '../session/tested.js';
import type { Vector } from '../vectors/format.js';
import { selectVectors } from '../vectors/select.js';
import type { Config } from './config.js';
import { EXIT } from './options.js';
import { writeReports, type ReportFlags } from './reports.js';

export const BASELINE_FILE = 'ndis-conform.baseline.json';

export interface GateFlags {
  /** False after --no-baseline. */
  readonly baseline?: string | false;
  readonly updateBaseline?: boolean;
  readonly reason?: string;
}

export function addGateOptions(command: Command): Command {
  return command
    .option('--baseline <file>', 'fail only on a change from the known failures in this file')
    .option('--no-baseline', "ignore the config's baseline")
    .option('--update-baseline', `write the baseline from this run (default file: ${BASELINE_FILE})`)
    .option('--reason <text>', 'the reason for the entries that --update-baseline adds');
}

export function shardOption(): Option {
  return new Option('--shard <i/n>', 'do only the i-th of n parts; `merge` joins their JSON reports').argParser(
    (text): Shard => {
      const [index = 0, count = 0] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split('/').map(Number) : [];
      if (index < 1 || index > count) throw new InvalidArgumentError('Expected i/n with i from 1 to n, such as 2/4.');
      return { index, count };
    },
  );
}

/** Reads the baseline before the run, so that a bad one costs no time. */
export function openGate(flags: GateFlags & { shard?: Shard }, config: Config): Gate | undefined {
  if (flags.reason !== undefined && (!flags.updateBaseline || flags.reason.trim() === ''))
    throw new SetupError('--reason takes some text, and goes with --update-baseline');
  if (flags.updateBaseline && flags.shard)
    throw new SetupError('a shard cannot update the baseline; use `merge --update-baseline`');
  const path = flags.baseline ?? config.baseline ?? (flags.updateBaseline ? BASELINE_FILE : false);
  if (path === false) return undefined;
  if (existsSync(path)) return new Gate(readBaseline(path), displayPath(path));
  if (flags.updateBaseline) return new Gate(EMPTY_BASELINE, displayPath(path));
  throw new SetupError(`the baseline ${path} does not exist; --update-baseline writes it`);
}

export interface Conclusion {
  readonly flags: GateFlags & ReportFlags;
  readonly config: Config;
  readonly gate: Gate | undefined;
  readonly rerun: TargetArguments;
  /** The suites, files and folders that the command named. */
  readonly sources?: readonly string[];
  /** Every failure is shown in full. */
  readonly verbose?: boolean;
}

export async function conclude(
  ungated: Report,
  { flags, config, gate: opened, rerun, sources = [], verbose }: Conclusion,
): Promise<void> {
  let vectors: Map<string, Vector> | undefined;
  const own = ungated.command === 'run' ? [sources, config.suites ?? []] : [];
  // Those that ship come last, with all their versions.
  const find: Lookup = (id) =>
    (vectors ??= new Map(
      [...own.filter(({ length }) => length > 0), []].flatMap((each) =>
        selectVectors(each).map((vector) => [vector.id, vector] as const),
      ),
    )).get(id);
  const problem = whyInconclusive(ungated);
  const unmet = (ungated.unmet?.length ?? 0) > 0;
  const updates =
    opened !== undefined && flags.updateBaseline === true && problem === undefined && !unmet && !ungated.interrupted;
  const gate = updates ? new Gate(opened.updatedBy(ungated, find, flags.reason), opened.name) : opened;
  const report = gate ? gate.apply(ungated, find) : ungated;
  const summary = report.command === 'run' ? formatRunSummary(report) : formatFuzzSummary(report);
  const failures = report.command === 'run' ? formatFailures(report.results, rerun, verbose) : [];
  console.log([...failures, summary, ...formatGate(report)].join('\n'));
  await writeReports(report, flags, rerun);
  if (updates) {
    const text = formatBaseline(gate!.baseline);
    // Left alone if nothing changes, as writing it drops its comments.
    if (!existsSync(opened.name) || text !== formatBaseline(opened.baseline)) writeAtomically(opened.name, text);
    console.log(
      `${visible(opened.name)} has ${plural(gate!.baseline.knownFailures.length + gate!.baseline.knownFindings.length, 'known failure')}.`,
    );
  } else if (flags.updateBaseline) console.log('The baseline was not updated, since this run is incomplete.');

  const results = report.command === 'run' ? report.results : report.findings;
  const failed =
    results.some(({ verdict, known }) => verdict === 'fail' && known === undefined) ||
    (report.gate?.problems.length ?? 0) > 0;
  const unsaved = report.command === 'fuzz' ? report.findings.find((finding) => finding.unsaved)?.unsaved : undefined;
  // An interrupted fuzzer with findings has done its job.
  if (report.interrupted && !(failed && report.command === 'fuzz')) process.exitCode = EXIT.interrupted;
  else if (unmet || (failed && !(problem && flags.updateBaseline))) process.exitCode = EXIT.fails;
  else if (problem ?? unsaved) throw new SetupError(problem ?? unsaved);
}
