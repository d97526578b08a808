// Faults that depend on what the process has done before, and limits that a correct driver may trust NDIS with.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { before } from '../../tools/faults/fault.js';
import { beforeIndicating, beforeStoringFilter } from '../../tools/faults/places.js';
import { scratchFolder } from '../support/cli.js';
import { faultBuilder, SHORT_TIMEOUT_MS } from '../support/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const coalescingBuffer = { frames: 16 };
const driverWith = (name, ...edits) => builder.build({ name, edits });
const atOpening = before('adapter.c', 'ndc_adapter *adapter = calloc');

describe.concurrent('a fault that counts over many adapters is not flaky, and its vector fails by itself', () => {
  it.for([
    ['DRIVER-HANG', beforeIndicating('static int calls; for (volatile int late = ++calls == 3000; late;) {}')],
    ['DRIVER-CRASH', beforeStoringFilter('static int calls; if (++calls == 60) __builtin_trap();')],
    ['INDICATION-FILTER-ID', beforeIndicating('static int calls; info.filter_id = ++calls >= 3000;')],
  ] as const)('%s', async ([rule, edit]) => {
    const options = { target: await driverWith(rule, edit), coalescingBuffer, timeoutMs: SHORT_TIMEOUT_MS };
    const report = await fuzz({
      ...options,
      seed: 1,
      runs: 50,
      interfaces: ['vmq'],
      out: join(scratch.path, `${rule}-out`),
    });
    expect(report.findings).toMatchObject([{ rule, flaky: false, verdict: 'fail' }]);
    expect([report.scenarios, report.framesJudged > 1000]).toEqual([50, true]);
    expect((await runVectors(selectVectors([report.findings[0].file]), options)).results).toMatchObject([
      { failure: { rule } },
    ]);
  });
});

describe.concurrent('a driver fails', () => {
  it.for([
    [
      'that declines a mode which it opened before',
      atOpening('static int opens; if (++opens > 24) return NDC_STATUS_NOT_SUPPORTED;'),
    ],
    [
      'that advertises less than it did',
      before(
        'capabilities.c',
        'memcpy(buffer, &caps, caps.Header.Size);',
      )('static int opens; if (++opens > 24) caps.NumQueues = 0;'),
    ],
  ])('%s', async ([name, edit]) => {
    const target = await driverWith(name.replaceAll(' ', '-'), edit);
    const { results, summary } = await runVectors(selectVectors(['ndis630-vmq'], { ids: ['vmq/clear', 'vmq/free'] }), {
      target,
    });
    expect([results.at(-1).failure?.rule, summary.skip]).toEqual(['DRIVER-STARTS', 0]);
    const { findings } = await fuzz({ target, seed: 1, runs: 16, interfaces: ['vmq'] });
    expect(findings).toMatchObject([
      { rule: 'DRIVER-STARTS', flaky: false, verdict: 'fail', rerun: expect.arrayContaining(['--seed=1']) },
    ]);
  });
});

it('a driver that dies of a queue or a multicast list past its limit fails only for robustness', async () => {
  const target = await driverWith(
    'trusting',
    before(
      'queue_requests.c',
      'if (params.QueueId > MAX_QUEUES ||',
    )('if (params.QueueId > MAX_QUEUES) __builtin_trap();'),
    before(
      'setting_requests.c',
      'if (request->input_length > MAX_MULTICAST',
    )('if (count > MAX_MULTICAST_ADDRESSES) __builtin_trap();'),
  );
  const limits = { ids: ['vmq/limits'] };
  expect((await runVectors(selectVectors(['ndis630-vmq'], limits), { target })).summary).toMatchObject({
    fail: 0,
    skip: 0,
  });
  expect((await fuzz({ target, seed: 1, runs: 200, interfaces: ['vmq'] })).findings).toEqual([]);
  const { results } = await runVectors(selectVectors(['robustness'], limits), { target });
  expect(results.map(({ failure }) => [failure?.rule, failure?.robustness])).toEqual(
    results.map(() => ['DRIVER-CRASH', true]),
  );
});

it('a finding that cannot be saved is still reported', async () => {
  const target = await driverWith('unsaved', beforeIndicating('info.filter_id = 1;'));
  const { findings } = await fuzz({ target, seed: 1, runs: 1, out: scratch.write('a-file', '') });
  expect(findings).toMatchObject([
    { verdict: 'fail', unsaved: expect.stringContaining('a-file'), vector: { steps: expect.any(Array) } },
  ]);
});
