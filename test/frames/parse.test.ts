import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { describeFrame } from '../../src/frames/describe.js';
import { ABSENT, exceedsMtu, parseFrame } from '../../src/frames/parse.js';
import { FIELDS } from '../../src/ndis/fields.js';
import { frameSpecs } from './arbitrary-frames.js';

const valuesOf = (frame) =>
  Object.fromEntries(FIELDS.map((field) => [field.name, frame.get(field)]).filter(([, value]) => value !== ABSENT));
const namesIn = (mask) => FIELDS.filter(({ index }) => mask & (1 << index)).map(({ name }) => name);

/** The fields of a described frame, with the defaults of docs/vectors.md. */
function fieldsOf({ destination = 0x020000000002, source = 0x020000000001, tags = [], arp, ipv4, ipv6, udp, nvgre }) {
  const protocol = udp ? 17 : nvgre ? 47 : 253;
  const firstExtension = ipv6?.extensions?.[0] ?? (ipv6?.fragmentOffset ? 'fragment' : undefined);
  return {
    'mac.destination': destination,
    'mac.source': source,
    'mac.protocol': arp ? 0x0806 : ipv4 ? 0x0800 : ipv6 ? 0x86dd : 0x88b5,
    'mac.vlanId': tags[0] && (tags[0].id ?? 0),
    'mac.priority': tags[0] && (tags[0].priority ?? 0),
    'mac.packetType': destination === 2 ** 48 - 1 ? 3 : 1 + Number((BigInt(destination) >> 40n) & 1n),
    'arp.operation': arp && (arp.operation ?? 1),
    'arp.spa': arp && (arp.spa ?? 0xc0000201),
    'arp.tpa': arp && (arp.tpa ?? 0xc0000202),
    'ipv4.protocol': ipv4 && protocol,
    'ipv6.protocol': ipv6 && ({ hopByHop: 0, routing: 43, fragment: 44, destination: 60 }[firstExtension] ?? protocol),
    'udp.destinationPort': udp && !(ipv4 ?? ipv6).fragmentOffset ? (udp.destinationPort ?? 9) : undefined,
  };
}

test('parsing finds the fields that a frame was built from', () => {
  const property = fc.property(frameSpecs, (spec) => {
    const frame = parseFrame(buildFrame(spec));
    expect(valuesOf(frame)).toEqual(fieldsOf(spec));
    expect(frame.cut).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a cut frame never has a value that the whole one lacks', () => {
  const property = fc.property(frameSpecs, fc.nat(100), (spec, cut) => {
    const whole = buildFrame(spec);
    expect(valuesOf(parseFrame(whole))).toMatchObject(valuesOf(parseFrame(whole.subarray(0, cut))));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

const UDP = { ipv4: {}, udp: { destinationPort: 5353 } };
const ABOVE_MAC = FIELDS.map(({ name }) => name).filter((name) => !name.startsWith('mac.'));

test.each([
  ['plain UDP', UDP, [], []],
  ['one tag', { ...UDP, tags: [{ id: 5 }] }, [], []],
  ['EtherType 0x8137', { etherType: 0x8137 }, [], []],
  ['IPv4 options', { ...UDP, ipv4: { options: Uint8Array.of(1) } }, [], ['udp.destinationPort']],
  ['an IPv6 extension header', { ipv6: { extensions: ['routing'] }, udp: {} }, [], ['udp.destinationPort']],
  ['a second tag', { ...UDP, tags: [{ id: 5 }, { id: 6 }] }, ['mac.protocol'], ABOVE_MAC],
  ['SNAP', { ...UDP, snap: true }, ['mac.protocol'], ABOVE_MAC],
  ['an 0x88a8 tag', { tags: [{ tpid: 0x88a8 }] }, ['mac.protocol', 'mac.vlanId', 'mac.priority'], ABOVE_MAC],
])('%s leaves in doubt only what the open rules do', (_, spec, open, doubtful) => {
  const frame = parseFrame(buildFrame(spec));
  expect([namesIn(frame.open), namesIn(frame.doubtful), frame.odd]).toEqual([open, doubtful, false]);
});

test.each([
  [{ cut: 59 }, true],
  [{ length: 1514 }, false],
  [{ length: 1515 }, true],
  [{ length: 1518, tags: [{ id: 4094 }] }, false],
  [{ tags: [{ id: 4095 }] }, true],
  [{ tags: [{ id: 1, dei: true }] }, true],
  [{ source: 0x030000000001 }, true],
  [{ destination: 0x0180c200000f }, true],
  [{ destination: 0x0180c2000010 }, false],
  [{ etherType: 0x8808 }, true],
  [{ ipv6: { protocol: 50 } }, true],
  [{ ipv6: { protocol: 50 }, length: 62 }, false],
  [{ ipv6: { extensions: ['destination'] }, udp: {} }, false],
  [{ ipv6: { extensions: ['destination'] }, udp: {}, overwrite: [[57, Uint8Array.of(5)]] }, true],
  [{ ipv6: { extensions: ['routing'] }, udp: {}, overwrite: [[56, Uint8Array.of(2)]] }, true],
])('whether %j may be dropped as odd is %s', (spec, odd) => {
  const frame = parseFrame(buildFrame(spec));
  expect(frame.odd || exceedsMtu(frame, 1500)).toBe(odd);
});

test.each([
  [{ ...UDP, tags: [{ id: 100, priority: 3 }] }, 'VLAN 100 priority 3, IPv4 UDP port 5353'],
  [
    { source: 0x02000000000b, arp: { tpa: 0xc0000207 } },
    'from 02:00:00:00:00:0b, ARP operation 1 from 192.0.2.1 for 192.0.2.7',
  ],
  [{ ...UDP, ipv4: { fragmentOffset: 8 } }, 'IPv4 protocol 17 with no UDP header'],
  [{ ipv6: { extensions: ['routing'] }, udp: {} }, 'IPv6 with extension headers UDP port 9'],
  [{ ipv4: {}, nvgre: { inner: { destination: 0x02000000000a } } }, 'IPv4 NVGRE to 02:00:00:00:00:0a'],
  [{ tags: [{ id: 5, tpid: 0x88a8 }], length: 200 }, '0x88a8 tag 5 priority 0, EtherType 0x88b5, 200 bytes'],
  [{ cut: 13 }, 'cut at 13 bytes'],
])('describes frame %#', (spec, text) => {
  expect(describeFrame(buildFrame(spec))).toBe(`to 02:00:00:00:00:02, ${text}`);
});

test('any bytes give values within their fields, and a description', () => {
  // Random bytes alone seldom get past the EtherType.
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 17, 43, 44, 47, 51, 60, 0x45, 0x81, 0x88));
  const damaged = fc
    .tuple(frameSpecs, fc.array(fc.tuple(fc.nat(90), byte)), fc.nat(160))
    .map(([spec, edits, length]) => Object.assign(buildFrame(spec), Object.fromEntries(edits)).slice(0, length));
  const property = fc.property(fc.oneof(fc.uint8Array({ maxLength: 80, size: 'max' }), damaged), (bytes) => {
    const frame = parseFrame(bytes);
    const fits = (value, bits) => Number.isInteger(value) && value >= ABSENT && value < 2 ** bits;
    expect(FIELDS.filter((field) => !fits(frame.get(field), field.bits))).toEqual([]);
    expect(describeFrame(bytes)).toMatch(/^(?!.*(NaN|undefined|-1))./);
  });
  fc.assert(property, { seed: 3, numRuns: 4000 });
});
