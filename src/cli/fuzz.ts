import { Command } from 'commander';
import { ProgressLine } from '../report/progress.js';
import { formatResult } from '../report/terminal.js';
import { fuzz } from '../session/fuzz.js';
import type { Shard } from '../session/run.js';
import { addGateOptions, conclude, openGate, shardOption, type GateFlags } from './conclude.js';
import {
  addModeOptions,
  addRequireOptions,
  requiredBy,
  type RequireFlags,
  addTargetOptions,
  duration,
  interruption,
  settingOf,
  wholeNumber,
  type ModeFlags,
  type TargetFlags,
} from './options.js';
import { claimOutputs, FINDINGS } from './outputs.js';
import { addReportOptions, type ReportFlags } from './reports.js';

interface Flags extends TargetFlags, ReportFlags, ModeFlags, GateFlags, RequireFlags {
  readonly shard?: Shard;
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
  const { config, options, rerun } = settingOf(flags);
  claimOutputs(flags, config);
  const gate = openGate(flags, config);
  const { seed, runs, jobs, robustness, guidance, corpus, out, ndis } = flags;
  const progress = new ProgressLine();
  const signal = interruption();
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
    require: requiredBy(flags, config.require),
    shard: flags.shard,
    timeMs: flags.time,
    interfaces: flags.interface,
    onFinding: (finding) => progress.found(formatResult(gate?.mark(finding) ?? finding, rerun)),
    onProgress: (totals) => progress.update(totals),
  });
  progress.clear();
  await conclude(report, { flags, config, gate, rerun });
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
      'how many scenarios to play (default: 10000, unless --time is given)',
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    )
    .option('--time <time>', 'how long to go on, such as 60s or 10m', duration)
    .option('--jobs <number>', 'how many processes play scenarios (default: 1)', wholeNumber(1, 256))
    .option('--robustness', 'also send requests and frames that NDIS would stop')
    .option('--corpus <folder>', 'keep the scenarios that show something new here, and start from them')
    .option('--no-guidance', 'play only fresh scenarios, with no feedback')
    .option('--out <folder>', 'where findings are saved', FINDINGS);
  return addReportOptions(addGateOptions(addRequireOptions(addModeOptions(command))))
    .addOption(shardOption())
    .action(run);
}
