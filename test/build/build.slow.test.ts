import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

function copyOfExample(name) {
  const folder = join(scratch.path, name);
  cpSync(packagePath('native/example'), folder, { recursive: true });
  return folder;
}

it('builds driver ABI code as Windows editors leave it, and writes nothing beside it', () => {
  const folder = copyOfExample('my driver');
  renameSync(join(folder, 'frame.h'), scratch.write('my driver/Shared/FRAME.H', ''));
  for (const name of readdirSync(folder).filter((file) => /\.[ch]$/.test(file))) {
    const text = readFileSync(join(folder, name), 'utf8')
      .replace('"frame.h"', '"shared\\Frame.h"')
      .replace('"ndis_conform.h"', '<NDIS_Conform.h>');
    writeFileSync(join(folder, name), Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  }
  const before = readdirSync(folder);
  const built = cli(['build', 'my driver', '-o', 'out/driver.lib'], scratch.path);
  expect(built.stdout).toContain('Built out/driver.lib: driver ABI code, from 20 sources');
  expect(cli(['run', 'ndis630-sriov', '--target', 'out/driver.lib'], scratch.path).status).toBe(0);
  expect(readdirSync(folder)).toEqual(before);
});

it("names the user's own file and line in a compiler error", () => {
  scratch.write('broken/a.c', '#include "ndis_conform.h"\n\nuint32_t ndc_abi_version(void) { return nowhere; }\n');
  const { status, stderr } = cli(['build', 'broken'], scratch.path);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/broken\/a\.c:3:\d+: error/)]);
});

it.each([
  ['int unrelated;', 'neither a DriverEntry nor'],
  ['int helper(void);\nint ndc_abi_version(void) { return helper(); }', 'nothing defines helper'],
])('refuses what is no driver: %s', (text, message) => {
  scratch.write('other/a.c', text);
  const { status, stderr } = cli(['build', 'other'], scratch.path);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it('builds again when a header has changed', () => {
  const folder = copyOfExample('edited');
  const run = () => cli(['run', '--target', folder, '--id', 'vmq/capabilities']).status;
  expect(run()).toBe(0);
  const header = join(folder, 'ndis_types.h');
  writeFileSync(header, readFileSync(header, 'utf8').replace(/(NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED\s+)\S+/, '$10'));
  expect(run()).toBe(1);
});
