import fc from 'fast-check';

const bits = (count) => fc.integer({ min: 0, max: 2 ** count - 1 });
const some = (members) => fc.record(members, { requiredKeys: [] });
const fragmentOffset = fc.oneof(
  fc.constant(0),
  bits(13).map((units) => 8 * units),
);

const ip = fc.oneof(
  fc.record({
    ipv4: some({
      source: bits(32),
      destination: bits(32),
      options: fc.uint8Array({ maxLength: 40, size: 'max' }),
      fragmentOffset,
      moreFragments: fc.boolean(),
    }),
  }),
  fc.record({
    ipv6: some({
      extensions: fc.subarray(['hopByHop', 'routing', 'destination', 'fragment']),
      fragmentOffset,
    }),
  }),
);

const transport = fc.oneof(
  fc.constant({}),
  fc.record({ udp: some({ sourcePort: bits(16), destinationPort: bits(16) }) }),
  fc.record({ nvgre: fc.record({ vsid: bits(24), inner: some({ destination: bits(48), ipv4: fc.constant({}) }) }) }),
);

const merged = (...parts) => fc.tuple(...parts).map((values) => Object.assign({}, ...values));

/** Descriptions of whole, well-formed frames. */
export const frameSpecs = merged(
  some({
    destination: fc.oneof(bits(48), fc.constant(2 ** 48 - 1)),
    source: bits(48),
    tags: fc.array(some({ id: bits(12), priority: bits(3), dei: fc.boolean() }), { maxLength: 2 }),
    snap: fc.boolean(),
    payload: fc.uint8Array({ maxLength: 30 }),
    length: fc.nat(1500),
  }),
  fc.oneof(fc.constant({}), fc.record({ arp: some({ operation: bits(16), spa: bits(32), tpa: bits(32) }) }), {
    arbitrary: merged(ip, transport),
    weight: 4,
  }),
);
