// Filters and frames as a first attempt with fast-check would have them: records, drawn independently of each other.
import fc from 'fast-check';
import type { FrameSpec } from '#dist/frames/build.js';
import { FIELDS } from '#dist/ndis/fields.js';
import { OPERATOR_NAMES, type FieldTest } from '#dist/ndis/filter.js';

const mac = fc.uint8Array({ minLength: 6, maxLength: 6 });
const optional = <T>(arbitrary: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.option(arbitrary, { nil: undefined, freq: 2 });

export const FRAME_RECORD = fc.record({
  destination: mac,
  source: mac,
  vlan: optional(fc.record({ id: fc.nat(4095), priority: fc.nat(7) })),
  header: fc.constantFrom('arp', 'ipv4', 'ipv6'),
  protocol: fc.oneof(fc.constant(17), fc.nat(255)),
  port: fc.nat(65535),
  address: fc.nat(2 ** 32 - 1),
});

type FrameRecord = typeof FRAME_RECORD extends fc.Arbitrary<infer T> ? T : never;

export function specOf({ destination, source, vlan, header, protocol, port, address }: FrameRecord): FrameSpec {
  const number = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);
  const upper =
    header === 'arp'
      ? { arp: { spa: address, tpa: address } }
      : { [header]: { protocol }, udp: { destinationPort: port } };
  return { destination: number(destination), source: number(source), tags: vlan && [vlan], ...upper };
}

const TEST: fc.Arbitrary<FieldTest> = fc.constantFrom(...FIELDS).chain((field) => {
  const value = fc.nat(2 ** field.bits - 1);
  const untaggedOrZero = field.name.startsWith('mac.') ? fc.boolean() : fc.constant(false);
  return fc.record({
    field: fc.constant(field),
    operator: fc.constantFrom(...OPERATOR_NAMES),
    value,
    result: value,
    untaggedOrZero,
  });
});

export const SCENARIO_RECORD = fc.record({
  mode: fc.nat(3),
  filters: fc.array(
    fc.record({ place: fc.nat(2), delay: fc.nat(100), tests: fc.array(TEST, { minLength: 1, maxLength: 3 }) }),
    { minLength: 1 },
  ),
  frames: fc.array(FRAME_RECORD, { minLength: 1, maxLength: 100, size: 'max' }),
});
