// For each deep fault, steps that show it. Without them a fuzzer could be measured on a fault that nothing reaches.
import { parseVectors } from '../../src/vectors/load.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { UNSEEN_STEPS } from './unseen-witnesses.js';

const ADDRESS = '02:00:00:00:00:0a';
const flagged = { field: 'mac.destination', equal: ADDRESS, untaggedOrZero: true };
const onVlan = (id: number) => [
  { field: 'mac.destination', equal: ADDRESS },
  { field: 'mac.vlanId', equal: id },
];
const running = (queue: number, fields: object[]) => [
  { allocateQueue: queue },
  { setFilter: { id: 1, queue, fields } },
  { completeAllocation: [queue] },
];
const receive = (frame: object = {}) => ({ receive: { destination: ADDRESS, ...frame } });
const fullTable = [{ fill: 'queues' }, { fill: 'filters' }];

const STEPS: Record<string, [string, object[]]> = {
  ...UNSEEN_STEPS,
  'last-slot': ['vmq', [...fullTable, { probeFilled: true }]],
  'reused-slot': [
    'vmq',
    [
      ...running(1, [flagged]),
      { clearFilter: 1 },
      { setFilter: { id: 2, queue: 1, fields: onVlan(5) } },
      receive({ vlan: { id: 5 } }),
    ],
  ],
  'one-vlan-id': ['vmq', [...running(1, onVlan(1371)), receive({ vlan: { id: 1371 } })]],
  'one-udp-port': [
    'vmq',
    [
      ...running(1, [flagged, { field: 'udp.destinationPort', equal: 28417 }]),
      receive({ ipv4: {}, udp: { destinationPort: 28417 } }),
    ],
  ],
  'mac-hash-collision': ['vmq', [...running(1, [flagged]), receive({ destination: '02:00:00:00:62:f2' })]],
  'last-queue': ['vmq', [...running(8, [flagged]), receive()]],
  'second-move': [
    'sriov',
    [
      { createSwitch: true },
      { createVPort: 1 },
      { setFilter: { id: 1, vport: 1, fields: [flagged] } },
      { activateVPort: 1 },
      { moveFilter: { id: 1, to: 0 } },
      { moveFilter: { id: 1, to: 1 } },
      receive(),
    ],
  ],
  'reset-with-full-table': ['vmq', [...fullTable, { reset: true }, { probeFilled: true }]],
  'one-arp-address': [
    'vmq',
    [...running(1, [flagged, { field: 'arp.tpa', equal: '10.83.197.41' }]), receive({ arp: { tpa: '10.83.197.41' } })],
  ],
  'count-wraps': [
    'coalescing',
    [
      { setFilter: { id: 1, maxCoalescingDelay: 10, fields: [flagged] } },
      ...Array.from({ length: 256 }, () => [receive(), { advance: 10 }]).flat(),
      { query: 'matchCount' },
    ],
  ],
};

export function witnessOf(id: string) {
  const [name, steps] = STEPS[id];
  const vector = { id, ndis: ['6.30'], interface: name, rules: [faultNamed(id).rule], steps };
  return parseVectors(JSON.stringify({ format: 1, vectors: [vector] }), `${id}.json`)[0];
}
