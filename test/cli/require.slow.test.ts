// A run that did not test an interface says so, and is not green where that interface is wanted.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const here = (...words) => cli(words, scratch.path);
const read = (name) => readFileSync(join(scratch.path, name), 'utf8');
const to = '02:00:00:00:00:0a';
const FILTERED = [
  { setFilter: { id: 1, fields: [{ field: 'mac.destination', equal: to, untaggedOrZero: true }] } },
  { receive: { destination: to } },
];
scratch.write(
  'v.json',
  vectorFile(
    { id: 'filtered', steps: FILTERED },
    { id: 'idle', interface: 'sriov', steps: [{ query: 'capabilities' }] },
  ),
);

it('an interface counts as tested only once a frame has met a filter', () => {
  const { status, stdout } = here(
    'run',
    'v.json',
    '-t',
    'model',
    '--require',
    'vmq,sriov',
    '--junit',
    'r.xml',
    '--update-baseline',
  );
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/Tested: vmq at NDIS 6.30; 0 of \d+ rules exercised[^]*REQUIRED sriov[^]*not updated/),
  ]);
  expect(read('r.xml')).toMatch(/name="sriov is tested">\s*<failure/);
});

it("the config's require holds for a run, but not for a look at one vector", () => {
  const config = scratch.write('c.json', { target: 'model', suites: ['v.json'], require: ['sriov'] });
  const statuses = [[], ['--id', 'filtered'], ['--require', 'vmq']].map(
    (more) => here('run', '--config', config, ...more).status,
  );
  expect(statuses).toEqual([1, 0, 0]);
});

it('shards leave it to the merged report', () => {
  const shard = (index) =>
    here('run', 'v.json', '-t', 'model', '--require', 'vmq,sriov', '--shard', `${index}/2`, '--json', `p/${index}.json`)
      .status;
  expect([shard(1), shard(2), here('merge', 'p').status, here('merge', 'p', '--no-require').status]).toEqual([
    0, 0, 1, 0,
  ]);
});

it('the closing lines name a suite that was skipped whole', () => {
  const { status, stdout } = here('run', 'ndis620-vmq', 'ndis630-vmq', '--id', 'vmq/clear', '-t', 'model');
  expect([status, stdout]).toEqual([0, expect.stringContaining('Suites skipped whole: ndis620-vmq.')]);
});

it('the fuzzer fails for a required interface, and for one that its baseline had', () => {
  const fuzz = (target, ...more) => here('fuzz', '-t', target, '--seed', '1', '--runs', '6', ...more);
  expect(fuzz('model:6.20', '--require', 'sriov')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('REQUIRED sriov'),
  });
  expect(fuzz('model', '--interface', 'sriov', '--baseline', 'f.json', '--update-baseline').status).toBe(0);
  expect(fuzz('model:6.20', '--baseline', 'f.json')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('LOST INTERFACE sriov at NDIS 6.30'),
  });
  expect(fuzz('model:6.20', '--baseline', 'f.json', '--interface', 'vmq').status).toBe(0);
});

it('a fuzz run without a scenario is not green', () => {
  const { status, stderr } = here('fuzz', '-t', 'model', '--runs', '1', '--shard', '2/2', '--junit', 'none.xml');
  expect([status, stderr, read('none.xml')]).toEqual([
    2,
    expect.stringContaining('no scenario was played'),
    expect.stringContaining('<error'),
  ]);
});

it('init requires what the target has', () => {
  here('init', 'new', '--target', 'model', '--ci', 'none');
  expect(read('new/ndis-conform.json')).toContain('"require": ["vmq", "sriov", "coalescing", "basic"]');
});
