import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BadRequest, decodeRequest } from '../../src/ndis/decode.js';
import { encodeRequest } from '../../src/ndis/encode.js';
import { FIELD, FIELDS } from '../../src/ndis/fields.js';
import { equalTest } from '../../src/ndis/filter.js';
import { REQUEST_FORMS } from '../../src/ndis/requests.js';
import { MODES } from '../../src/ndis/versions.js';
import { requestsIn } from './arbitrary-requests.js';

const VMQ_620 = { ndis: '6.20', interface: 'vmq' };
const VMQ_630 = { ndis: '6.30', interface: 'vmq' };
const SRIOV = { ndis: '6.30', interface: 'sriov' };
const COALESCING = { ndis: '6.30', interface: 'coalescing' };

const hex = (...parts) => parts.join('').replaceAll(' ', '');
const union = (bytes = '') => bytes.padEnd(32, '0');
const zeros = (count) => '00'.repeat(count);
const counted = (length, text) => `${length}${Buffer.from(text, 'utf16le').toString('hex')}`.padEnd(2 * 516, '0');
const setFilter = (tests, more = {}) => ({
  kind: 'setFilter',
  filter: { id: 7, place: 3, tests, delay: 0, gre: false, ...more },
});

const MAC = equalTest(FIELD['mac.destination'], 0x02000000000a);
const VLAN = equalTest(FIELD['mac.vlanId'], 0x123);
// Header, Flags, FrameHeader, ReceiveFilterTest, HeaderField, padding, FieldValue, ResultValue
const macBytes = (revision, flags = '00') =>
  hex(`80${revision}3800 ${flags}000000 01000000 01000000 01000000 00000000`, union('02000000000a'), union());
const vlanBytes = (revision, id = '0123') =>
  hex(`80${revision}3800 00000000 01000000 01000000 04000000 00000000`, union(id), union());
// Flags to QueueGroupId, padding, ProcessorAffinity, three ULONGs, VmName, QueueName
const QUEUE_BODY = hex(
  '01000000 01000000 05000000 00000000 00000000',
  union('01'),
  '40000000 00000000 00000000',
  counted('0800', 'VM 5'),
  counted('0e00', 'Queue 5'),
);

