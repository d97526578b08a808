// Finding clang and lld-link.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { SetupError } from '../../files/errors.js';
import { entriesOf } from '../windows-path.js';

export interface Tool {
  /** The program and its leading arguments. */
  readonly command: readonly string[];
  readonly version: string;
}

export interface Tools {
  readonly clang: Tool;
  readonly linker: Tool;
}

const HOW_TO_INSTALL: Partial<Record<NodeJS.Platform, string>> = {
  win32: 'winget install LLVM.LLVM',
  darwin: 'brew install llvm lld',
};

/** The plain name, then those such as clang-18, the latest first, then where installers leave it off the PATH. */
function candidatesFor(name: string): string[] {
  const { PATH = '', ProgramFiles } = process.env;
  const versions = PATH.split(delimiter)
    .flatMap(entriesOf)
    .flatMap((entry) => new RegExp(`^${name}-(\\d+)$`).exec(entry)?.[1] ?? [])
    .sort((one, other) => Number(other) - Number(one));
  return [
    name,
    ...versions.map((version) => `${name}-${version}`),
    ...(ProgramFiles ? [join(ProgramFiles, 'LLVM', 'bin', name)] : []),
  ];
}

function find(name: string, variable: string, greeting: RegExp): Tool {
  const named = process.env[variable];
  const commands = named ? [[named], named.trim().split(/\s+/)] : candidatesFor(name).map((program) => [program]);
  for (const command of commands) {
    const { status, stdout } = spawnSync(command[0]!, [...command.slice(1), '--version'], { encoding: 'utf8' });
    if (status === 0 && greeting.test(stdout)) return { command, version: stdout };
  }
  if (named) throw new SetupError(`${variable} names ${named}, which does not run as ${name}`);
  const how = HOW_TO_INSTALL[process.platform] ?? 'apt install clang lld';
  throw new SetupError(
    `build --sys needs clang and lld-link, and ${name} was not found: install them (${how}), or name it in ${variable}\n` +
      'The driver that your own build makes needs neither: ndis-conform run --target X.sys',
  );
}

let found: Tools | undefined;

export function findTools(): Tools {
  return (found ??= { clang: find('clang', 'CLANG', /clang/), linker: find('lld-link', 'LLD_LINK', /LLD/) });
}
