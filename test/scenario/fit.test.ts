import { expect, test } from 'vitest';
import { FIELD } from '../../src/ndis/fields.js';
import { outOfRange, unmetNeed, withIdsInRange } from '../../src/scenario/fit.js';
import { compileStep } from '../../src/vectors/compile.js';

const SMALL = {
  mode: { ndis: '6.30', interface: 'vmq' },
  enabled: true,
  fields: [FIELD['mac.destination']],
  operators: ['equal'],
  nvgre: 0,
  packetFilters: ~0,
  filters: 2,
  placesAtMost: 2,
};
const OLD = { mode: { ndis: '6.20', interface: 'vmq' } };
const MAC = { field: 'mac.destination', equal: 'adapter' };
const compiled = (steps) => steps.map((json) => compileStep(json, 1));
const filterOf = (one, more = {}) => ({ setFilter: { id: 1, fields: [one], ...more } });
const nvgre = (inner) => [{ enableNvgre: true }, { receive: { ipv4: {}, nvgre: { inner } }, expect: { queue: 0 } }];

test.each([
  [undefined, {}, [filterOf(MAC)]],
  ['the driver does not advertise mac.vlanId', {}, [filterOf({ field: 'mac.vlanId', equal: 1 })]],
  ['the driver does not advertise the NotEqual test', {}, [filterOf({ field: MAC.field, notEqual: 'adapter' })]],
  ['arp.operation needs NDIS 6.30', OLD, [filterOf({ field: 'arp.operation', equal: 1 })]],
  ['the driver does not advertise NVGRE for VMQ', {}, nvgre({ ipv4: {} })],
  [undefined, { nvgre: 3 }, nvgre({ ipv4: {} })],
  ['the driver does not advertise NVGRE with inner IPv6', { nvgre: 3 }, nvgre({ ipv6: {} })],
  ["the driver's capabilities do not enable vmq filters", { enabled: false }, [{ receive: {} }]],
  [
    'the driver does not advertise the packet type allMulticast',
    { packetFilters: ~4 },
    [{ setPacketFilter: ['directed', 'allMulticast'] }],
  ],
  [undefined, { enabled: false }, [{ query: 'capabilities' }]],
])('the reason to skip is %s with %j', (reason, capabilities, steps) => {
  expect(unmetNeed(compiled(steps), { ...SMALL, ...capabilities })).toBe(reason);
});

test('an id above the advertised range gives way to an unused one, wherever it stands', () => {
  const steps = (queue, id) => [
    { allocateQueue: queue },
    { allocateQueue: 1 },
    filterOf(MAC, { id, queue }),
    { completeAllocation: [1, queue] },
    { receive: {}, expect: { anyOf: [{ queue }, { queue: 0 }, 'dropped'] } },
    { clearFilter: id },
    { clearFilter: 99, malformed: 'unknownId' },
    { freeQueue: queue },
  ];
  expect(withIdsInRange(compiled(steps(40, 70)), SMALL)).toEqual(compiled(steps(2, 1)));
});

test('once the range is used up, the id is a reason to skip', () => {
  const steps = withIdsInRange(compiled([7, 8, 9].map((id) => ({ allocateQueue: id }))), SMALL);
  expect(steps.map(({ action }) => [action.id, outOfRange(action, SMALL)])).toEqual([
    [1, undefined],
    [2, undefined],
    [9, 'it needs more queues than the 2 that the driver advertises'],
  ]);
});

test('so is a multicast list that is longer than advertised', () => {
  const [{ action }] = compiled([{ setMulticastList: ['01:00:5e:00:00:01', '01:00:5e:00:00:02'] }]);
  expect([2, 1].map((multicastListSize) => outOfRange(action, { ...SMALL, multicastListSize }))).toEqual([
    undefined,
    'it needs more multicast addresses than the 1 that the driver advertises',
  ]);
});