describe('golden bytes', () => {
  const allocate = { kind: 'allocateQueue', id: 5, perQueueIndication: true };
  const port = { field: FIELD['udp.destinationPort'], operator: 'mask', value: 0xfff0, result: 0x14e0 };
  const target = { field: FIELD['arp.tpa'], operator: 'notEqual', value: 0xc0000207, result: 0 };

  test.each([
    {
      name: 'a revision 1 filter',
      mode: VMQ_620,
      request: setFilter([MAC, VLAN]),
      form: [12, 0x00010227],
      bytes: hex(
        '80012400 00000000 01000000 03000000 07000000 28000000 02000000 38000000 00000000 00000000',
        macBytes('01'),
        vlanBytes('01'),
      ),
    },
    {
      name: 'a revision 2 filter',
      mode: VMQ_630,
      request: setFilter([MAC, VLAN]),
      form: [12, 0x00010227],
      bytes: hex(
        '80022c00 00000000 01000000 03000000 07000000 30000000 02000000 38000000 00000000 00000000 00000000 00000000',
        macBytes('02'),
        vlanBytes('02'),
      ),
    },
    {
      name: 'a GRE filter with the flag on a VPort',
      mode: SRIOV,
      request: setFilter([{ ...MAC, untaggedOrZero: true }], { gre: true }),
      form: [12, 0x00010227],
      bytes: hex(
        '80022c00 02000000 01000000 00000000 07000000 30000000 01000000 38000000 00000000 00000000 03000000 00000000',
        macBytes('02', '01'),
      ),
    },
    {
      name: 'a coalescing filter with MaskEqual and NotEqual',
      mode: COALESCING,
      request: setFilter([port, target], { place: 0, delay: 300 }),
      form: [12, 0x00010227],
      bytes: hex(
        '80022c00 00000000 02000000 00000000 07000000 30000000 02000000 38000000 00000000 2c010000 00000000 00000000',
        `80023800 00000000 05000000 02000000 01000000 00000000 ${union('fff0')} ${union('14e0')}`,
        `80023800 00000000 02000000 03000000 03000000 00000000 ${union('c0000207')} ${union()}`,
      ),
    },
    {
      name: 'a revision 1 queue',
      mode: VMQ_620,
      request: allocate,
      form: [12, 0x00010223],
      bytes: hex('80013c04', QUEUE_BODY, zeros(12)),
    },
    {
      name: 'a revision 2 queue',
      mode: VMQ_630,
      request: allocate,
      form: [12, 0x00010223],
      bytes: hex('80024404', QUEUE_BODY, zeros(12)),
    },
    ...[VMQ_620, VMQ_630].flatMap((mode) => [
      {
        name: `completing two queues at ${mode.ndis}`,
        mode,
        request: { kind: 'completeAllocation', ids: [5, 258] },
        form: [12, 0x0001022b],
        bytes: hex(
          '80011400 00000000 14000000 02000000 10000000',
          '80011000 00000000 05000000 00000000',
          '80011000 00000000 02010000 00000000',
        ),
      },
      {
        name: `clearing a filter at ${mode.ndis}`,
        mode,
        request: { kind: 'clearFilter', id: 7, place: 3 },
        form: [1, 0x00010228],
        bytes: hex('80011000 00000000 03000000 07000000'),
      },
      {
        name: `freeing a queue at ${mode.ndis}`,
        mode,
        request: { kind: 'freeQueue', id: 5 },
        form: [1, 0x00010224],
        bytes: hex('80010c00 00000000 05000000'),
      },
    ]),
    {
      name: 'moving a filter',
      mode: SRIOV,
      request: { kind: 'moveFilter', id: 7, place: 3, to: 4 },
      form: [1, 0x00010230],
      bytes: hex('80011800 07000000 00000000 03000000 00000000 04000000'),
    },
    ...[
      [undefined, '0101'],
      ['off', '0200'],
      ['unchanged', '0000'],
    ].map(([instead, setting]) => ({
      name: `the NVGRE offload ${instead ?? 'on'}`,
      mode: VMQ_630,
      request: { kind: 'enableNvgre', instead },
      form: [1, 0xfc01020c],
      bytes: hex('80031a00', zeros(20), setting, zeros(2)),
    })),
    {
      name: 'renaming a deactivated VPort and changing its processor',
      mode: SRIOV,
      request: { kind: 'vportParameters', id: 3, name: 'x', processor: 2, activated: false },
      form: [1, 0x00010242],
      bytes: hex(
        '80013c02 00001200 00000000 03000000',
        counted('0200', 'x'),
        'ffff0000 01000000 01000000 02000000 00000000',
        union('04'),
        zeros(8),
      ),
    },
    {
      name: 'completing a queue over junk',
      mode: VMQ_630,
      request: { kind: 'completeAllocation', ids: [5], junk: true },
      form: [12, 0x0001022b],
      bytes: hex('80011400 00000000 14000000 01000000 10000000', '80011000 00000000 05000000 a5a5a5a5'),
    },
  ])('$name', ({ mode, request, form, bytes }) => {
    const { type, oid, buffer } = encodeRequest(request, mode);
    expect([type, oid]).toEqual(form);
    expect(buffer.toString('hex')).toBe(bytes);
  });

  test('host order swaps the VLAN id and nothing else', () => {
    const { buffer } = encodeRequest(setFilter([MAC, VLAN, port]), VMQ_630, 'host');
    expect(buffer.toString('hex', 48, 160)).toBe(macBytes('02') + vlanBytes('02', '2301'));
    expect(buffer.toString('hex', 184, 186)).toBe('fff0');
  });

  test('an unusual layout has junk wherever a driver must not look', () => {
    const { buffer } = encodeRequest(setFilter([VLAN], { arrayOffset: 56, elementSize: 64, junk: true }), VMQ_630);
    expect(buffer.toString('hex', 20, 32)).toBe(hex('38000000 01000000 40000000'));
    expect(buffer.toString('hex', 48)).toBe(hex('a5'.repeat(8), vlanBytes('02').slice(0, 52), 'a5'.repeat(38)));
  });

  test('damage changes the named members and the length only', () => {
    const malformed = { length: 60, set: { 'Header.Revision': 9, 'element.FrameHeader': 0x63 } };
    const expected = encodeRequest(setFilter([MAC]), VMQ_630).buffer.subarray(0, 60);
    [expected[1], expected[56]] = [9, 0x63];
    expect(encodeRequest(setFilter([MAC]), VMQ_630, 'network', malformed).buffer).toEqual(expected);
  });
});

