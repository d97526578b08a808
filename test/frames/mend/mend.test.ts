import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildFrame } from '../../../src/frames/build.js';
import { crc32 } from '../../../src/frames/mend/fcs.js';
import { mendFrame } from '../../../src/frames/mend/mend.js';
import { frameSpecs } from '../arbitrary-frames.js';
import { wireFrame, withFcs, withWord } from './captured.js';

const SEEDED = { seed: 1, numRuns: 300 };
const hex = (bytes) => Buffer.from(bytes).toString('hex');

function mend(captured) {
  const { bytes, mended, badChecksum } = mendFrame(captured);
  return { bytes: hex(bytes), mended: mended.toSorted(), badChecksum };
}

const outcome = (bytes, mended = [], badChecksum = false) => ({ bytes: hex(bytes), mended, badChecksum });

const shapes = fc.record({
  version: fc.constantFrom(4, 6),
  transport: fc.constantFrom('tcp', 'udp'),
  data: fc.oneof(fc.uint8Array({ maxLength: 8 }), fc.uint8Array({ maxLength: 300, size: 'max' })),
  tags: fc.array(fc.record({ id: fc.nat(4094) }), { maxLength: 2 }),
  options: fc.constantFrom(undefined, Uint8Array.of(0x94, 4, 0, 0)),
  tunnel: fc.constantFrom(undefined, 4, 6),
});

const artefacts = fc.record({
  header: fc.constantFrom(undefined, 0, 0xffff),
  transport: fc.constantFrom(undefined, 'zero', 'pseudo', 'pseudoWithoutLength'),
  noLength: fc.boolean(),
  tail: fc.constantFrom(undefined, 'unpadded', 'fcs'),
});

test('crc32 gives the check value of CRC-32', () => {
  expect(crc32(Buffer.from('123456789'))).toBe(0xcbf43926);
});

test('a frame that offload and capturing changed becomes the original, and each change is named', () => {
  const property = fc.property(shapes, artefacts, (shape, { header, transport, noLength, tail }) => {
    const wire = wireFrame(shape);
    const changes = new Set<string>();
    let captured = wire.bytes;
    const change = (name, at, value) => {
      if (captured.readUInt16BE(at) !== value) changes.add(name);
      captured = withWord(captured, at, value);
    };
    if (header !== undefined) for (const at of wire.headerChecksumsAt) change('ipv4Checksum', at, header);
    const left = { zero: 0, pseudo: wire.pseudoSum(), pseudoWithoutLength: wire.pseudoSum(0) }[transport];
    const optional = left === 0 && shape.transport === 'udp' && shape.version === 4;
    if (transport && !optional) change(`${shape.transport}Checksum`, wire.checksumAt, left);
    if (tail === 'unpadded') captured = captured.subarray(0, wire.end);
    if (captured.length < 60) changes.add('padding');
    // With no length, nothing tells TCP's data from padding.
    if (noLength && (captured.length === wire.end || shape.transport === 'udp'))
      for (const at of wire.lengthsAt) change('ipLength', at, 0);
    if (tail === 'fcs') {
      captured = withFcs(captured);
      changes.add('fcs');
    }
    const before = hex(captured);
    expect(mend(captured)).toEqual(outcome(wire.bytes, [...changes].sort()));
    expect(hex(captured)).toBe(before);
  });
  fc.assert(property, SEEDED);
});

test('a sound frame is left alone', () => {
  const sound = fc.oneof(
    frameSpecs.map(buildFrame),
    shapes.map((shape) => wireFrame(shape).bytes),
  );
  fc.assert(
    fc.property(sound, (bytes) => {
      expect(mend(bytes)).toEqual(outcome(bytes));
    }),
    SEEDED,
  );
});

