import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { conductOf, drive, sourceOf, testSubject } from '../targets/breakpoints/subject.js';
import { testMachine } from './machine.js';

const machine = testMachine();
const steps = ['life', 'life', false].map((compare) => ({ which: 0, compare }));
let device;

beforeAll(() => {
  mkdirSync(join(machine.folder, 'subject'));
  for (const name of ['subject.c', 'miniport.c']) copyFileSync(sourceOf(name), join(machine.folder, 'subject', name));
  for (const level of ['O0', 'O2']) {
    machine.build('--sys', 'subject', '-o', `${level}.sys`, `--cflag=-${level}`);
    machine.build('--sys', packagePath('test/sys/probe'), '-o', `probe-${level}.sys`, `--cflag=-${level}`);
  }
  device = machine.buildDevice(packagePath('test/sys/probe/device'));
});

describe.for(['O0', 'O2'])('breakpoints in an image built at %s', (level) => {
  const probe = `probe-${level}.sys`;

  testSubject(machine, `${level}.sys`, false);

  test.for([false, true])('they and the patches leave each other whole, with patches first: %s', async (warm) => {
    const watched = await drive(machine, { target: probe, options: { device: [device] }, steps, warm });
    expect(watched).toMatchObject({ status: 0, guided: true });
    expect(watched.steps[1].comparisons.length).toBeGreaterThan(0);
    const plain = await drive(machine, { target: probe, options: { device: [device] }, steps, warm, unwatched: true });
    expect(conductOf(watched)).toEqual(conductOf(plain));
    expect(JSON.stringify(watched.steps)).not.toContain('bug check');
  });
});

test.for(Array.from({ length: 16 }, (_, index) => index + 1))(
  'misdeed %i of the probe ends the same',
  async (number) => {
    const plan = { target: 'probe-O2.sys', options: { device: [device], keywords: { Case: `${number}` } }, steps };
    expect(conductOf(await drive(machine, plan))).toEqual(
      conductOf(await drive(machine, { ...plan, unwatched: true })),
    );
  },
);
