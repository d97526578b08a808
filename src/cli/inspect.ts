import { Command } from 'commander';
import { formatAccount } from '../account/text.js';
import { writeAtomically } from '../files/write.js';
import { visible, visibleLines } from '../report/text.js';
import { inspect } from '../session/inspect.js';
import { addTargetOptions, EXIT, settingOf, type TargetFlags } from './options.js';
import { claimOutputs } from './outputs.js';

interface Flags extends TargetFlags {
  readonly json?: string;
}

async function run(flags: Flags): Promise<void> {
  const { config, options } = settingOf(flags);
  claimOutputs(flags, config);
  const account = await inspect(options, (output) => output && console.error(visibleLines(output.trimEnd())));
  console.log(`${visible(account.target)}\n${visibleLines(formatAccount(account))}`);
  if (flags.json) writeAtomically(flags.json, `${JSON.stringify({ format: 1, ...account }, undefined, 2)}\n`);
  process.exitCode = account.initializes ? EXIT.conforms : EXIT.setup;
}

export function inspectCommand(): Command {
  const command = new Command('inspect')
    .description('say how far a driver gets, and what it needs next')
    .argument('[target]', "a .sys, or any other target (default: the config's)");
  return addTargetOptions(command)
    .option('--json <file>', 'write the account as JSON too')
    .action((target: string | undefined, flags: Flags) => run({ ...flags, target: target ?? flags.target }));
}
