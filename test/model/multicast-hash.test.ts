import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MulticastHash } from '../../src/model/multicast-hash.js';

const group = (low) => 0x0100_5e00_0000 + low;

function crcBucket(address) {
  let crc = ~0;
  for (const byte of Buffer.from(address.toString(16).padStart(12, '0'), 'hex'))
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (((crc >>> 31) ^ (byte >> bit)) & 1 ? 0x04c11db7 : 0);
  return crc >>> 26;
}

const HASHES = {
  'the top of a CRC': crcBucket,
  'twelve bits of the last two bytes': (address) => (address % 0x10000) & 0xf0ff,
  'six bits of the last byte': (address) => address % 64,
};

it.each(Object.entries(HASHES))('explains every frame that %s lets through', (_, bucket) => {
  const address = fc.oneof(fc.nat(300), fc.nat(0xffffff)).map(group);
  const round = fc.tuple(fc.uniqueArray(address, { maxLength: 4 }), fc.array(address, { size: 'medium' }));
  let collisions = 0;
  fc.assert(
    fc.property(fc.array(round), (rounds) => {
      const hash = new MulticastHash();
      const earlier = rounds.flatMap(([list]) => list);
      for (const [list, frames] of rounds) {
        hash.setList(list);
        for (const each of [...frames, ...earlier].filter((other) => !list.includes(other))) {
          const passes = list.some((listed) => bucket(listed) === bucket(each));
          if (passes && !hash.mayPass(each)) return false;
          collisions += Number(passes);
          hash.observe(each, passes);
        }
      }
      return true;
    }),
    { seed: 1, numRuns: 200 },
  );
  expect(collisions).toBeGreaterThan(10);
});

it('holds an address that was dropped against any list with nothing new in it', () => {
  const hash = new MulticastHash();
  hash.setList([group(1), group(2)]);
  hash.observe(group(9), false);
  const passesUnder = (...lows) => (hash.setList(lows.map(group)), hash.mayPass(group(9)));
  expect([passesUnder(2, 1), passesUnder(1), passesUnder(1, 3), passesUnder()]).toEqual([false, false, true, false]);
});

it('takes five far addresses in a row for chance, and not a sixth', () => {
  const hash = new MulticastHash();
  hash.setList([group(0)]);
  const passes = (address) => [hash.mayPass(address), hash.observe(address, true)][0];
  expect([1, 2, 3, 4, 5, 6, 7].map((low) => passes(group(low)))).not.toContain(false);
  expect([1, 2, 3, 4, 5, 5, 6].map((low) => passes(group(0x101 * low))).indexOf(false)).toBe(6);
});
