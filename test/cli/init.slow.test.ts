import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

it('takes an empty folder to a gate that goes red on a broken driver', () => {
  const folder = join(scratch.path, 'my project');
  expect(cli(['init', folder]).status).toBe(0);
  expect(cli(['build', 'driver', '--cflag=-Wall', '--cflag=-Wextra', '--cflag=-Werror'], folder).status).toBe(0);
  expect(cli(['run', '--strict', '--update-baseline'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('has 0 known failures'),
  });
  expect(cli(['fuzz', '--strict', '--seed', '1', '--runs', '32'], folder).status).toBe(0);

  const source = join(folder, 'driver/driver.c');
  writeFileSync(source, readFileSync(source, 'utf8').replace('!on_a_vlan &&', ''));
  expect(cli(['run'], folder)).toMatchObject({ status: 1, stdout: expect.stringContaining('FLAG-EXCLUDES') });
  expect(cli(['fuzz', '--seed', '1', '--runs', '32'], folder).status).toBe(1);
  expect(cli(['fuzz', '--seed', '1', '--runs', '32', '--update-baseline'], folder).status).toBe(0);
  expect(cli(['fuzz', '--seed', '1', '--runs', '32'], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('KNOWN fuzz/flag-excludes'),
  });
});

it.each([
  ['gitlab', '.gitlab-ci.yml'],
  ['azure', 'azure-pipelines.yml'],
])('writes a job for %s, and keeps what exists', (system, file) => {
  const config = scratch.write(`${system}/ndis-conform.json`, '{}');
  const { stdout } = cli(['init', '--ci', system, '--target', 'model'], join(scratch.path, system));
  expect(readFileSync(join(scratch.path, system, file), 'utf8')).toContain('ndis-conform run --junit');
  expect([
    readFileSync(config, 'utf8'),
    stdout.includes('kept   ndis-conform.json'),
    stdout.includes('driver.c'),
  ]).toEqual(['{}', true, false]);
});
