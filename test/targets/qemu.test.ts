// What can be said of `--device qemu:` without QEMU. The tests in test/qemu need it.
import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../src/cli/config.js';
import { SetupError } from '../../src/files/errors.js';
import { fromLibrary } from '../../src/session/native.js';
import { qemuFor } from '../../src/targets/qemu/command.js';
import { parseQemuDevice } from '../../src/targets/qemu/device.js';
import { qemuFailure } from '../../src/targets/qemu/failure.js';
import { scratchFolder } from '../support/cli.js';

const folder = scratchFolder();

test('a doubled comma stays inside its option', () => {
  expect(parseQemuDevice('qemu:virtio-net-pci,a=1,,bus=2,b=')).toEqual({
    name: 'virtio-net-pci',
    options: ['a=1,,bus=2', 'b='],
  });
});

test.for([
  ['qemu:', 'name a network device'],
  ['qemu:help', 'name a network device'],
  ['qemu:{"driver":"igb"}', 'name a network device'],
  ['qemu:igb -S', 'name a network device'],
  ['qemu:igb,help', 'write the option "help" as NAME=VALUE'],
  ['qemu:igb,a=1\n', 'as NAME=VALUE'],
  ['qemu:igb,netdev=mine', 'sets the option netdev itself'],
  ['qemu:igb,a=1,,,addr=4', 'sets the option addr itself'],
])('%j is refused', ([text, message]) => {
  expect(() => parseQemuDevice(text)).toThrow(SetupError);
  expect(() => parseQemuDevice(text)).toThrow(message);
});

test('no other device goes with it', async () => {
  await expect(fromLibrary('any.so', { device: ['model.c', 'qemu:igb'] })).rejects.toThrow('name no other');
});

test('a config does not take it for a path', () => {
  expect(loadConfig(folder.write('config.json', { device: 'qemu:igb' })).device).toEqual(['qemu:igb']);
});

test.for(['win32', 'darwin'] as const)('it is refused on %s', (platform) => {
  expect(() => qemuFor('qemu:igb', {}, platform)).toThrow('Linux only');
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  const program = folder.write('qemu-system-x86_64', '');
  chmodSync(program, 0o755);
  const qemu = (text: string): ReturnType<typeof qemuFor> => qemuFor(text, { PATH: `/nowhere:${folder.path}` });

  test('a missing QEMU comes with what to do', () => {
    expect(() => qemuFor('qemu:igb', { PATH: '/nowhere' })).toThrow(/not on the PATH. Install it/);
    expect(() => qemuFor('qemu:igb', { PATH: folder.path, NDIS_CONFORM_QEMU: folder.path })).toThrow(
      `NDIS_CONFORM_QEMU names ${folder.path}`,
    );
  });

  test('the device and its options are one argument, with a fixed address unless they give one', () => {
    expect(qemu('qemu:igb').words[0]).toBe(program);
    expect(qemu('qemu:igb,x=$(a b)').words.at(-1)).toMatch(/^igb,.*,mac=52:54:00:12:34:56,x=\$\(a b\)$/);
    expect(qemu('qemu:igb,mac=02:00:00:00:00:01').words.at(-1)).not.toContain('52:54');
  });

  test('an old QEMU is told from a misspelt device', () => {
    const lacks = (name: string): string =>
      qemuFailure(
        qemu(`qemu:${name}`),
        `QEMU ended with exit code 1\n'${name}' is not a valid device model name`,
        false,
      );
    expect(lacks('igb')).toContain('igb needs QEMU 8 or later');
    expect(lacks('e100')).toMatch(/has no device e100\. `/);
  });
});
