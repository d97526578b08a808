import fc from 'fast-check';
import { FIELDS } from '../../src/ndis/fields.js';

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const ulong = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const id = fc.integer({ min: 1, max: 2 ** 32 - 1 });
const zero = fc.constant(0);
const request = (kind, members = {}) => fc.record({ kind: fc.constant(kind), ...members }, { noNullPrototype: true });

const fieldTest = fc
  .tuple(fc.constantFrom(...FIELDS), fc.constantFrom('equal', 'mask', 'notEqual'))
  .chain(([field, operator]) => {
    const value = fc.integer({ min: 0, max: 256 ** field.width - 1 });
    return fc.record({
      field: fc.constant(field),
      operator: fc.constant(operator),
      value,
      result: operator === 'mask' ? value : zero,
      untaggedOrZero: fc.boolean(),
    });
  });

/** Every kind of request that NDIS sends in a mode, with every member that reaches the driver. */
export function requestsIn(mode) {
  const old = mode.ndis === '6.20';
  const filter = fc.record({
    id,
    place: mode.interface === 'coalescing' ? zero : ulong,
    tests: fc.array(fieldTest, { minLength: 1, maxLength: 6 }),
    delay: old ? zero : ulong,
    gre: old ? fc.constant(false) : fc.boolean(),
  });
  const own = {
    vmq: [
      request('allocateQueue', { id, perQueueIndication: fc.boolean() }),
      request('completeAllocation', { ids: fc.uniqueArray(id, { minLength: 1 }) }),
      request('queueParameters', {
        id,
        perQueueIndication: fc.boolean(),
        processor: optional(fc.nat(31)),
        buffers: optional(ulong),
        name: optional(fc.string({ unit: 'binary', maxLength: 128, size: 'max' })),
      }),
      request('freeQueue', { id }),
      ...(old ? [] : [request('enableNvgre', { instead: fc.constantFrom(undefined, 'off', 'unchanged') })]),
    ],
    sriov: [
      request('createSwitch', { numVfs: ulong }),
      request('deleteSwitch'),
      ...['createVPort', 'activateVPort', 'deleteVPort'].map((kind) => request(kind, { id })),
      request('vportParameters', {
        id,
        activated: fc.boolean(),
        processor: optional(fc.nat(31)),
        name: optional(fc.string()),
      }),
      request('moveFilter', { id, place: ulong, to: ulong }),
    ],
    coalescing: [request('power', { state: fc.constantFrom('D0', 'D1', 'D2', 'D3') }), request('matchCount')],
  };
  return fc.oneof(
    { arbitrary: request('setFilter', { filter }), weight: 5 },
    request('clearFilter', { id, place: mode.interface === 'vmq' ? ulong : zero }),
    request('setPacketFilter', { bits: fc.subarray([1, 2, 4, 8, 32]).map((bits) => bits.reduce((a, b) => a + b, 0)) }),
    request('setMulticastList', { addresses: fc.uniqueArray(fc.integer({ min: 0, max: 2 ** 48 - 1 })) }),
    ...own[mode.interface],
  );
}
