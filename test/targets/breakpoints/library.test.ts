import { execFileSync } from 'node:child_process';
import { mkdirSync, copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/files/package.js';
import { testMachine, UNDER_WINE } from '../../sys/machine.js';
import { CASE, conductOf, drive, sourceOf, testSubject } from './subject.js';

const machine = testMachine();
const EXTENSION = UNDER_WINE ? '.dll' : '.so';

function compile(name: string, ...flags: string[]): string {
  const sources = ['subject.c', 'library.c'].map(sourceOf);
  const words = ['-shared', '-fPIC', '-I', packagePath('native/include'), ...sources, ...flags, '-o', name + EXTENSION];
  execFileSync(UNDER_WINE ? 'x86_64-w64-mingw32-gcc' : 'cc', words, { cwd: machine.folder });
  return name + EXTENSION;
}

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('breakpoints in a library', () => {
  describe.for([
    { name: 'O0', flags: ['-O0'] },
    { name: 'O2-stripped', flags: ['-O2', '-s'] },
  ])('built as $name', ({ name, flags }) => {
    beforeAll(() => void compile(name, ...flags));
    testSubject(machine, name + EXTENSION);
  });

  const steps = Object.values(CASE).flatMap((which) => [false, true].map((compare) => ({ which, compare })));

  test.skipIf(UNDER_WINE)('threads may run into the same ones', async () => {
    const target = compile('threads', '-O2', '-DTHREADS', '-pthread');
    const watched = await drive(machine, { target, steps });
    expect(watched).toMatchObject({ status: 0, guided: true });
    expect(conductOf(watched)).toEqual(conductOf(await drive(machine, { target, steps, unwatched: true })));
  });

  test.skipIf(UNDER_WINE)('one that may block signals gets none', async () => {
    const target = compile('blocking', '-DTHREADS', '-DBLOCK_SIGNALS', '-pthread');
    expect(await drive(machine, { target, steps })).toMatchObject({ status: 0, guided: false });
  });

  test.skipIf(UNDER_WINE)("those in a miniport leave the host's code alone", async () => {
    mkdirSync(join(machine.folder, 'miniport'));
    for (const name of ['subject.c', 'miniport.c'])
      copyFileSync(sourceOf(name), join(machine.folder, 'miniport', name));
    machine.build('miniport', '--no-coverage', '-o', 'miniport.so');
    const step = { which: CASE.constant, compare: true };
    const [first, second] = (await drive(machine, { target: 'miniport.so', steps: [step, step] })).steps;
    expect(first.features.length).toBeLessThan(60);
    expect(second.comparisons).toContainEqual(expect.objectContaining({ right: 'cdab3412' }));
  });
});
