import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { formatFailures } from '../report/grouping.js';
import { formatResult } from '../report/terminal.js';
import { RULES } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { DEFAULT_DEPTH, MAX_DEPTH } from '../runner/sequences/alphabet.js';
import { runVectors, type Shard } from '../session/run.js';
import type { Vector } from '../vectors/format.js';
import { selectVectors } from '../vectors/select.js';
import { addGateOptions, conclude, openGate, shardOption, type GateFlags } from './conclude.js';
import {
  addModeOptions,
  addRequireOptions,
  requiredBy,
  type RequireFlags,
  addTargetOptions,
  interruption,
  repeated,
  settingOf,
  several,
  wholeNumber,
  type ModeFlags,
  type TargetFlags,
} from './options.js';
import { claimOutputs, FINDINGS } from './outputs.js';
import { addReportOptions, type ReportFlags } from './reports.js';

interface Flags extends TargetFlags, ReportFlags, ModeFlags, GateFlags, RequireFlags {
  readonly shard?: Shard;
  readonly id?: string[];
  readonly rule?: string[];
  readonly short?: boolean;
  readonly depth?: number;
  readonly out: string;
  readonly verbose?: boolean;
}

async function run(sources: string[], flags: Flags): Promise<void> {
  const { config, options, rerun } = settingOf(flags);
  claimOutputs(flags, config);
  const gate = openGate(flags, config);
  const vectors = (): Vector[] => {
    const criteria = {
      ids: flags.id,
      rules: flags.rule,
      interfaces: flags.interface,
      ndis: flags.ndis,
      short: flags.short,
    };
    const selected = selectVectors(sources.length > 0 ? sources : config.suites, criteria);
    if (selected.length === 0) throw new SetupError('no vector ran: the selection is empty');
    return selected;
  };
  // Failures wait for the end, where they can be grouped.
  const results: Result[] = [];
  const onResult = (result: Result): void => {
    results.push(result);
    if (flags.verbose && (result.verdict === 'pass' || result.verdict === 'skip'))
      console.log(formatResult(result, rerun));
  };
  // A look at single vectors, as from a `rerun` line, is not the gate that the config describes.
  const require = requiredBy(flags, (flags.id ?? flags.rule) ? [] : config.require);
  const report = await runVectors(vectors, {
    ...options,
    require,
    depth: flags.depth ?? config.depth,
    out: flags.out,
    shard: flags.shard,
    signal: interruption(),
    onResult,
  }).catch((error: unknown) => {
    // What led up to a driver that no longer loads is worth seeing.
    for (const text of formatFailures(results, rerun)) console.log(text);
    throw error;
  });
  await conclude(report, { flags, config, gate, rerun, sources, verbose: flags.verbose });
}

export function runCommand(): Command {
  const command = new Command('run')
    .description('run vectors against a target')
    .argument('[selection...]', 'suites, files and folders (default: all that ship)');
  addTargetOptions(command)
    .option('--id <id>', 'only this vector, table or id prefix; * stands for any text (repeatable)', repeated)
    .option('--rule <id>', 'only vectors about this rule (repeatable)', several(RULES.map(({ id }) => id)))
    .option('--short', 'leave out the long vectors and the search of every sequence');
  return addReportOptions(addGateOptions(addRequireOptions(addModeOptions(command))))
    .option(
      '--depth <n>',
      `play every sequence of up to so many filter changes; 0 for none (default: ${DEFAULT_DEPTH}, for exec: and qemu: 2)`,
      wholeNumber(0, MAX_DEPTH),
    )
    .option('--out <folder>', 'where a sequence that fails is saved', FINDINGS)
    .addOption(shardOption())
    .option('-v, --verbose', 'show every vector, and every failure in full')
    .action(run);
}
