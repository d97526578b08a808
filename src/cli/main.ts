import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError, SetupError } from '../files/errors.js';
import { packageVersion } from '../files/package.js';
import { visible, visibleLines } from '../report/text.js';
import { Interrupted } from '../session/death.js';
import { buildCommand } from './build.js';
import { explainCommand } from './explain.js';
import { fuzzCommand } from './fuzz.js';
import { initCommand } from './init.js';
import { mergeCommand } from './merge.js';
import { EXIT } from './options.js';
import { pcapCommand } from './pcap.js';
import { replayCommand } from './replay.js';
import { rulesCommand } from './rules.js';
import { runCommand } from './run.js';
import { validateCommand } from './validate.js';

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.conforms : EXIT.setup;
  if (error instanceof Interrupted) return EXIT.interrupted;
  if (error instanceof InputError) console.error(error.diagnostics.map(formatDiagnostic).map(visible).join('\n'));
  else if (error instanceof SetupError) console.error(`error: ${visibleLines(error.message)}`);
  else
    console.error(
      `internal error of ndis-conform, not of the driver:\n${visibleLines((error as Error).stack ?? String(error))}`,
    );
  return EXIT.setup;
}

export async function main(argv: readonly string[]): Promise<void> {
  // A reader such as `head` may leave early; the run and its reports still finish.
  process.stdout.on('error', () => {});
  const program = new Command('ndis-conform')
    .description('Conformance suite and fuzzer for the receive filters of NDIS 6.20 and 6.30 miniport drivers')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(visibleLines(text)) });
  for (const command of [
    runCommand(),
    fuzzCommand(),
    replayCommand(),
    pcapCommand(),
    buildCommand(),
    initCommand(),
    mergeCommand(),
    validateCommand(),
    explainCommand(),
    rulesCommand(),
  ]) {
    program.addCommand(command.copyInheritedSettings(program));
  }
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(error);
  }
}
