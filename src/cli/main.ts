import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError, reasonOf, SetupError } from '../files/errors.js';
import { packageVersion } from '../files/package.js';
import { rememberPipes } from '../files/text.js';
import { endWaitsAt } from '../files/waiting.js';
import { visible, visibleLines } from '../report/text.js';
import { Interrupted, STOP_SIGNALS } from '../isolation/death.js';
import { EXIT } from './options.js';
import { runCommand } from './run.js';

/** In the order of the help. `run` is part of this module, as its start-up counts most. */
const COMMANDS: Record<string, () => Command | Promise<Command>> = {
  inspect: async () => (await import('./inspect.js')).inspectCommand(),
  run: runCommand,
  fuzz: async () => (await import('./fuzz.js')).fuzzCommand(),
  replay: async () => (await import('./replay.js')).replayCommand(),
  pcap: async () => (await import('./pcap.js')).pcapCommand(),
  build: async () => (await import('./build.js')).buildCommand(),
  init: async () => (await import('./init.js')).initCommand(),
  merge: async () => (await import('./merge.js')).mergeCommand(),
  validate: async () => (await import('./validate.js')).validateCommand(),
  explain: async () => (await import('./explain.js')).explainCommand(),
  rules: async () => (await import('./rules.js')).rulesCommand(),
};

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
  // The others are needed only for the help, and to suggest one.
  const [, , first = ''] = argv;
  for (const load of Object.hasOwn(COMMANDS, first) ? [COMMANDS[first]!] : Object.values(COMMANDS))
    program.addCommand((await load()).copyInheritedSettings(program));
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.exitCode = report(error);
  }
}