test('every field has the header and field numbers of its NDIS enumerations', () => {
  expect(FIELDS.map(({ name, frameHeader, headerField }) => `${frameHeader}.${headerField} ${name}`)).toEqual([
    '1.1 mac.destination',
    '1.2 mac.source',
    '1.3 mac.protocol',
    '1.4 mac.vlanId',
    '1.5 mac.priority',
    '1.6 mac.packetType',
    '2.1 arp.operation',
    '2.2 arp.spa',
    '2.3 arp.tpa',
    '3.1 ipv4.protocol',
    '4.1 ipv6.protocol',
    '5.1 udp.destinationPort',
  ]);
});

function refusal(request, mode) {
  try {
    decodeRequest(request, mode);
    return undefined;
  } catch (error) {
    if (!(error instanceof BadRequest)) throw error;
    return [error.message, error.bytesNeeded];
  }
}

test.each([
  [{ length: 43 }, 'INVALID_LENGTH', 44],
  [{ length: 103 }, 'INVALID_LENGTH', 104],
  [{ set: { FieldParametersArrayNumElements: 0xffffffff } }, 'INVALID_LENGTH', 0xffffffff],
  [{ set: { 'Header.Type': 0x81 } }, 'INVALID_PARAMETER', 0],
  [{ set: { FieldParametersArrayElementSize: 55 } }, 'INVALID_PARAMETER', 0],
  [{ set: { 'element.HeaderField': 7 } }, 'INVALID_PARAMETER', 0],
])('a filter damaged by %j is refused with %s', (malformed, status, needed) => {
  const request = encodeRequest(setFilter([MAC]), VMQ_630, 'network', malformed);
  expect(refusal(request, VMQ_630)).toEqual([`NDIS_STATUS_${status}`, needed]);
});

describe.each(MODES.filter((mode) => mode.interface !== 'basic'))('$interface at $ndis', (mode) => {
  test('decoding undoes encoding, however the tests are laid out', () => {
    const eights = (min) =>
      fc.option(
        fc.integer({ min, max: 20 }).map((n) => 8 * n),
        { nil: undefined },
      );
    const layouts = fc.record({ arrayOffset: eights(6), elementSize: eights(7), junk: fc.boolean() });
    const property = fc.property(requestsIn(mode), layouts, (request, layout) => {
      const sent = request.filter ? { ...request, filter: { ...request.filter, ...layout } } : request;
      expect(decodeRequest(encodeRequest(sent, mode), mode)).toEqual(request);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('arbitrary and damaged bytes give a request or BadRequest', () => {
    const edits = fc.array(fc.tuple(fc.nat(110), fc.nat(255)), { maxLength: 4 });
    const damaged = fc.tuple(requestsIn(mode), edits, fc.nat(1200)).map(([request, changes, length]) => {
      const { buffer, ...rest } = encodeRequest(request, mode);
      for (const [at, byte] of changes) buffer[at] = byte;
      return { ...rest, buffer: buffer.subarray(0, length) };
    });
    const arbitrary = fc
      .tuple(fc.constantFrom(...Object.values(REQUEST_FORMS)), fc.uint8Array({ maxLength: 120, size: 'max' }))
      .map(([{ oid, type }, bytes]) => ({ oid, type, buffer: Buffer.from(bytes) }));
    const property = fc.property(fc.oneof(damaged, arbitrary), (request) => {
      expect(() => refusal(request, mode)).not.toThrow();
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});
