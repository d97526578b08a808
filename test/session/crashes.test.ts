import { validateXML } from 'xmllint-wasm';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';
import {
  HARMLESS_STEP,
  launch,
  MISHAP,
  mishapDriver,
  mishapStep,
  SHORT_TIMEOUT_MS,
  WINDOWS,
} from '../support/drivers.js';

const scratch = scratchFolder();
let driver: string;
let files = 0;
beforeAll(async () => void (driver = await mishapDriver(scratch.path)));

async function run(vectors: object[], mishap?: string, ...flags: string[]) {
  const file = scratch.write(`${files++}.json`, vectorFile(...vectors));
  const running = launch(scratch.path, ['run', file, '--target', driver, ...flags], mishap);
  return { ...(await running.ended), report: running.report(), junit: running.junit() };
}

type Run = Awaited<ReturnType<typeof run>>;

const lastWords = (mishap: number) =>
  new RegExp(`^stdout before mishap ${mishap}\\s+stderr before mishap ${mishap}\\s+an unfinished line`);

const CRASHES = [
  ['segfault', WINDOWS ? /access violation/ : /segmentation fault/],
  ['abort', WINDOWS ? /abort|exit code 3/ : /abort \(SIGABRT\)/],
  ['exit0', /exit code 0\b/],
  ['exit3', /exit code 3\b/],
  ['stackOverflow', WINDOWS ? /stack overflow|access violation|exit code/ : /segmentation fault|bus error/],
] as const;
const HANGS = [
  ['loop', /no return within the time limit/],
  ['printingLoop', /no return within the time limit/],
] as const;

describe.each([
  { rule: 'DRIVER-CRASH', mishaps: CRASHES, flags: [] },
  { rule: 'DRIVER-HANG', mishaps: HANGS, flags: ['--timeout', `${SHORT_TIMEOUT_MS}ms`] },
])('$rule', ({ rule, mishaps, flags }) => {
  let ran: Run;
  beforeAll(async () => {
    const vectors = mishaps.flatMap(([name]) => [
      { id: name, steps: [HARMLESS_STEP, mishapStep(MISHAP[name]), HARMLESS_STEP] },
      // What this one prints must not turn up in the next failure.
      { id: `after-${name}`, steps: [mishapStep(MISHAP.chatter)] },
    ]);
    ran = await run(vectors, '', '--verbose', ...flags);
  });

  test.each([...mishaps])('%s fails its own vector, at its step, with what the driver printed', (name, how) => {
    const result = ran.report.results.find(({ id }) => id === name)!;
    expect(result).toMatchObject({ verdict: 'fail', failure: { rule, step: 2, action: 'receive' } });
    expect(result.failure!.actual).toMatch(how);
    expect(result.output).toMatch(lastWords(MISHAP[name]));
    expect(result.output!.length).toBeLessThan(20_000);
    expect(ran.stdout).toMatch(new RegExp(`^FAIL ${name} .* step 2, receive$`, 'm'));
    expect(ran.stdout).toContain(`output    stdout before mishap ${MISHAP[name]}`);
    expect(ran.junit).toContain(`stderr before mishap ${MISHAP[name]}`);
  });

  test('the run goes on, and both reports are complete', async () => {
    const { status, stderr, report, junit } = ran;
    expect({ status, stderr, interrupted: report.interrupted }).toEqual({ status: 1, stderr: '', interrupted: false });
    expect(report.results.map(({ verdict }) => verdict)).toEqual(mishaps.flatMap(() => ['fail', 'pass']));
    expect(junit.match(/<testcase /g)).toHaveLength(2 * mishaps.length);
    expect(junit.match(new RegExp(`<failure [^>]*type="${rule}"`, 'g'))).toHaveLength(mishaps.length);
    expect((await validateXML({ xml: junit, normalization: 'format' })).errors).toEqual([]);
  });
});

test('the time that a long vector takes to prepare is not held against the driver', async () => {
  const steps = Array.from({ length: 60_000 }, () => ({ receive: { length: 1500, ipv4: {}, udp: {} } }));
  const { report } = await run([{ ndis: ['6.30'], steps }], '', '--timeout', `${SHORT_TIMEOUT_MS}ms`);
  expect(report.results).toMatchObject([{ verdict: 'pass' }]);
});

describe.concurrent('opening and closing', () => {
  const coalescing = { id: 'dies', interface: 'coalescing', steps: [HARMLESS_STEP, HARMLESS_STEP] };

  test.each([
    ['in ndc_open', 'crash-in-open', coalescing, 0, 'open', 'while opening the adapter'],
    ['in ndc_close', 'crash-in-close', coalescing, 3, 'close', 'while closing the adapter'],
    [
      'in ndc_close after a failed step',
      'crash-in-close',
      { ...coalescing, steps: WRONG_STEPS },
      2,
      'close',
      'while closing the adapter',
    ],
  ])('a crash %s fails the vector and says where', async (_, mishap, vector, step, action, words) => {
    const { status, stdout, report } = await run([vector, { id: 'lives' }], mishap);
    expect(status).toBe(1);
    expect(report.results).toMatchObject([{ failure: { rule: 'DRIVER-CRASH', step, action } }, { verdict: 'pass' }]);
    expect(report.results[0].output).toMatch(lastWords(MISHAP.segfault));
    expect(stdout).toContain(words);
  });
});

describe.concurrent('a pending request', () => {
  const pends = { id: 'pends', steps: [HARMLESS_STEP, { setMulticastList: ['01:00:5e:00:00:01'] }] };

  test('passes if it completes once', async () => {
    expect((await run([pends])).status).toBe(0);
  });

  test.each([
    ['never-completes', /^still pending after \d+ virtual ms$/],
    ['completes-twice', /^a completion with /],
  ])('fails if it %s', async (mishap, actual) => {
    const { status, report } = await run([pends, { id: 'next' }], mishap);
    expect(status).toBe(1);
    expect(report.results).toMatchObject([
      { failure: { rule: 'REQUEST-COMPLETES', step: 2, actual: expect.stringMatching(actual) } },
      { verdict: 'pass' },
    ]);
  });
});
