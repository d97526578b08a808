import { execFile, spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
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
  if (/(^|[\\/])cl(\.exe)?$/i.test(CC ?? ''))
    throw new SetupError(
      `CC names ${CC}, but source is compiled with gcc's flags: name gcc or clang, or build a DLL yourself as docs/windows.md shows`,
    );
  throw new SetupError(
    CC
      ? `the C compiler that CC names, ${CC}, does not run`
      : 'no C compiler was found: install gcc or clang, or name one in CC',
  );
}

/** Whether the compiler makes Windows code, as a cross-compiler in `CC` may on any system. */
export function compilesForWindows(): boolean {
  if (process.platform === 'win32' || !process.env.CC) return process.platform === 'win32';
  const [command, ...leading] = compiler();
  return /mingw|windows/.test(spawnSync(command!, [...leading, '-dumpmachine'], { encoding: 'utf8' }).stdout);
}

/** Of the libraries that the compiler makes. */
export function libraryExtension(): string {
  return compilesForWindows() ? '.dll' : LIBRARY_EXTENSION;
}

/** For linking a library of this name. MinGW's own runtime DLLs are not on the machine that runs the result. */
export function sharedFlags(library: string): string[] {
  return library.endsWith('.dll') ? ['-shared', '-static'] : ['-shared'];
}

export function isClang(): boolean {
  const [command, ...leading] = compiler();
  return spawnSync(command!, [...leading, '--version'], { encoding: 'utf8' }).stdout.includes('clang');
}

/** A compiler or a linker has failed. */
export class ToolError extends SetupError {
  constructor(
    tool: string,
    readonly output: string,
  ) {
    super(`${tool} failed:\n${output}`.trimEnd());
  }
}

/** Runs a program with no shell in between. Returns what it printed; a failure is a {@link ToolError}. */
export async function runTool(tool: string, [command, ...parameters]: readonly string[]): Promise<string> {
  try {
    const { stdout, stderr } = await promisify(execFile)(command!, parameters, {
      maxBuffer: 2 ** 28,
      env: { ...process.env, LC_ALL: 'C' },
    });
    return stdout + stderr;
  } catch (error) {
    throw new ToolError(tool, (error as { stderr?: string }).stderr || (error as Error).message);
  }
}

export async function compile(parameters: readonly string[]): Promise<string> {
  return runTool('the C compiler', [...compiler(), ...parameters]);
}

/** Does a job for each item, one to a core. After a failure it starts no more, and throws once the others have ended. */
export async function compileAll<T, R>(items: readonly T[], job: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      await job(items[index]!, index).then(
        (result) => (results[index] = result),
        (error: unknown) => failures.push(error),
      );
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (failures.length > 0) throw failures[0];
  return results;
}
