import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SetupError } from '../../../src/files/errors.js';
import { readCapture } from '../../../src/frames/capture/read.js';
import { formatPcap } from '../../../src/frames/capture/write.js';
import { scratchFolder } from '../../support/cli.js';
import { formats } from './formats.js';

const scratch = scratchFolder();
const DATA = Uint8Array.of(1, 2, 3, 4, 5, 6, 7);

/** The frames that were drawn, and the error after them without the file's name. */
function read(...parts) {
  const path = scratch.write('capture', Buffer.concat(parts));
  const frames = [];
  try {
    for (const drawn of readCapture(path)) frames.push(drawn);
    return { frames };
  } catch (error) {
    if (!(error instanceof SetupError && error.message.startsWith(`${path}: at byte `))) throw error;
    return { frames, error: error.message.slice(path.length + 2) };
  }
}

const frame = (timestamp = 0n, kept = 7, originalLength = kept) => ({
  bytes: DATA.slice(0, kept),
  originalLength,
  timestamp,
});

describe.each([
  ['little-endian', formats(false), formats(true)],
  ['big-endian', formats(true), formats(false)],
])('%s', (_, f, other) => {
  const ng = (...options) => [f.section(), f.link({ options })];
  const at = { seconds: 0xf0000000, fraction: 5 };

  test.each([
    ['pcap with no frame', [f.pcap()], []],
    ['microsecond pcap', [f.pcap(), f.record(DATA, at)], [frame(4026531840_000005000n)]],
    ['nanosecond pcap', [f.pcap({ magic: 0xa1b23c4d }), f.record(DATA, at)], [frame(4026531840_000000005n)]],
    ['a frame of which only the start was kept', [f.pcap(), f.record(DATA, { length: 90 })], [frame(0n, 7, 90)]],
    ['a wire length that is too small', [f.pcap(), f.record(DATA, { length: 2 })], [frame()]],
    [
      'pcap with a checksum that is captured wholly, partly and not at all',
      [f.pcap({ link: 0x24000001 }), ...[7, 9, 20].map((length) => f.record(DATA, { length }))],
      [frame(0n, 3), frame(0n, 5), frame(0n, 7, 16)],
    ],
    ['a checksum length without its flag', [f.pcap({ link: 0x20000001 }), f.record(DATA)], [frame()]],
    [
      'pcapng, in microseconds by default',
      [...ng(), f.enhanced(DATA, { ticks: 2n ** 50n })],
      [frame(2n ** 50n * 1000n)],
    ],
    ['picoseconds', [...ng(f.option(9, [12])), f.enhanced(DATA, { ticks: 5999n })], [frame(5n)]],
    ['a binary resolution', [...ng(f.option(9, [0x83])), f.enhanced(DATA, { ticks: 9n })], [frame(1_125_000_000n)]],
    [
      'a time offset behind another option',
      [...ng(f.option(2, 'eth0x'), f.option(14, f.u64(-2))), f.enhanced(DATA, { ticks: 3_000_000n })],
      [frame(1_000_000_000n)],
    ],
    ['nothing behind the end of the options', [...ng(f.option(0, []), f.option(13, [4])), f.enhanced(DATA)], [frame()]],
    ['if_fcslen in bytes', [...ng(f.option(13, [4])), f.enhanced(DATA), f.simple(DATA)], [frame(0n, 3), frame(0n, 3)]],
    ['if_fcslen in bits', [...ng(f.option(13, [32])), f.enhanced(DATA)], [frame(0n, 3)]],
    [
      "a packet's own checksum length",
      [
        ...ng(f.option(13, [4])),
        ...[1, (2 << 5) | 1].map((n) => f.enhanced(DATA, { options: [f.option(2, f.u32(n))] })),
      ],
      [frame(0n, 3), frame(0n, 5)],
    ],
    [
      'simple packets, cut to the snap length and timed as the frame before',
      [f.section(), f.link({ snap: 7 }), f.obsolete(DATA, { ticks: 4n }), f.simple(DATA, 90)],
      [frame(4000n), frame(4000n, 7, 90)],
    ],
    [
      'several interfaces, with an idle one that is not Ethernet',
      [...ng(), f.link({ type: 113 }), f.link({ options: [f.option(9, [3])] })].concat(
        f.enhanced(DATA, { id: 2, ticks: 1n }),
        f.obsolete(DATA, { id: 2, ticks: 2n }),
        f.enhanced(DATA, { ticks: 3n }),
      ),
      [frame(1_000_000n), frame(2_000_000n), frame(3000n)],
    ],
    [
      'a second section, with its own byte order and interfaces',
      [...ng(f.option(9, [9])), f.enhanced(DATA, { ticks: 1n })].concat(
        other.section(),
        other.link(),
        other.enhanced(DATA, { ticks: 1n }),
      ),
      [frame(1n), frame(1000n)],
    ],
    ['past unknown blocks', [...ng(), f.block(0xbad), f.block(4, Buffer.alloc(200_000)), f.enhanced(DATA)], [frame()]],
  ])('reads %s', (__, parts, frames) => {
    expect(read(...parts)).toEqual({ frames });
  });

  const pcap = Buffer.concat([f.pcap(), f.record(DATA)]);
  const pcapng = Buffer.concat([...ng(), f.enhanced(DATA)]);
  const head = (type, length) => Buffer.concat([f.u32(type), f.u32(length), f.u32(0)]);

  test.each([
    ['the file ends inside a frame', pcap, f.record(DATA).subarray(0, 15)],
    ['the file ends inside a frame', pcap, f.record(DATA).subarray(0, -1)],
    ['a frame claims 262145 bytes, and the limit is 262144', pcap, f.record(DATA, { captured: 262145 })],
    ['the file ends inside a block', pcapng, f.enhanced(DATA).subarray(0, -1)],
    ['the file ends inside a block', pcapng, head(0xbad, 0xfffffff0)],
    ['a block of type 6 cannot have 4294967280 bytes', pcapng, head(6, 0xfffffff0)],
    ['a block of type 6 cannot have 28 bytes', pcapng, head(6, 28)],
    ['a block of type 5 cannot have 0 bytes', pcapng, head(5, 0)],
    ['a block of type 5 cannot have 13 bytes', pcapng, head(5, 13)],
    ['a block claims 12 bytes at its start and 0 at its end', pcapng, head(5, 12)],
    ['the section header has no byte-order mark', pcapng, head(0x0a0d0d0a, 28)],
    ['this is pcapng version 2, and only 1 can be read', pcapng, f.section(2)],
    ['a frame claims 9 bytes, more than its block has', pcapng, f.enhanced(DATA, { captured: 9 })],
    ['a frame is from interface 1, which is not described', pcapng, f.enhanced(DATA, { id: 1 })],
    ['option 9 has 2 bytes instead of 1', pcapng, f.link({ options: [f.option(9, [1, 2])] })],
    ['an option runs past the end of its block', pcapng, f.link({ options: [f.option(2, 'abcde').subarray(0, 8)] })],
    [
      'the link type is 113, and only Ethernet (1) can be read',
      Buffer.concat([pcapng, f.link({ type: 113 })]),
      f.enhanced(DATA, { id: 1 }),
    ],
  ])('yields the whole frames, then says that %s', (cause, good, bad) => {
    expect(read(good, bad)).toEqual({ frames: [frame()], error: `at byte ${good.length}: ${cause}` });
  });

  test.each([
    ['at byte 0: the file is empty', ''],
    ['at byte 0: this is neither pcap nor pcapng', '{ "format": 1 }'],
    ['at byte 0: the file is compressed; unpack it with gunzip first', [0x1f, 0x8b, 8, 0]],
    ['at byte 0: the file ends inside the file header', f.pcap().subarray(0, 23)],
    ['at byte 4: this is pcap version 3, and only 2 can be read', f.pcap({ version: 3 })],
    ['at byte 20: the link type is 105, and only Ethernet (1) can be read', f.pcap({ link: 105 })],
  ])('says "%s"', (error, bytes) => {
    expect(read(Buffer.from(bytes))).toEqual({ frames: [], error });
  });
});

