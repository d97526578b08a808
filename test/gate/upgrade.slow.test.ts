// Files that release 0.1.0 wrote, with the same drivers, under today's rules.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { readBaseline } from '../../src/gate/baseline.js';
import { formerName, isNewVector, NEW_RULES } from '../../src/gate/corrections.js';
import { Gate } from '../../src/gate/gate.js';
import { RULES } from '../../src/rules/catalogue.js';
import { selectVectors } from '../../src/vectors/select.js';
import { cli, scratchFolder } from '../support/cli.js';
import { faultBuilder } from '../support/drivers.js';
import { MIXED, NO_FILTERS } from './release-0.1.0/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const stored = (name) => packagePath('test/gate/release-0.1.0', name);
const here = (...words) => cli(words, scratch.path);
const old = readBaseline(stored('mixed.baseline.json'));
let mixed;
beforeAll(async () => void (mixed = await builder.build(MIXED)));

it('the lists of what is new are complete', () => {
  const ids = selectVectors().map(({ id }) => id);
  expect([old.ran.filter((id) => !ids.includes(id)), ids.filter((id) => !old.ran.includes(id))]).toEqual([
    [],
    ids.filter(isNewVector),
  ]);
  const known = JSON.parse(readFileSync(stored('rules.json'), 'utf8'));
  const changed = RULES.filter(({ id, level }) => known[id] !== level && (level === 'must' || level === 'should'));
  expect(changed.map(({ id }) => id).sort()).toEqual([...Object.keys(NEW_RULES), 'COALESCE-ORDER'].sort());
  expect(Object.keys(known).filter((id) => !RULES.some((rule) => rule.id === id))).toEqual([]);
});

it('its baseline stays green, says what changed, and is brought up to date with its reasons', () => {
  copyFileSync(stored('mixed.baseline.json'), join(scratch.path, 'b.json'));
  const run = (...more) => here('run', '-t', mixed, '--baseline', 'b.json', '--strict', ...more);
  const { status, stdout } = run();
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /vmq\/reset\/running +it was put down to RESET-KEEPS-FILTERS; since 0.2.0 it breaks FLAG-EXCLUDES/,
  );
  expect(stdout).toMatch(
    /vmq\/modify\/address +it was put down to FILTER-MODIFY; .* FILTER-MODIFY-ACCEPTED, a "should" rule/,
  );
  expect(stdout).toMatch(/vmq\/limits\/queue-too-many +it no longer fails; 0.2.0 permits/);

  expect(run('--update-baseline')).toMatchObject({ status: 0, stdout: expect.not.stringContaining('put down to') });
  const updated = readBaseline(join(scratch.path, 'b.json'));
  expect(updated.knownFailures).toContainEqual({ id: 'vmq/reset/running', rule: 'FLAG-EXCLUDES', reason: 'ticket 1' });
  expect([updated.release, updated.knownFailures.some(({ rule }) => rule === 'QUEUE-LIMIT')]).toEqual(['0.2.0', false]);
});

it('its baseline covers the findings that it covered, and no others', () => {
  const gated = ['--baseline', stored('mixed.baseline.json'), '--strict'];
  const { stdout } = here('fuzz', '-t', mixed, ...gated, '--seed', '1', '--runs', '80');
  const rulesMarked = (mark) =>
    [...stdout.matchAll(new RegExp(`^${mark} fuzz/(\\S+)-[0-9a-f]{8} `, 'gm'))].map(([, rule]) => rule.toUpperCase());
  const listed = [...old.knownFailures, ...old.knownFindings].map(({ rule }) => rule);
  // The last has had its name since that release.
  expect(rulesMarked('KNOWN')).toEqual(expect.arrayContaining(['COALESCE-ORDER', 'FLAG-EXCLUDES', 'SWITCH-RECREATE']));
  expect(rulesMarked('FAIL').filter((rule) => listed.includes(rule))).toEqual([]);
  expect(rulesMarked('KNOWN').filter((rule) => !listed.includes(rule) && !formerName(rule))).toEqual([]);
});

it.each([
  [{ id: 'vmq/clear/shared-vlan', verdict: 'fail', failure: { rule: 'FILTER-CLEAR', step: 7 } }, 'new failure'],
  [
    {
      id: 'coalescing/timer/overshoot',
      verdict: 'fail',
      failure: { rule: 'VLAN-INFO', afterWarning: 'COALESCE-ORDER' },
    },
    'new failure',
  ],
  [{ id: 'vmq/untagged-or-zero/excludes', verdict: 'pass' }, 'unexpected pass'],
  [{ id: 'vmq/modify/address', verdict: 'fail', failure: { rule: 'DRIVER-CRASH' } }, 'new failure'],
  [{ id: 'vmq/clear/id-reused', verdict: 'fail', failure: { rule: 'DRIVER-HANG' } }, 'new failure'],
  [
    { id: 'vmq/reset/paused', verdict: 'skip', reason: 'the driver does not support vmq at NDIS 6.30' },
    'newly skipped',
  ],
])('a change of the driver is still red: %j', (result, kind) => {
  expect(new Gate(old, '').problemWith({ interface: 'vmq', ...result })?.kind).toBe(kind);
});

it('its baseline for an SR-IOV adapter without VMQ stays green', () => {
  const baseline = stored('sriov-only.baseline.json');
  const target = packagePath('test/host/software');
  const config = scratch.write('sriov.json', { target, baseline, build: { defines: ['SRIOV_ONLY'] } });
  const { status, stdout } = here(
    'run',
    '--config',
    config,
    '--id',
    '*/capabilities/queue-count',
    '--id',
    'sriov/capabilities/header',
    '--id',
    'vmq/default-queue',
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining('is not tested as VMQ')]);
});

it('a newer vector that fails is labelled', async () => {
  const { status, stdout } = here(
    'run',
    '-t',
    await builder.build(NO_FILTERS),
    '--id',
    'vmq/capabilities',
    '--baseline',
    stored('no-filters.baseline.json'),
  );
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/FAIL vmq\/capabilities\/some-filter[^]*baseline +this vector is new in this release/),
  ]);
});

it('its baseline tells the fuzzer of a lost interface', () => {
  const { status, stdout } = here(
    'fuzz',
    '-t',
    'model:6.20',
    '--runs',
    '1',
    '--baseline',
    stored('mixed.baseline.json'),
  );
  expect([status, stdout.match(/(?<=LOST INTERFACE )\w+/g)]).toEqual([1, ['vmq', 'sriov', 'coalescing']]);
});

it.each(['run', 'fuzz'])('its %s report is merged', (command) => {
  const { status, stdout } = here(
    'merge',
    stored(`${command}.report.json`),
    '--html',
    'r.html',
    '--junit',
    'r.xml',
    '--require',
    'vmq',
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/(FLAG-EXCLUDES|QUEUE-LIMIT)[^]*Tested: vmq at/)]);
});

it('its findings load, and fail only where the driver is at fault', () => {
  expect(here('run', '-t', mixed, stored('findings')).stdout).toMatch(
    /Broken rules:\n(?: +1 +(?:FLAG-EXCLUDES|FILTER-MODIFY-ACCEPTED)\n){2}Tested/,
  );
});
