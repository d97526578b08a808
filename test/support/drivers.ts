// Native drivers that misbehave, and the means to watch the command line deal with them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { compile, LIBRARY_EXTENSION } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import type { RunReport } from '../../src/session/run.js';
import { FaultBuilder } from '../../tools/faults/builder.js';
import { BIN } from './cli.js';

export const WINDOWS = process.platform === 'win32';

/** A step takes microseconds, so this is still far from any that returns. */
export const SHORT_TIMEOUT_MS = 500;

/** Unoptimised builds are quicker to make, and no fault may cause a warning. */
export function faultBuilder(folder: string) {
  return new FaultBuilder(folder, ['-O0', '-Werror']);
}

/** Compiles a C file of this folder around the example, whose `wrapped` exports are renamed for it. */
export async function wrappedExample(folder: string, wrapper: string, wrapped: string[]) {
  const library = join(folder, `${wrapper}${LIBRARY_EXTENSION}`);
  const renames = wrapped.map((name) => `-Dndc_${name}=example_${name}`);
  const includes = ['native/include', 'native/example'].map((path) => `-I${packagePath(path)}`);
  const sources = readdirSync(packagePath('native/example'))
    .filter((file) => file.endsWith('.c'))
    .map((file) => packagePath('native/example', file));
  const flags = ['-shared', '-fPIC', '-Wall', '-Wextra', '-Werror', ...includes, ...renames];
  await compile([...flags, ...sources, packagePath(`test/support/${wrapper}.c`), '-o', library]);
  return library;
}

export function mishapDriver(folder: string) {
  return wrappedExample(folder, 'mishaps', ['abi_version', 'open', 'close', 'oid_request', 'receive']);
}

/** As mishaps.c numbers them. */
export const MISHAP = {
  segfault: 1,
  abort: 2,
  exit0: 3,
  exit3: 4,
  stackOverflow: 5,
  loop: 6,
  printingLoop: 7,
  chatter: 8,
  meddle: 9,
};

export const HARMLESS_STEP = { receive: {}, expect: { queue: 0 } };

export function mishapStep(mishap: number) {
  return { receive: { destination: `02:00:00:00:de:0${mishap}` }, expect: { queue: 0 } };
}

/** Starts the command line in a process group of its own, with both reports and a temporary folder that nothing else uses. */
export function launch(scratch: string, parameters: string[], mishap = '') {
  const folder = mkdtempSync(join(scratch, 'run-'));
  const [temp, diary, json, junit] = ['temp', 'diary', 'report.json', 'report.xml'].map((name) => join(folder, name));
  mkdirSync(temp);
  const child = spawn(process.execPath, [BIN, ...parameters, '--json', json, '--junit', junit], {
    cwd: folder,
    detached: !WINDOWS,
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, MISHAP: mishap, DIARY: diary, TMPDIR: temp, TEMP: temp, TMP: temp },
  });
  const ended = Promise.all([once(child, 'exit'), text(child.stdout), text(child.stderr)]);
  return {
    child,
    temp,
    ended: ended.then(([[status], stdout, stderr]) => ({ status: status as number | null, stdout, stderr })),
    report: () => JSON.parse(readFileSync(json, 'utf8')) as RunReport,
    junit: () => readFileSync(junit, 'utf8'),
    /** The ids of the processes in which the driver did this. */
    processesThat: (what: 'loads' | 'hangs' | 'lingers') =>
      [
        ...(existsSync(diary) ? readFileSync(diary, 'utf8') : '').matchAll(new RegExp(`^${what} (\\d+)\\r?\\n`, 'gm')),
      ].map(([, id]) => Number(id)),
  };
}
