// For each deep fault, steps that show it. Without them a fuzzer could be measured on a fault that nothing reaches.
import { faultNamed } from '../../tools/faults/catalogue.js';
import { UNSEEN_STEPS } from './unseen-witnesses.js';
import { VARIED_STEPS } from './varied-witnesses.js';
import { flagged, fullTable, onVlan, receive, running, witnessVector, type Witnesses } from './witness-parts.js';

const STEPS: Witnesses = {
  ...UNSEEN_STEPS,
  ...VARIED_STEPS,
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
  'one-frame-length': ['vmq', [receive({ length: 1021 })]],
  'payload-magic-memcmp': ['vmq', [...running(1, [flagged]), receive({ payload: `${'00'.repeat(42)}63825363` })]],
  'source-magic-bytewise': ['vmq', [...running(1, [flagged]), receive({ source: '00:15:5d:a7:00:01' })]],
};

export const witnessOf = (name: string) => witnessVector(faultNamed(name), STEPS);
