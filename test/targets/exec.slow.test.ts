import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { SHORT_VECTORS } from '../faults/selection.js';
import { BIN, cli, scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';
import { search, setupOf } from '../support/fuzzing.js';

vi.setConfig({ testTimeout: 120_000 });

const scratch = scratchFolder();
const EXAMPLE = packagePath('examples/exec/adapter.mjs');
const node = (...words) => `exec:${[process.execPath, ...words].map((word) => `"${word}"`).join(' ')}`;
const mishap = (...words) => node(packagePath('test/targets/exec-mishaps.mjs'), ...words);

const plain = { receive: {}, expect: { queue: 0 } };
const marked = { receive: '02000000000a02000000009988b6c0ffee'.padEnd(120, '0'), expect: { queue: 0 } };
const VECTORS = scratch.write(
  'marked.json',
  vectorFile({ id: 'a', ndis: ['6.30'], steps: [plain, marked, plain] }, { id: 'b' }),
);

let reports = 0;
function reported(...parameters) {
  const path = join(scratch.path, `report-${reports++}.json`);
  const outcome = cli([...parameters, '--json', path], scratch.path);
  return { ...outcome, report: existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined };
}

describe('the example', () => {
  // Each step is a round trip through a pipe, which makes the long vectors too slow here.
  test('passes every short vector that applies', async () => {
    const { summary } = await runVectors(SHORT_VECTORS, { target: node(EXAMPLE), strict: true });
    expect(summary).toMatchObject({ fail: 0, warn: 0, error: 0 });
    expect(summary.pass).toBeGreaterThan(300);
  });

  test('passes a fuzz in two jobs', () => {
    const { status, report } = reported(
      'fuzz',
      '--strict',
      '--target',
      node(EXAMPLE),
      '--seed',
      '1',
      '--runs',
      '24',
      '--jobs',
      '2',
    );
    expect(report).toMatchObject({ scenarios: 24, findings: [] });
    expect(report.framesJudged).toBeGreaterThan(100);
    expect(status).toBe(0);
  });

  test('may write CRLF, byte-order marks and blank lines', () => {
    expect(reported('run', VECTORS, '--target', mishap('windows')).report.summary.pass).toBe(2);
  });

  test("runs from a config's folder, in a rerun too", () => {
    scratch.write('my rig/my adapter.mjs', readFileSync(EXAMPLE));
    const config = scratch.write('my rig/ndis-conform.json', { target: node('my adapter.mjs') });
    const wrong = scratch.write('wrong.json', vectorFile({ steps: WRONG_STEPS }));
    const { status, stdout } = cli(['run', wrong, '--config', config], scratch.path);
    expect(status).toBe(1);
    expect(stdout).toMatch(/rerun .* --config /);
    expect(stdout).not.toContain('--target');
  });
});

test('a slow program is fuzzed no further than the scenario in which the time runs out', () => {
  const declining = { open: () => 1, takeEvents: () => [] };
  const batch = { count: 3, leads: ['status DRIVER-STARTS '] };
  expect([0, undefined].map((timeMs) => search(declining, [setupOf('vmq')], { ...batch, timeMs }).scenarios)).toEqual([
    1, 3,
  ]);
});

describe('a set-up error', () => {
  test.each([
    ['no program', 'exec:./absent', /cannot start exec:.\/absent: .\/absent: no such file/],
    [
      'an early exit',
      node('-e', "console.error('no licence'); process.exit(4)"),
      /before it replied to "hello": exit code 4\nno licence/,
    ],
    ['silence', node('-e', 'process.stdin.resume()'), /did not reply to "hello" within 0.5 s/, '100ms'],
    ['no line feed', mishap('unended'), /flush[^]*line 1: {"id":1.*with no line feed/, '800ms'],
    ['another version', node('-p', 'JSON.stringify({ version: 2 })'), /speaks version 2 .* version 1\n {2}line 1: /],
    ['chatter', mishap('chatter'), /"receive": it is not JSON.*\n {2}line \d+: got a frame\nlast words/],
    ['an endless line', mishap('endless'), /limit of 16 MiB.*\n {2}line \d+: x{200}\.\.\./],
  ])('comes of %s', (_, target, message, timeout = '20s') => {
    const { status, stdout, stderr } = cli(['run', VECTORS, '--target', target, '--timeout', timeout], scratch.path);
    expect(stderr).toMatch(message);
    expect(stdout).not.toContain('FAIL');
    expect(status).toBe(2);
  });

  test('comes of garbage in the middle of a fuzz', () => {
    const { status, stderr } = reported('fuzz', '--target', mishap('chatterAtFree'), '--seed', '1', '--jobs', '2');
    expect(stderr).toMatch(/^error: .*\n {2}line \d+: freed/);
    expect(status).toBe(2);
  });
});

describe('in the middle of a vector', () => {
  test.each([
    ['exit', 'DRIVER-CRASH', /exit code 7/],
    ['mute', 'DRIVER-CRASH', /^the program closed its stdout$/],
    ['hang', 'DRIVER-HANG', /time limit/],
  ])('%s fails it as %s, and the run goes on', (name, rule, actual) => {
    const { status, report } = reported('run', VECTORS, '--target', mishap(name));
    expect(report.results).toMatchObject([
      { verdict: 'fail', failure: { rule, step: 2, actual: expect.stringMatching(actual) }, output: 'last words\n' },
      { verdict: 'pass' },
    ]);
    expect(status).toBe(1);
  });

  test('a limit is no failure', () => {
    const { results } = reported('run', VECTORS, '--target', mishap('limit')).report;
    expect(results).toMatchObject([{ verdict: 'error', reason: 'no cable' }, { verdict: 'pass' }]);
  });
});

describe('no process is left', () => {
  function isRunning(pid) {
    try {
      process.kill(pid, 0);
      // A container may have nothing that reaps orphans.
      return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    } catch {
      return false;
    }
  }

  test.each([
    ['a crash', 'familyExit', undefined],
    ['a hang', 'familyHang', undefined],
    ['Ctrl-C', 'familyHang', 'SIGINT'],
    ['SIGKILL', 'familyHang', 'SIGKILL'],
  ])('after %s', async (title, name, signal) => {
    const pidFile = join(scratch.path, `${title}.pids`);
    const parameters = ['run', VECTORS, '--target', mishap(name, pidFile), '--timeout', signal ? '100s' : '3s'];
    const group = process.platform !== 'win32';
    const command = spawn(process.execPath, [BIN, ...parameters], {
      cwd: scratch.path,
      stdio: 'ignore',
      detached: group,
    });
    const ended = new Promise((resolve) => command.on('exit', resolve));
    const pids = await vi.waitFor(() => JSON.parse(readFileSync(pidFile, 'utf8')), 60_000);
    expect(!signal || pids.every(isRunning)).toBe(true);
    if (signal) process.kill(group ? -command.pid! : command.pid, signal);
    await ended;
    await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 30_000);
  });
});
