import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { readCapture } from '../../src/frames/capture/read.js';
import { formatPcap } from '../../src/frames/capture/write.js';
import { formatReplaySummary } from '../../src/report/replay.js';
import { replay as replayInProcess } from '../../src/session/replay.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { before } from '../../tools/faults/fault.js';
import { withFcs, withWord } from '../frames/mend/captured.js';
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

const SRIOV = scratch.write(
  'sriov.json',
  vectorFile({
    interface: 'sriov',
    steps: [
      { createSwitch: true },
      { createVPort: 1 },
      { setFilter: { id: 1, vport: 1, fields } },
      { activateVPort: 1 },
    ],
  }),
);

const builder = faultBuilder(join(scratch.path, 'faults'));
let ipv4Dropper: Promise<string> | undefined;

/** It also loses the last byte of a 61-byte frame. */
function dropsIpv4() {
  const inReceive = before('receive.c', '    if (adapter->low_power || length > MAX_FRAME_LENGTH)');
  const edits = [
    inReceive('if (length >= 14 && bytes[12] == 8 && bytes[13] == 0) return;\nif (length == 61) length--;'),
  ];
  return (ipv4Dropper ??= builder.build({ name: 'drops-ipv4', edits }));
}

function captured(bytes, milliseconds = 0) {
  return { bytes, originalLength: bytes.length, timestamp: BigInt(Math.round(milliseconds * 1e6)) };
}

function at(milliseconds, destination, more = {}) {
  return captured(buildFrame({ destination, ...more }), milliseconds);
}

const udpTo = (destination) => buildFrame({ destination, ipv4: {}, udp: {} });
const junit = () => readFileSync(join(scratch.path, 'r.xml'), 'utf8');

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

test.each([
  ['VMQ', VMQ, withWord(udpTo(HIT), 24, 0x1234), 'OPEN-ODD-FRAMES'],
  ['SR-IOV', SRIOV, udpTo(MISS), 'OPEN-SRIOV-NO-MATCH'],
  ['coalescing', COALESCING, withWord(udpTo(HIT), 40, 0x1234), 'OPEN-ODD-FRAMES'],
])(
  'under %s, dropping all IPv4 fails on zeroed checksums, and not where that is allowed',
  async (_, filters, droppable, reason) => {
    const frames = [captured(withWord(udpTo(HIT), 24, 0)), captured(droppable, 20)];
    const { status, stdout, report } = replay(filters, await dropsIpv4(), frames);
    expect(report().frames).toMatchObject([
      { queue: null, verdict: 'fail', mended: ['ipv4Checksum'] },
      { queue: null, verdict: 'skip', reason, cannotFail: true },
    ]);
    expect(report().failures[0].failure.frame.hex).toBe(Buffer.from(udpTo(HIT)).toString('hex'));
    expect(stdout).toContain('mended before it was played: IPv4 header checksum filled in.');
    expect(status).toBe(1);
  },
);

test('says what was mended, and counts the frames that cannot fail apart', () => {
  const frames = [
    captured(withFcs(withWord(udpTo(HIT), 24, 0))),
    at(0, MISS, { arp: {}, cut: 42 }),
    at(0, HIT, { source: 0x0200_0000_00fe }),
    at(0, HIT, { tags: [{ id: 7 }] }),
    at(0, HIT, { tags: [{ id: 7, tpid: 0x88a8 }] }),
  ];
  const { status, stdout, report } = replay(VMQ, 'model', frames, '--junit', 'r.xml');
  const open = { verdict: 'skip', cannotFail: true };
  expect(report().frames.map(({ capture: _capture, frame: _frame, vport: _vport, ...rest }) => rest)).toEqual([
    { queue: 2, filter: 3, verdict: 'pass', mended: ['fcs', 'ipv4Checksum'] },
    { queue: 0, filter: null, verdict: 'pass', mended: ['padding'] },
    { queue: 2, filter: 3, ...open, reason: 'OPEN-ODD-FRAMES' },
    { queue: 0, filter: null, ...open, reason: 'OPEN-VLAN-MISS' },
    { queue: 0, filter: null, openMatches: [3], ...open, reason: 'OPEN-VLAN-MISS' },
  ]);
  const { summary, counts, cannotFail } = report();
  expect([summary.pass, summary.skip, counts.queue]).toEqual([2, 3, { 0: 1, 2: 1 }]);
  expect(cannotFail).toEqual({
    reason: { 'OPEN-ODD-FRAMES': 1, 'OPEN-VLAN-MISS': 2 },
    queue: { 0: 2, 2: 1 },
    vport: { 0: 3 },
    filter: { 3: 1, none: 1 },
    openMatch: { 3: 1 },
  });
  for (const text of [stdout, junit()])
    expect(text).toMatch(
      /1 {2}undeclared FCS[^]*1 {2}IPv4 header[^]*1 {2}padded[^]*Cannot fail[^]*2 {2}OPEN-VLAN-MISS/,
    );
  expect(stdout).toContain('2 frames judged at NDIS 6.30, 0 failed, 3 more cannot fail in');
  expect(status).toBe(0);
});

