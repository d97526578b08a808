import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { readCapture } from '../../src/frames/capture/read.js';
import { formatPcap } from '../../src/frames/capture/write.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';
import { faultBuilder, MISHAP, mishapDriver } from '../support/drivers.js';

vi.setConfig({ testTimeout: 120_000 });
const scratch = scratchFolder();
const [HIT, MISS] = [0x0200_0000_000a, 0x0200_0000_000b];
const fields = [{ field: 'mac.destination', equal: '02:00:00:00:00:0a', untaggedOrZero: true }];
const VMQ = scratch.write(
  'vmq filters.json',
  vectorFile({
    steps: [
      { allocateQueue: 2 },
      { setFilter: { id: 3, queue: 2, fields } },
      { receive: {}, expect: { queue: 7 } },
      { completeAllocation: [2] },
    ],
  }),
);
const COALESCING = scratch.write(
  'coalescing.json',
  vectorFile({ interface: 'coalescing', steps: [{ setFilter: { id: 1, maxCoalescingDelay: 10, fields } }] }),
);

function at(milliseconds, destination, more = {}) {
  const bytes = buildFrame({ destination, ...more });
  return { bytes, originalLength: bytes.length, timestamp: BigInt(Math.round(milliseconds * 1e6)) };
}

function replay(filters, target, capture, ...flags) {
  const path = scratch.write('my capture.pcap', Array.isArray(capture) ? formatPcap(capture) : capture);
  const run = cli(['replay', '--filters', filters, '-t', target, path, '--json', 'r.json', ...flags], scratch.path);
  return { ...run, report: () => JSON.parse(readFileSync(join(scratch.path, 'r.json'), 'utf8')) };
}

const brief = ({ frames }) => frames.map(({ queue, filter, verdict }) => `${queue} ${filter} ${verdict}`);

test('gives every frame its queue and filter, and does not judge what the capture lacks', () => {
  const snapped = { ...at(2, HIT), originalLength: 200 };
  const huge = { ...at(3, HIT), bytes: new Uint8Array(70_000), originalLength: 70_000 };
  const { status, stdout, report } = replay(VMQ, 'model', [at(0, HIT), at(1, MISS), snapped, huge, at(4, HIT)]);
  expect(brief(report())).toEqual(['2 3 pass', '0 null pass', 'null null skip', 'null null skip', '2 3 pass']);
  expect(stdout).toMatch(/2 {2}queue 2[^]*2 {2}filter 3[^]*1 {2}cut short[^]*1 {2}longer than 65535/);
  expect(status).toBe(0);
});

test('keeps order across batches while frames are held', () => {
  const frames = Array.from({ length: 5000 }, (_, i) => at(i * 0.7, i % 50 === 7 ? MISS : HIT));
  const { status, report } = replay(COALESCING, 'example', frames);
  expect(report().frames.map(({ frame, queue, filter }) => [frame, queue, filter])).toEqual(
    frames.map((_, i) => [i + 1, 0, i % 50 === 7 ? null : 1]),
  );
  expect(status).toBe(0);
});

test('time stamps drive the clock, and a saved failure fails again', async () => {
  const target = await faultBuilder(join(scratch.path, 'faults')).build(faultNamed('timer-restarted'));
  const frames = [at(0, MISS), at(1, HIT), at(7, HIT), at(13, MISS), at(50, HIT)];
  const { status, stdout, report } = replay(COALESCING, target, frames, '--out', 'found', '--junit', 'r.xml');
  expect(stdout).toMatch(/my capture\.pcap, frame 2\n {2}rule {6}COALESCE-TIMER/);
  expect(brief(report())).toEqual(['0 null pass', 'null 1 fail', 'null 1 skip', '0 null pass', '0 1 pass']);
  expect(readFileSync(join(scratch.path, 'r.xml'), 'utf8')).toContain('type="COALESCE-TIMER"');
  expect([status, readdirSync(join(scratch.path, 'found')).length]).toEqual([1, 1]);
  expect(['model', target].map((name) => cli(['run', 'found', '-t', name], scratch.path).status)).toEqual([0, 1]);
});

test('a crash or a hang fails one frame, and the replay goes on', async () => {
  const target = await mishapDriver(scratch.path);
  const [crash, hang] = [MISHAP.segfault, MISHAP.loop].map((mishap) => 0x0200_0000_de00 + mishap);
  const frames = [HIT, crash, HIT, hang, HIT].map((destination) => at(0, destination));
  const { status, report } = replay(COALESCING, target, frames, '--timeout', '1s');
  expect(report().frames.map(({ queue, rule }) => rule ?? queue)).toEqual([0, 'DRIVER-CRASH', 0, 'DRIVER-HANG', 0]);
  expect(status).toBe(1);
});

test('a set-up that the driver fails is a failure, and one that it cannot do is an error', async () => {
  const refused = vectorFile({ steps: [{ allocateQueue: 1, expect: 'failure' }] });
  const failed = replay(scratch.write('refused.json', refused), 'model', [at(0, HIT)]);
  expect([failed.status, failed.report().frames]).toEqual([1, []]);
  expect(failed.stdout).toContain('the set-up failed');
  const unable = replay(COALESCING, 'model:6.20', [at(0, HIT)]);
  expect([unable.status, unable.stderr]).toEqual([2, expect.stringMatching(/cannot set up mine .*not support coal/)]);
  expect(readdirSync(scratch.path).filter((name) => name.endsWith('.tmp'))).toEqual([]);
});

test('a cut file or another link type is an error, after the frames before it', () => {
  const whole = formatPcap([at(0, HIT), at(1, HIT)]);
  const cut = replay(VMQ, 'model', whole.subarray(0, -5));
  expect([cut.status, brief(cut.report())]).toEqual([2, ['2 3 pass']]);
  expect(cut.stderr).toMatch(/my capture\.pcap.*ends/);
  whole.writeUInt32LE(113, 20);
  expect(replay(VMQ, 'model', whole)).toMatchObject({ status: 2, stderr: expect.stringContaining('link type is 113') });
});

test("pcap writes a vector's frames at the times of its clock", () => {
  const steps = [{ receive: '0102', expect: { queue: 9 } }, { advance: 1500 }, { receive: '03' }];
  const file = scratch.write('two.json', vectorFile({ steps }, { id: 'other' }));
  expect(cli(['pcap', file, '-o', 'out.pcap'], scratch.path).stderr).toContain('name one with --id');
  expect(cli(['pcap', file, '--id', 'mine', '-o', 'out.pcap'], scratch.path).status).toBe(0);
  expect(
    [...readCapture(join(scratch.path, 'out.pcap'))].map(({ bytes, timestamp }) => [[...bytes], timestamp]),
  ).toEqual([
    [[1, 2], 0n],
    [[3], 1_500_000_000n],
  ]);
});
