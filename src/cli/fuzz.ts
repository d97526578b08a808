import { Command } from 'commander';
import { formatFuzzSummary } from '../report/fuzz-summary.js';
import { ProgressLine } from '../report/progress.js';
import { formatResult } from '../report/terminal.js';
import {
  addModeOptions,
  addTargetOptions,
  duration,
  EXIT,
  interruption,
  settingOf,
  wholeNumber,
  type ModeFlags,
  type TargetFlags,
} from './options.js';
import { addReportOptions, writeReports, type ReportFlags } from './reports.js';

interface Flags extends TargetFlags, ReportFlags, ModeFlags {
  readonly seed?: number;
  readonly runs?: number;
  readonly time?: number;
  readonly jobs?: number;
  readonly robustness?: boolean;
  readonly guidance: boolean;
  readonly corpus?: string;
  readonly out: string;
}

async function run(flags: Flags): Promise<void> {
  const { options, rerun } = settingOf(flags);
  const { seed, runs, jobs, robustness, guidance, corpus, out, ndis } = flags;
  const progress = new ProgressLine();
  const signal = interruption();
  const { fuzz } = await import('../session/fuzz.js');
  const report = await fuzz({
    ...options,
    seed,
    runs,
    jobs,
    robustness,
    guidance,
    corpus,
    out,
    ndis,
    signal,
    timeMs: flags.time,
    interfaces: flags.interface,
    onFinding: (finding) => progress.found(formatResult(finding, rerun)),
    onProgress: (totals) => progress.update(totals),
  });
  progress.clear();
  console.log(formatFuzzSummary(report));
  await writeReports(report, flags, rerun);
  if (report.findings.some(({ verdict }) => verdict === 'fail')) process.exitCode = EXIT.fails;
  else if (report.interrupted) process.exitCode = EXIT.interrupted;
  else if (report.limits.length > 0) process.exitCode = EXIT.setup;
}

export function fuzzCommand(): Command {
  const command = addTargetOptions(
    new Command('fuzz').description(
      'play random scenarios against a target, and save each difference from the rules as a vector',
    ),
  )
    .option(
      '--seed <number>',
      'the same seed gives the same result (default: random)',
      wholeNumber(-(2 ** 31), 2 ** 32 - 1),
    )
    .option(
      '--runs <number>',
      'how many scenarios to play (default: 1000, unless --time is given)',
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    )
    .option('--time <time>', 'how long to go on, such as 60s or 10m', duration)
    .option('--jobs <number>', 'how many processes play scenarios (default: 1)', wholeNumber(1, 256))
    .option('--robustness', 'also send requests and frames that NDIS would stop')
    .option('--corpus <folder>', 'keep the scenarios that reach new code here, and start from them')
    .option('--no-guidance', "do not follow the driver's coverage")
    .option('--out <folder>', 'where findings are saved', 'reports/findings');
  return addReportOptions(addModeOptions(command)).action(run);
}
