import fc from 'fast-check';
import { expect, it } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { mendFrame } from '../../src/frames/mend/mend.js';
import { parseFrame } from '../../src/frames/parse.js';
import { freeSpans, noisy, patched } from '../../src/fuzz/generate/noise.js';
import { Counters } from '../../src/fuzz/guide/counters.js';
import { HintedFrame, withBytes } from '../../src/fuzz/guide/frame-variants.js';
import { Hints } from '../../src/fuzz/guide/hints.js';
import { Random } from '../../src/fuzz/random.js';
import { frameFromJson, frameToJson } from '../../src/vectors/frame-json.js';

const SPECS = [
  {},
  { tags: [{ id: 5 }], arp: {} },
  { ipv4: { options: new Uint8Array(8).fill(1) }, udp: {} },
  { tags: [{ id: 5 }, { id: 6 }], ipv6: { extensions: ['hopByHop'] }, udp: {}, length: 200 },
  { ipv6: {}, nvgre: { inner: { ipv4: {}, udp: {} } } },
  { ipv4: {}, tcp: {} },
  { ipv6: {}, tcp: { flags: 2 }, length: 91 },
  { ipv4: {}, vxlan: { inner: { ipv6: {} } } },
];
const BYTE = fc.tuple(fc.constantFrom(...SPECS), fc.integer({ min: 12, max: 199 }), fc.nat(255));

it('a free byte can have any value, and the frame stays well formed, with right checksums and the same headers', () => {
  const property = fc.property(BYTE, fc.integer(), ([plain, offset, byte], seed) => {
    const spec = noisy(new Random(seed), plain, false);
    fc.pre(freeSpans(spec).some(([from, to]) => from <= offset && offset < to));
    const variant = withBytes(spec, offset, [byte]);
    const [before, after] = [spec, variant].map((each) => parseFrame(buildFrame(each)));
    expect(after.bytes[offset]).toBe(byte);
    expect(after).toMatchObject({ odd: false, open: before.open, innerAt: before.innerAt, vxlanAt: before.vxlanAt });
    expect(mendFrame(after.bytes)).toMatchObject({ mended: [], badChecksum: false });
    expect(buildFrame(frameFromJson(JSON.parse(JSON.stringify(frameToJson(variant, -1))), -1))).toEqual(after.bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

it('any other byte is changed only where an adapter may then drop the frame', () => {
  const outcomes = new Set();
  const property = fc.property(BYTE, ([spec, offset, byte]) => {
    fc.pre(!freeSpans(spec).some(([from, to]) => from <= offset && offset < to));
    const variant = withBytes(spec, offset, [byte]);
    outcomes.add(variant && parseFrame(buildFrame(variant)).odd);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(outcomes).toEqual(new Set([undefined, true]));
});

it('a patch keeps the bytes of earlier ones that it does not cover', () => {
  const patches = fc.array(fc.tuple(fc.integer({ min: 14, max: 50 }), fc.uint8Array({ minLength: 1, maxLength: 9 })));
  const property = fc.property(patches, (all) => {
    const expected = buildFrame({}).slice();
    for (const [at, bytes] of all) expected.set(bytes, at);
    expect(buildFrame(all.reduce((spec, [at, bytes]) => patched(spec, at, bytes), {}))).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});

const integer = (value) => new Uint8Array(Uint32Array.of(value).buffer);
const compared = (left, right, kind = 'constant', point = 1) => ({
  point,
  kind,
  isOpen: true,
  left: integer(left),
  right: integer(right),
});

const SPEC = {
  tags: [{ id: 77, priority: 5 }],
  ipv4: {},
  udp: { sourcePort: 50_000, destinationPort: 0x1234 },
  length: 100,
};
const word = (frame, at) => Buffer.from(frame).readUInt16BE(at);

it.each([
  ['a field that shares its bytes', compared(77, 1371), (frame) => word(frame, 14) === (5 << 13) + 1371],
  ['a field in the other byte order', compared(0x3412, 0xcdab), (frame) => word(frame, 40) === 0xabcd],
  ['bytes that no rule looks at', compared(50_000, 33_434), (frame) => word(frame, 38) === 33_434],
  ['a range, after a subtraction', compared(50_000 - 33_434, 31), (frame) => word(frame, 38) === 33_465],
  ['the length less a header', compared(86, 1007), ({ length }) => length === 1021],
  ['a variable on the left', compared(0xabcd, 0x1234, 'variable'), (frame) => word(frame, 40) === 0xabcd],
  [
    'memory',
    { ...compared(0, 0, 'memory'), left: Uint8Array.of(60, 61, 62), right: Uint8Array.of(9, 8, 7) },
    (frame) => frame.subarray(60, 63).join() === '9,8,7',
  ],
])('a comparison of %s leads to the frame that meets it', (_, comparison, meets) => {
  const frame = new HintedFrame(SPEC, buildFrame(SPEC), 1500);
  const hints = new Hints().choose([comparison], 0, (hint) => frame.fits(hint));
  expect(
    hints
      .flatMap((hint) => frame.variants(new Random(1), hint))
      .map(buildFrame)
      .some(meets),
  ).toBe(true);
});

it.each([
  ['nears its limit', (round) => compared(round, 1024), 1026],
  ['runs out', (round) => compared(300 - 2 * round, 0), 152],
  ['may wrap around', (round) => compared(round, 0), 260],
  ['stands still', () => compared(7, 1024), undefined],
  ['jumps about', (round) => compared(round * round, 1024), undefined],
])('an operand that %s gets the rounds that it needs', (_, of, rounds) => {
  expect(
    new Counters().roundsWanted(
      [2, 3, 4].map((round) => [of(round)]),
      4,
    ),
  ).toBe(rounds);
});
