// The search of every sequence, through the command line, on faults that take three changes.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, scratchFolder } from '../support/cli.js';
import { faultBuilder } from '../support/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const here = (...words) => cli(words, scratch.path);

/** Something happens when a filter is modified while another has its address. */
function onSharedModify(name, what) {
  const to = `for (uint32_t i = 0; slot->id != 0 && i < FILTER_SLOTS; i++) {
    receive_filter *other = &adapter->filters.slots[i];
    if (other != slot && other->id != 0 && other->tests[0].value == slot->tests[0].value) { ${what} }
  }
  *slot = filter;`;
  return builder.build({ name, edits: [{ file: 'filter_requests.c', from: '*slot = filter;', to }] });
}

it('says how deep it went on a correct driver', () => {
  const { status, stdout } = here('run', '-t', 'example', '--id', 'sriov/sequences', '--id', 'sriov/switch');
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining('up to 3 filter changes passed, also after a reset and a sleep: 5652 under sriov'),
  ]);
});

it('saves a failure as a short vector that fails this driver and passes a correct one', async () => {
  const target = await onSharedModify('shared', 'other->tests[0].value = 1;');
  expect(here('run', '-t', target, '--id', 'vmq/sequences', '--depth', '2').status).toBe(0);
  const { status, stdout } = here('run', '-t', target, '--id', 'vmq/sequences', '--out', 'lost', '--json', 'r.json');
  const [file] = readdirSync(join(scratch.path, 'lost')).map((name) => `lost/${name}`);
  expect([status, stdout]).toEqual([1, expect.stringContaining(`rerun     ndis-conform run ${file} --target`)]);
  const [{ covered, found }] = JSON.parse(readFileSync(join(scratch.path, 'r.json'), 'utf8')).results;
  expect(covered.depth).toBe(2);
  expect(found.steps.length).toBeLessThanOrEqual(8);
  expect([target, 'example'].map((each) => here('run', file, '-t', each).status)).toEqual([1, 0]);
});

it('saves the sequence in which a driver crashes', async () => {
  const target = await onSharedModify('crash', '*(volatile int *)(uintptr_t)8 = 1;');
  const { stdout } = here('run', '-t', target, '--id', 'sriov/sequences', '--out', 'crash');
  expect(stdout).toMatch(/DRIVER-CRASH[^]*step 8, setFilter, of a sequence that is cut down to 8 steps/);
  expect([target, 'example'].map((each) => here('run', 'crash', '-t', each).status)).toEqual([1, 0]);
});

it('still reports a failure that cannot be saved', async () => {
  const target = await onSharedModify('unsaved', 'other->tests[0].value = 1;');
  scratch.write('blocked/reports', 'a file');
  const { status, stdout } = cli(['run', '-t', target, '--id', 'vmq/sequences'], join(scratch.path, 'blocked'));
  expect([status, stdout]).toEqual([1, expect.stringContaining('It is not saved')]);
});