test('names a file that cannot be read', () => {
  expect(() => [...readCapture('absent.pcap')]).toThrow('cannot read absent.pcap: no such file or folder');
  expect(() => [...readCapture(scratch.path)]).toThrow(`cannot read ${scratch.path}: `);
});

test('draws a frame without reading the rest of the file', () => {
  const path = scratch.write('long.pcap', formatPcap(Array.from({ length: 20_000 }, () => frame())));
  const frames = readCapture(path);
  frames.next();
  truncateSync(path, 24 + 23 * 10_000);
  expect([...frames]).toHaveLength(9999);
});

const captures = (maxLength) =>
  fc.array(
    fc
      .tuple(fc.nat(maxLength), fc.nat(255), fc.nat(3), fc.bigInt(0n, 2n ** 32n * 10n ** 9n - 1n))
      .map(([length, first, lost, timestamp]) => ({
        bytes: new Uint8Array(length).map((_, i) => first + i),
        originalLength: length + lost,
        timestamp,
      })),
  );

/** The frames in each format, as the pieces of the file. */
function encodings(frames, bigEndian) {
  const f = formats(bigEndian);
  const packets = frames.map(({ bytes, originalLength: length, timestamp: ticks }) =>
    f.enhanced(bytes, { length, ticks }),
  );
  return [formatPcap(frames), Buffer.concat([f.section(), f.link({ options: [f.option(9, [9])] }), ...packets])];
}