test('a replay in which no frame could fail is not green', () => {
  const { status, stderr } = replay(SRIOV, 'model', [at(0, MISS)], '--junit', 'r.xml');
  expect(junit()).toContain('Skipped: it has no frame that can fail (OPEN-SRIOV-NO-MATCH)');
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining('none that was played could fail (OPEN-SRIOV-NO-MATCH)'),
  ]);
});

test('a frame that may be dropped still fails if it is altered', async () => {
  const { status, report } = replay(VMQ, await dropsIpv4(), [at(0, HIT, { tags: [{ id: 7 }], length: 61 })]);
  expect([status, report().counts.rule, report().cannotFail.reason]).toEqual([1, { 'INDICATION-INTACT': 1 }, {}]);
});

const ipv4Fields = [...fields, { field: 'mac.protocol', equal: '0x0800' }];
const onQueue = [{ allocateQueue: 1 }, { setFilter: { id: 4, queue: 1, fields: ipv4Fields } }];
const running = [...onQueue, { completeAllocation: [1] }];
const holding = [{ setFilter: { id: 4, maxCoalescingDelay: 10, fields: ipv4Fields } }];
const directed = { setPacketFilter: ['directed'] };

test.each([
  ['has to arrive', 'vmq', running, undefined],
  ['is asked for by nothing else', 'vmq', [...running, directed], 'OPEN-ENCAPSULATION'],
  ['finds its queue stopped', 'vmq', onQueue, 'OPEN-NOT-RUNNING'],
  ['has to be dropped', 'vmq', [...onQueue, directed], undefined],
  ['may be held', 'coalescing', holding, 'OPEN-ENCAPSULATION'],
  ['may be held, but not indicated', 'coalescing', [...holding, directed], undefined],
])('a frame that a filter only may match, and that %s, is an open match', async (_, name, steps, reason) => {
  const filters = scratch.write('open.json', vectorFile({ interface: name, steps }));
  const path = scratch.write('snap.pcap', formatPcap([at(0, HIT, { snap: true, ipv4: {} })]));
  const frames = [];
  const report = await replayInProcess([path], { filters, target: 'model', onFrame: (frame) => frames.push(frame) });
  expect(frames.map((frame) => [frame.openMatches, frame.verdict, frame.reason])).toEqual([
    [[4], reason ? 'skip' : 'pass', reason],
  ]);
  expect(formatReplaySummary(report)).toMatch(/By filter:\n +1 {2}open match of filter 4.*\n\S/);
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
  const target = await builder.build(faultNamed('timer-restarted'));
  const frames = [at(0, MISS), at(1, HIT), at(7, HIT), at(13, MISS), at(50, HIT)];
  const { status, stdout, report } = replay(COALESCING, target, frames, '--out', 'found', '--junit', 'r.xml');
  expect(stdout).toMatch(/my capture\.pcap, frame 2\n {2}rule {6}COALESCE-TIMER/);
  expect(brief(report())).toEqual(['0 null pass', 'null 1 fail', 'null 1 skip', '0 null pass', '0 1 pass']);
  expect(junit()).toContain('type="COALESCE-TIMER"');
  expect([status, readdirSync(join(scratch.path, 'found')).length]).toEqual([1, 1]);
  expect(['model', target].map((name) => cli(['run', 'found', '-t', name], scratch.path).status)).toEqual([0, 1]);
});

test('a crash or a hang fails one frame, and the replay goes on', async () => {
  const target = await mishapDriver(scratch.path);
  const [crash, hang] = [MISHAP.segfault, MISHAP.loop].map((mishap) => 0x0200_0000_de00 + mishap);
  const frames = [HIT, crash, HIT, hang, HIT].map((destination) => captured(withFcs(buildFrame({ destination }))));
  const { status, report } = replay(COALESCING, target, frames, '--timeout', '1s');
  expect(report().frames.map(({ queue, rule }) => rule ?? queue)).toEqual([0, 'DRIVER-CRASH', 0, 'DRIVER-HANG', 0]);
  expect(report().counts.mended).toEqual({ fcs: 5 });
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
