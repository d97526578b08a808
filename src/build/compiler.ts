import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { SetupError } from '../files/errors.js';

export const LIBRARY_EXTENSION =
  process.platform === 'win32' ? '.dll' : process.platform === 'darwin' ? '.dylib' : '.so';

let found: string[] | undefined;

/** The C compiler and its leading arguments: `CC`, or the first of cc, gcc and clang that runs. */
export function compiler(): string[] {
  const { CC } = process.env;
  const candidates = CC ? [[CC], CC.trim().split(/\s+/)] : [['cc'], ['gcc'], ['clang']];
  found ??= candidates.find(([command, ...rest]) => spawnSync(command!, [...rest, '--version']).status === 0);
  if (found) return found;
  throw new SetupError(
    CC
      ? `the C compiler that CC names, ${CC}, does not run`
      : 'no C compiler was found: install gcc or clang, or name one in CC',
  );
}

/** Runs the compiler with no shell in between. Returns what it printed; a failure is a {@link SetupError} with that text. */
export async function compile(parameters: readonly string[]): Promise<string> {
  const [command, ...leading] = compiler();
  try {
    const { stdout, stderr } = await promisify(execFile)(command!, [...leading, ...parameters], { maxBuffer: 2 ** 28 });
    return stdout + stderr;
  } catch (error) {
    throw new SetupError(
      `the C compiler failed:\n${(error as { stderr?: string }).stderr || (error as Error).message}`.trimEnd(),
    );
  }
}