const comparable = (frames) => frames.map((each) => ({ ...each, bytes: Buffer.from(each.bytes).toString('base64') }));

test('the writer gives a nanosecond pcap file', () => {
  expect(formatPcap([frame(3_000_000_004n, 2, 60)]).toString('hex')).toBe(
    '4d3cb2a1 02000400 00000000 00000000 00000400 01000000 03000000 04000000 02000000 3c000000 0102'.replaceAll(
      ' ',
      '',
    ),
  );
});

test('what is written is read back, also across many refills of the buffer', () => {
  const property = fc.property(fc.oneof(captures(100), captures(100_000)), fc.boolean(), (frames, bigEndian) => {
    for (const file of encodings(frames, bigEndian)) {
      const result = read(file);
      expect([comparable(result.frames), result.error]).toEqual([comparable(frames), undefined]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a file cut anywhere yields exactly the frames that are whole', () => {
  const property = fc.property(captures(20), fc.boolean(), fc.nat(400), (frames, bigEndian, length) => {
    encodings(frames, bigEndian).forEach((file, format) => {
      const whole = frames.filter((_, i) => encodings(frames.slice(0, i + 1), bigEndian)[format].length <= length);
      expect(read(file.subarray(0, length)).frames).toEqual(whole);
    });
  });
  fc.assert(property, { seed: 2, numRuns: 100 });
});

test('arbitrary and damaged bytes give no error but one with file, offset and cause', () => {
  const edits = fc.array(fc.tuple(fc.nat(150), fc.oneof(fc.nat(255), fc.nat(16))), { minLength: 1, maxLength: 4 });
  const damaged = fc
    .tuple(captures(12), fc.boolean(), fc.nat(1), edits)
    .map(([frames, order, format, changes]) =>
      Object.assign(encodings(frames, order)[format], Object.fromEntries(changes)),
    );
  const property = fc.property(fc.oneof(fc.uint8Array(), { arbitrary: damaged, weight: 9 }), (bytes) => {
    expect(read(bytes).error ?? 'none').toMatch(/^(none|at byte \d+: [a-z][^\n]+)$/);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});