test('whatever the bytes, a mended frame needs no more mending, and one that changed says so', () => {
  const edits = fc.array(fc.tuple(fc.integer({ min: 12, max: 120 }), fc.oneof(fc.constant(0), fc.nat(255))));
  const property = fc.property(shapes, edits, fc.nat(400), (shape, changes, length) => {
    const captured = wireFrame(shape).bytes.subarray(0, length);
    for (const [at, value] of changes) captured[at] = value;
    const { bytes, mended } = mendFrame(captured);
    expect(mended.length > 0).toBe(hex(bytes) !== hex(captured));
    expect(mendFrame(bytes).mended).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

const udp = wireFrame();
const tunnelled = wireFrame({ tunnel: 4 });
const arp = buildFrame({ arp: {} });
const routed = buildFrame({ ipv4: { options: Uint8Array.of(131, 7, 4, 192, 0, 2, 9) }, udp: {} });

test.each([
  ['a wrong IPv4 checksum', withWord(udp.bytes, 24, 0x1234), true],
  ['a wrong UDP checksum', withWord(udp.bytes, 40, 0x1234), true],
  ['damaged TCP data', withWord(wireFrame({ transport: 'tcp' }).bytes, 60, 1), true],
  ['a wrong checksum inside NVGRE', withWord(tunnelled.bytes, tunnelled.headerChecksumsAt[1], 0x1234), true],
  ['UDP over IPv4 with no checksum', withWord(udp.bytes, 40, 0), false],
  ['the checksum of a source route', withWord(routed, 48, 0x1234), false],
  ['a wrong FCS', withWord(withFcs(udp.bytes), udp.bytes.length, 0), false],
  ['a cut packet', withWord(udp.bytes, 24, 0).subarray(0, 50), false],
  ['cut ARP', arp.subarray(0, 41), false],
  ['a cut 802.3 frame', buildFrame({ snap: true, length: 50, cut: 49 }), false],
  ['a short frame that does not give its length', buildFrame({ cut: 40 }), false],
  ['length 0 in ICMP', withWord(buildFrame({ ipv4: { protocol: 1 } }), 16, 0), false],
  ['a jumbo frame', wireFrame({ transport: 'tcp', data: new Uint8Array(8000) }).bytes, false],
])('%s stays', (_, bytes, badChecksum) => {
  expect(mend(bytes)).toEqual(outcome(bytes, [], badChecksum));
});

test.each([
  ['ARP', { arp: {} }, 42],
  ['tagged ARP', { tags: [{ id: 5 }], arp: {} }, 46],
  ['an 802.3 frame', { snap: true, length: 50 }, 50],
  ['an empty IPv6 packet', { ipv6: { protocol: 59 } }, 54],
])('%s is padded, unless an FCS shows that it was a runt on the wire', (_, spec, length) => {
  const short = buildFrame({ ...spec, cut: length });
  expect(mend(short)).toEqual(outcome(buildFrame(spec), ['padding']));
  expect(mend(withFcs(short))).toEqual(outcome(short, ['fcs']));
});

test('one mark of offload shows that the other checksum was not filled in either', () => {
  const both = outcome(udp.bytes, ['ipv4Checksum', 'udpChecksum']);
  expect(mend(withWord(withWord(udp.bytes, 24, 0), 40, 0x1234))).toEqual(both);
  expect(mend(withWord(withWord(udp.bytes, 24, 0x1234), 40, udp.pseudoSum()))).toEqual(both);
});

test('a fragment has only its header mended', () => {
  const fragment = withWord(buildFrame({ ipv4: { moreFragments: true }, udp: {} }), 40, 0x1234);
  expect(mend(withWord(fragment, 24, 0))).toEqual(outcome(fragment, ['ipv4Checksum']));
});

test.each([
  [{ transport: 'tcp' }, 1460],
  [{ transport: 'tcp', tags: [{ id: 5 }] }, 1460],
  [{ transport: 'tcp', version: 6 }, 1440],
  [{ transport: 'tcp', tunnel: 4 }, 1418],
  [{ transport: 'udp' }, 1472],
])('a large send of %j becomes its first segment', (shape, room) => {
  const large = wireFrame({ ...shape, data: new Uint8Array(9000).fill(7) });
  const first = wireFrame({ ...shape, data: new Uint8Array(room).fill(7), tcpFlags: 0x10 });
  const withLength = withWord(large.bytes, large.checksumAt, large.pseudoSum(0));
  const without = large.lengthsAt.reduce((bytes, at) => withWord(bytes, at, 0), withLength);
  for (const captured of [withLength, without, Buffer.concat([without], 100_000)])
    expect(mend(captured)).toEqual(outcome(first.bytes, expect.arrayContaining(['largeSend'])));
});
