import { ADDRESS, flagged, onVlan, receive, running, type Witnesses } from './witness-parts.js';

const GROUP = '01:00:5e:00:00:fb';
const hex = (byte: number) => byte.toString(16).padStart(2, '0');
const repeat = (times: number, ...steps: object[]) => ({ repeat: { times, steps } });
const numbered = (id: number) => `02:00:00:00:01:${hex(id)}`;
const notPort = (port: number) => ({ field: 'udp.destinationPort', notEqual: port });
const holding = (maxCoalescingDelay: number) => ({ setFilter: { id: 1, maxCoalescingDelay, fields: [flagged] } });
const onVPort = [
  { createSwitch: true },
  { createVPort: 1 },
  { setFilter: { id: 1, vport: 1, fields: [flagged] } },
  { activateVPort: 1 },
];

export const VARIED_STEPS: Witnesses = {
  'expedited-last-hop': [
    'basic',
    [receive({ etherType: '0x0800', payload: '45b8002e0000000001fdf517c0000201c0000202' })],
  ],
  'ecn-syn-not-steered': [
    'vmq',
    [...running(1, [flagged]), receive({ ipv4: { protocol: 6 }, payload: 'c0000050000000010000000050c2ffff00000000' })],
  ],
  'source-ports-not-counted': [
    'coalescing',
    [holding(10), receive({ ipv4: {}, udp: { sourcePort: 33440 } }), { query: 'matchCount' }],
  ],
  'tagged-tail-not-copied': ['vmq', [...running(1, onVlan(5)), receive({ vlan: { id: 5 }, length: 515 })]],
  'one-subnet-id': [
    'vmq',
    [
      { enableNvgre: true },
      { allocateQueue: 1 },
      { setFilter: { id: 1, queue: 1, gre: true, fields: [flagged] } },
      { completeAllocation: [1] },
      { receive: { ipv4: {}, nvgre: { vsid: 6041273, inner: { destination: ADDRESS, ipv4: {} } } } },
    ],
  ],
  'mask-of-25-bits': [
    'vmq',
    [
      ...running(1, [
        { field: 'mac.destination', mask: 'ff:ff:ff:80:00:00', result: '02:00:00:00:00:00', untaggedOrZero: true },
      ]),
      receive({ destination: '02:00:00:80:00:0a' }),
    ],
  ],
  'vlans-share-a-bucket': [
    'vmq',
    [...running(1, onVlan(5)), { setFilter: { id: 2, queue: 1, fields: onVlan(261) } }, receive({ vlan: { id: 5 } })],
  ],
  'second-exclusion-lost': [
    'vmq',
    [...running(1, [flagged, notPort(67), notPort(68)]), receive({ ipv4: {}, udp: { destinationPort: 68 } })],
  ],
  'one-delay-doubled': ['coalescing', [holding(173), receive(), { advance: 173 }]],
  'clear-crosses-banks': [
    'vmq',
    [
      ...running(1, [flagged]),
      ...Array.from({ length: 24 }, (_, index) => ({
        setFilter: { id: index + 2, queue: 1, fields: [{ ...flagged, equal: numbered(index + 2) }] },
      })),
      { clearFilter: 24 },
      receive({ destination: numbered(25) }),
    ],
  ],
  'reset-undoes-modified-move': [
    'sriov',
    [
      ...onVPort,
      { moveFilter: { id: 1, to: 0 } },
      { setFilter: { id: 1, vport: 0, fields: onVlan(5) } },
      { reset: true },
      receive({ vlan: { id: 5 } }),
    ],
  ],
  'early-parameters-then-sleep': [
    'vmq',
    [
      ...running(1, [flagged]).toSpliced(2, 0, { queueParameters: { id: 1, processor: 1 } }),
      { power: 'D3' },
      { power: 'D0' },
      receive(),
    ],
  ],
  'paused-move-to-vf': [
    'sriov',
    [
      ...onVPort,
      { allocateVf: 1 },
      { createVPort: { id: 2, vf: 1 } },
      { pause: true },
      { moveFilter: { id: 1, to: 2 } },
      { restart: true },
      receive(),
    ],
  ],
  'link-up-loses-17th-group': [
    'basic',
    [
      { setPacketFilter: ['multicast'] },
      { setMulticastList: [...Array.from({ length: 16 }, (_, index) => `01:00:5e:00:01:${hex(index)}`), GROUP] },
      { link: 'down' },
      { link: 'up' },
      receive({ destination: GROUP }),
    ],
  ],
  'freed-queues-leak-vectors': [
    'vmq',
    [repeat(301, { allocateQueue: 1 }, { completeAllocation: [1] }, { freeQueue: 1 })],
  ],
  'list-generation-wraps': [
    'basic',
    [{ setPacketFilter: ['multicast'] }, repeat(256, { setMulticastList: [GROUP] }, receive({ destination: GROUP }))],
  ],
  'pauses-leak-buffers': [
    'vmq',
    [...running(1, [flagged]), repeat(128, { pause: true }, { restart: true }), receive()],
  ],
  'vport-descriptor-wraps': ['sriov', [...onVPort, repeat(8192, receive())]],
};
