import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { packagePath } from '../../src/files/package.js';
import { inspect } from '../../src/session/inspect.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const SOURCE = packagePath('test/account');
const DEVICE = packagePath('native/example-miniport/device');
let target;

beforeAll(async () => {
  target = (await buildDriver(SOURCE)).library;
});

const ailing = (Ailment: number, options = {}) =>
  inspect({ target, keywords: { Ailment: String(Ailment) }, ...options });
const run = (ailment: number) =>
  cli(['run', '--id', 'vmq/tags', '--target', target, '--keyword', `Ailment=${ailment}`]);

describe.concurrent('inspect', () => {
  test('follows a miniport without receive filters to its unloading', async () => {
    expect(await inspect({ target: SOURCE })).toMatchObject({
      initializes: true,
      modes: [{ ndis: '6.30', interface: 'basic' }],
      miniport: {
        ndis: '6.40',
        stop: undefined,
        declined: ['OID_GEN_STATISTICS'],
        missingImports: ['NdisMImaginaryService'],
        missingKeywords: ['Ailment'],
        wantsDevice: undefined,
      },
      next: expect.stringMatching(/run basic.*advertises none of VMQ/),
    });
  });

  test('names a keyword that is missed, which an INF then gives', async () => {
    expect(await ailing(1)).toMatchObject({
      initializes: false,
      miniport: { stop: { stage: 'initialize', by: 'status' }, missingKeywords: ['Licence\x1b[2J'] },
      next: expect.stringContaining('--keyword'),
    });
    const inf = scratch.write('a.inf', '[Values]\nHKR,,"Licence\x1b[2J",,"1"\n');
    expect(await ailing(1, { inf })).toMatchObject({ initializes: true });
  });

  test('sees that a device is wanted, which a folder of C then gives', async () => {
    expect(await ailing(2)).toMatchObject({ initializes: false, next: expect.stringContaining('--device') });
    expect(await ailing(2, { device: [DEVICE] })).toMatchObject({ initializes: true, miniport: { hasDevice: true } });
  });

  test('tells a limit of the host from a fault', async () => {
    expect(await ailing(3)).toMatchObject({
      miniport: { stop: { by: 'limit', cause: expect.stringContaining('NdisMImaginaryService') } },
      next: expect.stringContaining('not a fault of the driver'),
    });
  });

  test('keeps what it learnt before a crash', async () => {
    expect((await ailing(5)).miniport).toMatchObject({
      stop: { stage: 'initialize', by: 'death' },
      missingKeywords: ['Table'],
    });
  });

  test('shows a broken rule that does not stop the driver', async () => {
    expect((await ailing(6)).miniport).toMatchObject({
      stop: undefined,
      violations: [expect.stringMatching(/^HALT-FREES-ALL: ailing.c:\d+/)],
    });
  });

  test('gives only the interfaces of a target that is no miniport', async () => {
    expect(await inspect({ target: 'model:6.20' })).toMatchObject({
      initializes: true,
      modes: ['vmq', 'basic'].map((name) => ({ ndis: '6.20', interface: name })),
      miniport: undefined,
    });
  });
});

test('the command exits with 0 if an adapter initializes, and keeps the text of the driver harmless', () => {
  expect(cli(['inspect', target])).toMatchObject({ status: 0, stdout: expect.stringContaining('answered 6 of 7') });
  expect(cli(['inspect', target, '--keyword', 'Ailment=1'])).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('Licence\\x1b[2J'),
  });
});

test('run gives the same account of a driver that does not start', () => {
  const [, ...account] = cli(['inspect', target, '--keyword', 'Ailment=2']).stdout.split('\n');
  expect(run(2)).toMatchObject({ status: 2, stderr: expect.stringContaining(account.join('\n')) });
});

test('a crash at the start fails a run, unless the driver was denied its hardware', () => {
  expect(run(5)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/DRIVER-CRASH[^]*rerun .* --keyword Ailment=5/),
  });
  expect(run(4)).toMatchObject({ status: 2, stderr: expect.stringContaining('wants a device model') });
});

test("the config's keywords and device count from its folder, and are not for a model", () => {
  scratch.write('nic/here.c', `#include "${DEVICE}/device.c"\n#include "${DEVICE}/engine.c"\n`);
  const config = scratch.write('nic/config.json', { target, keywords: { Ailment: 2 }, device: 'here.c' });
  expect(cli(['inspect', '--config', config])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('a model is attached'),
  });
  expect(cli(['inspect', 'model', '--config', config]).status).toBe(0);
});

test.for([
  [{ target: 'model', inf: 'a.inf' }, /are for a miniport, and model is none/],
  [{ device: ['absent'] }, /cannot read the device model absent: no such file/],
  [{ device: [DEVICE, packagePath('LICENSE')] }, /LICENSE is not C/],
  [{ device: [packagePath('LICENSE')] }, /cannot load LICENSE: /],
  [{ device: [scratch.write('model.cpp', '')] }, /is C\+\+: build it into a library/],
  [{ inf: scratch.write('nic.sys', 'MZ\x90\0\x03') }, /nic.sys is a program or a driver, not an INF/],
  [{ inf: 'absent.inf' }, /absent.inf: no such file/],
] as const)('%j is refused', async ([options, message]) => {
  await expect(inspect({ target, ...options })).rejects.toThrow(message);
});

test('init keeps what a miniport needs in the config', () => {
  const flags = ['--target', target, '--keyword', 'Ailment=2', '--device', DEVICE, '--ci', 'none'];
  expect(cli(['init', 'gate', ...flags], scratch.path).status).toBe(0);
  expect(cli(['inspect', '--config', 'gate/ndis-conform.json'], scratch.path)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/a model is attached[^]*keywords not found +none/),
  });
});

test('a report does not overwrite the driver or its INF', () => {
  const inf = scratch.write('kept.inf', '');
  for (const json of [target, inf])
    expect(cli(['inspect', target, '--inf', inf, '--json', json])).toMatchObject({ status: 2, stdout: '' });
});

test('a crash at the first frame hides no interface', async () => {
  const model = readFileSync(`${DEVICE}/device.c`, 'utf8')
    .replaceAll('#include "', `#include "${DEVICE}/`)
    .replace(/\.receive = \w+/, '.receive = (void *)8');
  const device = [scratch.write('crashing/device.c', model), `${DEVICE}/engine.c`];
  expect(await inspect({ target: 'example-miniport', device })).toMatchObject({
    modes: ['vmq', 'sriov', 'coalescing', 'basic'].map((name) => ({ interface: name })),
  });
});
