// The miniport for the Intel 82576, as a .sys, on QEMU's model of that device.
import { spawn } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const STRICT = ['-Wall', '-Wextra', '-Werror'].map((flag) => `--cflag=${flag}`);

/** A copy of the example, with its config and its baseline. */
function copyExample(name: string) {
  const folder = join(scratch.path, name);
  cpSync(packagePath('native/example-igb'), folder, { recursive: true });
  return {
    edit(file: string, from: string, to: string) {
      const parts = readFileSync(join(folder, file), 'utf8').split(from);
      expect(parts, `${file} has this once: ${from}`).toHaveLength(2);
      writeFileSync(join(folder, file), parts.join(to));
    },
    build(...flags: string[]) {
      const { status, stderr } = cli(['build', '.', ...flags], folder);
      expect(status, stderr).toBe(0);
    },
    report(...parameters: string[]) {
      const file = join(folder, 'report.json');
      rmSync(file, { force: true });
      const { status, stdout, stderr } = cli([...parameters, '--json', file], folder);
      expect(status, stdout + stderr).toBeLessThan(2);
      return { status, output: stdout, ...JSON.parse(readFileSync(file, 'utf8')) };
    },
  };
}

const igb = copyExample('igb');
beforeAll(() => igb.build('--sys', ...STRICT));

const only = (...ids: string[]) => ids.flatMap((id) => ['--id', id]);
const verdicts = ({ results }) =>
  results.map(({ id, verdict, failure }) => [id, verdict, failure?.rule, failure?.step].filter(Boolean).join(' '));
const isTaggedGroupFrame = ({ failure }) => /^.[13579bdf].{22}8100/.test(failure.frame.hex);

describe('the suites', () => {
  test('VMQ: the one failure is the group frame that QEMU loses', () => {
    const { status, output, summary, results } = igb.report('run', 'ndis630-vmq', 'robustness', '--require', 'vmq');
    expect(status, output).toBe(0);
    expect(summary.pass).toBeGreaterThan(480);
    const failed = results.filter(({ verdict }) => verdict === 'fail');
    expect(failed.map(isTaggedGroupFrame)).toEqual([true]);
    expect(results.find(({ id }) => id === 'vmq/sequences/every').covered).toMatchObject({ depth: 2, sleep: true });
  }, 600_000);

  test('basic: nothing fails, and nothing is skipped', () => {
    const { status, output, summary } = igb.report('run', 'basic', '--require', 'basic', '--no-baseline');
    expect(status, output).toBe(0);
    expect(summary.pass).toBeGreaterThan(200);
    expect(summary.skip).toBe(0);
  });
});

describe('the fuzzer', () => {
  const fuzz = (name: string, ...flags: string[]) =>
    igb.report('fuzz', '--interface', name, '--require', name, '--seed', '1', '--runs', '60', '--jobs', '1', ...flags);

  // The baseline knows a finding by its rule alone, so the frame has to show that it is the known one.
  test('finds nothing under VMQ but a lost group frame', () => {
    const { status, output, findings, framesJudged } = fuzz('vmq');
    expect(status, output).toBe(0);
    expect(findings.filter((finding) => !isTaggedGroupFrame(finding))).toEqual([]);
    expect(framesJudged).toBeGreaterThan(1000);
  });

  test("finds nothing under VMQ without the device's VLAN stage", () => {
    const { status, output, findings, framesJudged } = fuzz('vmq', '--keyword', '*VMQVlanFiltering=0');
    expect(status, output).toBe(0);
    // A scenario's own keywords win over the command's.
    expect(findings.filter(({ vector }) => vector.steps[0].open?.keywords?.['*VMQVlanFiltering'] !== 1)).toEqual([]);
    expect(framesJudged).toBeGreaterThan(1000);
  });

  test('finds no failure under basic', () => {
    const { status, output, framesJudged } = fuzz('basic', '--no-baseline');
    expect(status, output).toBe(0);
    expect(framesJudged).toBeGreaterThan(1000);
  });
});

describe('a planted fault', () => {
  test.for([
    {
      name: 'an address selects the wrong pool',
      edit: ['registers.h', '((pools) << 18)', '((pools) << 19)'],
      id: 'vmq/destination/equal',
      rule: 'FILTER-MATCH',
    },
    {
      name: 'a cleared filter keeps its address entry',
      edit: [
        'hardware.c',
        'if (Known && written->Low',
        'if (Known && !wanted->High)\nreturn;\nif (Known && written->Low',
      ],
      id: 'vmq/clear/one-of-three/middle',
      rule: 'FILTER-CLEAR',
    },
    {
      name: 'broadcast is never turned on',
      edit: ['steering.c', 'Steering->Rctl |= RCTL_BAM;', '{}'],
      id: 'basic/packet-filter/toggled/broadcast',
      rule: 'PACKET-FILTER-ADMITS',
    },
  ])('$name', ({ edit: [file, from, to], id, rule }) => {
    const faulty = copyExample(rule);
    faulty.edit(file, from, to);
    faulty.build('--sys');
    expect(faulty.report('run', ...only(id))).toMatchObject({
      status: 1,
      results: [{ verdict: 'fail', failure: { rule } }],
    });
  });
});

test('ten runs on a busy machine give the verdicts of an idle one', () => {
  const selection = only(
    'vmq/vlan-id/equal',
    'vmq/bursts/mixed',
    'vmq/bursts/overflow/throttle-8',
    'vmq/events/vlans',
    'vmq/stopped/link-state',
    'basic/events/vlan-id',
  );
  const idle = igb.report('run', ...selection);
  expect(idle.summary.pass).toBeGreaterThan(20);
  // Each ends by itself too, should this process be killed.
  const spin = 'for (const parent = process.ppid; process.ppid === parent; );';
  for (let core = 0; core < availableParallelism(); core++) {
    const spinner = spawn(process.execPath, ['-e', spin], { stdio: 'ignore' });
    onTestFinished(() => void spinner.kill());
  }
  for (let run = 1; run <= 10; run++)
    expect(verdicts(igb.report('run', ...selection)), `run ${run}`).toEqual(verdicts(idle));
}, 600_000);

test('a gcc build of the source gets the verdicts of the .sys', () => {
  const selection = only('vmq/events/vlans', 'basic/events/vlan-id');
  igb.build('-o', 'igb.so', '--no-coverage', ...STRICT);
  const fromSource = igb.report('run', '--target', 'igb.so', ...selection);
  expect(fromSource.summary.pass).toBeGreaterThan(10);
  expect(verdicts(fromSource)).toEqual(verdicts(igb.report('run', ...selection)));
});
