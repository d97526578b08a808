import { Command } from 'commander';
import { SetupError } from '../files/errors.js';
import { resultPrinter } from '../report/terminal.js';
import { RULES } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { runVectors, type Shard } from '../session/run.js';
import type { Vector } from '../vectors/format.js';
import { selectVectors } from '../vectors/select.js';
import { addGateOptions, conclude, openGate, shardOption, type GateFlags } from './conclude.js';
import {
  addModeOptions,
  addTargetOptions,
  interruption,
  repeated,
  settingOf,
  several,
  type ModeFlags,
  type TargetFlags,
} from './options.js';
import { claimOutputs } from './outputs.js';
import { addReportOptions, type ReportFlags } from './reports.js';

interface Flags extends TargetFlags, ReportFlags, ModeFlags, GateFlags {
  readonly shard?: Shard;
  readonly id?: string[];
  readonly rule?: string[];
  readonly verbose?: boolean;
}

async function run(sources: string[], flags: Flags): Promise<void> {
  const { config, options, rerun } = settingOf(flags);
  claimOutputs(flags, config);
  const gate = openGate(flags, config);
  const vectors = (): Vector[] => {
    const criteria = { ids: flags.id, rules: flags.rule, interfaces: flags.interface, ndis: flags.ndis };
    const selected = selectVectors(sources.length > 0 ? sources : config.suites, criteria);
    if (selected.length === 0) throw new SetupError('no vector ran: the selection is empty');
    return selected;
  };
  const print = resultPrinter(rerun, flags.verbose);
  const onResult = (result: Result): void => print(gate?.mark(result) ?? result);
  const report = await runVectors(vectors, { ...options, shard: flags.shard, signal: interruption(), onResult });
  await conclude(report, { flags, config, gate, rerun, sources });
}

export function runCommand(): Command {
  const command = new Command('run')
    .description('run vectors against a target')
    .argument('[selection...]', 'suites, files and folders (default: all that ship)');
  addTargetOptions(command)
    .option('--id <id>', 'only this vector, table or id prefix; * stands for any text (repeatable)', repeated)
    .option('--rule <id>', 'only vectors about this rule (repeatable)', several(RULES.map(({ id }) => id)));
  return addReportOptions(addGateOptions(addModeOptions(command)))
    .addOption(shardOption())
    .option('-v, --verbose', 'show every vector, and every failure in full')
    .action(run);
}
