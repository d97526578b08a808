// Where the command line runs: here, or with NDIS_CONFORM_TEST_WINE=1 on a Windows that has no compiler.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { Wine } from '../../tools/windows/wine.js';
import { BIN, cli, scratchFolder } from '../support/cli.js';

export const UNDER_WINE = process.env.NDIS_CONFORM_TEST_WINE === '1';

/** Call this outside any test. Paths count from `folder`. */
export function testMachine() {
  const scratch = scratchFolder();
  const wine = UNDER_WINE ? new Wine(scratch.path) : undefined;
  const folder = wine?.folder ?? join(scratch.path, 'my driver');
  mkdirSync(folder, { recursive: true });
  beforeAll(() => wine?.boot());
  // Hooks run last to first, so Wine has stopped writing when its folder is removed.
  afterAll(() => wine?.shutDown());

  async function run(...parameters: string[]) {
    if (wine) return wine.start(parameters).ended;
    const { status, stdout, stderr } = cli(parameters, folder);
    return { status, output: stdout + stderr };
  }

  return {
    folder,
    run,
    /** The script's first argument is the package's folder. */
    async runScript(script: string, ...parameters: string[]) {
      if (wine) return wine.runScript(script, parameters);
      const words = [script, packagePath(), ...parameters];
      const { status, signal, stdout, stderr } = spawnSync(process.execPath, words, { cwd: folder, encoding: 'utf8' });
      return { status: status ?? signal, output: stdout + stderr };
    },
    async report(...parameters: string[]) {
      rmSync(join(folder, 'report.json'), { force: true });
      const { status, output } = await run(...parameters, '--json', 'report.json');
      return { status, output, ...JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8')) };
    },
    /** Compiling is always done here. */
    build(...parameters: string[]) {
      const built = cli(['build', ...parameters], folder);
      expect(built.status, built.stderr).toBe(0);
    },
    /** Returns the name of the library. */
    buildDevice(source: string, name = 'device') {
      const library = name + (wine ? '.dll' : '.so');
      const env = { ...process.env, ...(wine && { CC: 'x86_64-w64-mingw32-gcc' }) };
      execFileSync(process.execPath, [BIN, 'build', source, '-o', library], { cwd: folder, env });
      return library;
    },
  };
}
