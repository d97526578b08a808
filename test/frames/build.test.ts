import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { checksum, withoutTag } from '../../src/frames/ethernet.js';
import { frameSpecs } from './arbitrary-frames.js';

const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
const bytesOf = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

const ADDRESSES = '020000000002 020000000001';
const IPV6_ADDRESSES = '20010db8000000000000000000000001 20010db8000000000000000000000002';

test.each([
  ['the defaults', {}, `${ADDRESSES} 88b5`],
  [
    'two tags',
    { tags: [{ id: 0x123, priority: 5, dei: true, tpid: 0x88a8 }, { id: 7 }], etherType: 0x8137 },
    `${ADDRESSES} 88a8 b123 8100 0007 8137`,
  ],
  ['802.3 with SNAP', { snap: true, payload: Uint8Array.of(1, 2) }, `${ADDRESSES} 000a aaaa03 000000 88b5 0102`],
  [
    'ARP',
    { destination: 0xffffffffffff, arp: { operation: 2, spa: 0x0a000001, tpa: 0xc0000207 } },
    'ffffffffffff 020000000001 0806 0001 0800 06 04 0002 020000000001 0a000001 000000000000 c0000207',
  ],
  [
    'UDP in IPv4',
    { ipv4: {}, udp: { destinationPort: 5353 } },
    `${ADDRESSES} 0800 4500 001c 0001 0000 4011 f6cc c0000201 c0000202 c000 14e9 0008 a6f0`,
  ],
  [
    'an IPv4 fragment with padded options',
    { ipv4: { protocol: 6, options: Uint8Array.of(1), fragmentOffset: 1480, moreFragments: true } },
    `${ADDRESSES} 0800 4600 0018 0001 20b9 4006 d422 c0000201 c0000202 01000000`,
  ],
  [
    'UDP behind an IPv6 extension header',
    { ipv6: { extensions: ['hopByHop'] }, udp: { destinationPort: 547 } },
    `${ADDRESSES} 86dd 60000000 0010 00 40 ${IPV6_ADDRESSES} 11 00 0104 00000000 c000 0223 0008 e245`,
  ],
  [
    'NVGRE',
    { ipv4: {}, nvgre: { vsid: 0x123456, inner: { destination: 0x02000000000a } } },
    `${ADDRESSES} 0800 4500 002a 0001 0000 402f f6a0 c0000201 c0000202 2000 6558 123456 00 02000000000a 020000000001 88b5`,
  ],
])('builds %s, padded to 60 bytes', (_, spec, expected) => {
  expect(hexOf(buildFrame(spec))).toBe(hexOf(bytesOf(expected)).padEnd(120, '0'));
});

test('"length" grows a frame, "cut" shortens it, and 65535 bytes is the limit', () => {
  expect(buildFrame({ length: 65535 })).toHaveLength(65535);
  expect(hexOf(buildFrame({ ipv4: {}, cut: 15 }))).toBe(hexOf(bytesOf(`${ADDRESSES} 0800 45`)));
  expect(() => buildFrame({ payload: new Uint8Array(65522) })).toThrow('the frame has 65536 bytes');
});

test.each([
  ['the example of RFC 1071', '0001 f203 f4f5 f6f7', 0xffff - 0xddf2],
  ['an odd length', '0001 f2', 0xffff - 0xf201],
  ['a carry that carries again', 'ffff ffff 0001', 0xfffe],
])('the checksum of %s', (_, text, expected) => {
  expect(checksum(bytesOf(text), 0, bytesOf(text).length)).toBe(expected);
});

// 2^16 is 1 modulo 65535, so a range with a right checksum, read as one number, is a multiple of 65535.
function remainder(...parts) {
  const text = parts.map(hexOf).join('');
  return BigInt(`0x${text}${text.length % 4 === 0 ? '' : '00'}`) % 0xffffn;
}

test('IPv4 and UDP checksums and lengths are right in every frame', () => {
  const datagrams = frameSpecs.filter((spec) => spec.udp).map((spec) => ({ ...spec, tags: [], snap: false }));
  const property = fc.property(datagrams, (spec) => {
    const packet = Buffer.from(buildFrame(spec)).subarray(14);
    const extensions = new Set([...(spec.ipv6?.extensions ?? []), ...(spec.ipv6?.fragmentOffset ? ['fragment'] : [])]);
    const start = spec.ipv4 ? 4 * (packet[0] & 15) : 40 + 8 * extensions.size;
    const udp = packet.subarray(start, spec.ipv4 ? packet.readUInt16BE(2) : 40 + packet.readUInt16BE(4));
    const addresses = spec.ipv4 ? packet.subarray(12, 20) : packet.subarray(8, 40);
    expect(spec.ipv4 ? remainder(packet.subarray(0, start)) : 0n).toBe(0n);
    expect(udp.readUInt16BE(4)).toBe(udp.length);
    expect(udp.readUInt16BE(6)).not.toBe(0);
    expect(remainder(addresses, [0, 17], udp.subarray(4, 6), udp)).toBe(0n);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a TCP checksum covers the bytes that are overwritten, and the frame grows to hold them', () => {
  const overwrite = [
    [30, Uint8Array.of(10)],
    [70, Uint8Array.of(1, 2, 3)],
  ];
  const packet = Buffer.from(buildFrame({ ipv4: {}, tcp: { flags: 2 }, overwrite })).subarray(14);
  expect([packet.length, packet[9], packet[16], packet[33], packet.at(-1)]).toEqual([59, 6, 10, 2, 3]);
  expect(remainder(packet.subarray(0, 20))).toBe(0n);
  expect(remainder(packet.subarray(12, 20), [0, 6, 0, 39], packet.subarray(20))).toBe(0n);
});

test('a frame does not depend on the one built before it', () => {
  const property = fc.property(frameSpecs, (spec) => {
    const after = (byte) => (buildFrame({ payload: new Uint8Array(2000).fill(byte) }), hexOf(buildFrame(spec)));
    expect(after(0xff)).toBe(after(0));
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('removing a tag leaves an inner one', () => {
  expect(withoutTag(bytesOf(`${ADDRESSES} 8100 0001 8100 0002 0800`))).toEqual(bytesOf(`${ADDRESSES} 8100 0002 0800`));
});
