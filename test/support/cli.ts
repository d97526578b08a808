// Runs the command line as a user would: in a process of its own, from dist/.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { packagePath } from '../../src/files/package.js';

export const BIN = packagePath('bin/ndis-conform.js');

export function cli(parameters: string[], cwd = packagePath()) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...parameters], { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}

/** A folder that lasts until the test file ends. Call this outside any test. */
export function scratchFolder() {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'ndis-conform-test-')));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  return {
    path,
    /** Anything but text and bytes is written as JSON. Returns the file's path. */
    write(name: string, content: unknown) {
      const file = join(path, name);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content, undefined, 2),
      );
      return file;
    },
  };
}

/** The content of a vector file. Each vector is a passing VMQ one, but for the keys given. */
export function vectorFile(...vectors: object[]) {
  const passing = { id: 'mine', interface: 'vmq', steps: [{ receive: {}, expect: { queue: 0 } }] };
  return { format: 1, vectors: vectors.map((vector) => ({ ...passing, ...vector })) };
}

/** Steps that fail on any correct driver. */
export const WRONG_STEPS = [{ receive: {}, expect: 'dropped' }];
