import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError, reasonOf, SetupError } from '../files/errors.js';
import { packageVersion } from '../files/package.js';
import { rememberPipes } from '../files/text.js';
import { endWaitsAt } from '../files/waiting.js';
import { visible, visibleLines } from '../report/text.js';
import { Interrupted, STOP_SIGNALS } from '../session/death.js';
import { buildCommand } from './build.js';
import { explainCommand } from './explain.js';
import { fuzzCommand } from './fuzz.js';
import { initCommand } from './init.js';
import { inspectCommand } from './inspect.js';
import { mergeCommand } from './merge.js';
import { EXIT } from './options.js';
import { pcapCommand } from './pcap.js';
import { replayCommand } from './replay.js';
import { rulesCommand } from './rules.js';
import { runCommand } from './run.js';
import { validateCommand } from './validate.js';

/** The system has refused a file, such as one in a temporary folder that is missing or full. */
function isRefusal(error: unknown): error is Error & { path: string } {
  return error instanceof Error && 'syscall' in error && 'path' in error;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.conforms : EXIT.setup;
  if (error instanceof Interrupted) return EXIT.interrupted;
  if (error instanceof InputError) console.error(error.diagnostics.map(formatDiagnostic).map(visible).join('\n'));
  else if (error instanceof SetupError) console.error(`error: ${visibleLines(error.message)}`);
  else if (isRefusal(error)) console.error(visible(`error: cannot use ${error.path}: ${reasonOf(error)}`));
  else
    console.error(
      `internal error of ndis-conform, not of the driver:\n${visibleLines((error as Error).stack ?? String(error))}`,
    );
  return EXIT.setup;
}

export async function main(argv: readonly string[]): Promise<void> {
  // A reader such as `head` may leave early; the run and its reports still finish.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  endWaitsAt(STOP_SIGNALS);
  rememberPipes();
  const program = new Command('ndis-conform')
    .description('Conformance suite and fuzzer for the receive filters of miniport drivers for NDIS 6.20 and later')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(visibleLines(text)) });
  for (const command of [
    inspectCommand(),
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
