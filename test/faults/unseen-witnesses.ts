// The interface and the steps that show each fault of tools/faults/unseen.ts. They must not be used to tune the fuzzer.
const ADDRESS = '02:00:00:00:00:0a';
const GROUP = '01:00:5e:00:00:fb';
const flagged = { field: 'mac.destination', equal: ADDRESS, untaggedOrZero: true };
const onVlan = (id: number) => [
  { field: 'mac.destination', equal: ADDRESS },
  { field: 'mac.vlanId', equal: id },
];
const queueWith = (fields: object[]) => [
  { allocateQueue: 1 },
  { setFilter: { id: 1, queue: 1, fields } },
  { completeAllocation: [1] },
];
const vportWith = (filter: object) => [
  { createVPort: 1 },
  { setFilter: { id: 1, vport: 1, ...filter } },
  { activateVPort: 1 },
];
const coalesce = (maxCoalescingDelay: number, ...tests: object[]) => ({
  setFilter: { id: 1, maxCoalescingDelay, fields: [flagged, ...tests] },
});
const receive = (frame: object = {}) => ({ receive: { destination: ADDRESS, ...frame } });
const repeat = (times: number, ...steps: object[]) => ({ repeat: { times, steps } });

export const UNSEEN_STEPS: Record<string, [string, object[]]> = {
  'vlan-table-word-cleared': [
    'vmq',
    [
      ...queueWith(onVlan(100)),
      { setFilter: { id: 2, queue: 1, fields: onVlan(110) } },
      { clearFilter: 2 },
      receive({ vlan: { id: 100 } }),
    ],
  ],
  'tag-spills-into-next-buffer': ['vmq', [...queueWith(onVlan(5)), receive({ vlan: { id: 5 }, length: 2050 })]],
  'busy-queue-leaks-memory': [
    'vmq',
    [
      repeat(
        25,
        ...queueWith([flagged]),
        { holdPackets: true },
        receive(),
        { clearFilter: 1 },
        { freeQueue: 1 },
        { returnPackets: 'inOrder' },
      ),
    ],
  ],
  'ring-shrunk-under-packets': [
    'vmq',
    [
      ...queueWith([flagged]),
      { queueParameters: { id: 1, buffers: 256 } },
      { holdPackets: true },
      { burst: { frames: [{ destination: ADDRESS }], times: 17 } },
      { queueParameters: { id: 1, buffers: 16 } },
      { returnPackets: 'inOrder' },
    ],
  ],
  'ring-index-wraps': ['vmq', [...queueWith([flagged]), repeat(65_536, receive())]],
  'wake-undoes-move': [
    'sriov',
    [
      { createSwitch: true },
      { createVPort: 1 },
      { activateVPort: 1 },
      { setFilter: { id: 1, vport: 0, fields: [flagged] } },
      { moveFilter: { id: 1, to: 1 } },
      { power: 'D3' },
      { power: 'D0' },
      receive(),
    ],
  ],
  'vf-reset-hits-former-vport': [
    'sriov',
    [
      { createSwitch: true },
      { allocateVf: 1 },
      { createVPort: { id: 1, vf: 1 } },
      { deleteVPort: 1 },
      ...vportWith({ fields: [flagged] }),
      { resetVf: 1 },
      receive(),
    ],
  ],
  'reserved-subnet-by-16-bits': [
    'sriov',
    [
      { createSwitch: true },
      { enableNvgre: true },
      ...vportWith({ gre: true, fields: [{ field: 'mac.destination', equal: ADDRESS }] }),
      { receive: { ipv4: {}, nvgre: { vsid: 0x12ffff, inner: { destination: ADDRESS, ipv4: {} } } } },
    ],
  ],
  'long-delay-rounded-up': ['coalescing', [coalesce(1500), receive(), { advance: 1500 }]],
  'held-bytes-overflow': ['coalescing', [coalesce(10), repeat(11, receive({ length: 1514 })), { advance: 10 }]],
  'one-exclusion-a-field': [
    'coalescing',
    [
      coalesce(10, { field: 'udp.destinationPort', notEqual: 53 }, { field: 'udp.destinationPort', notEqual: 67 }),
      receive({ ipv4: {}, udp: { destinationPort: 53 } }),
    ],
  ],
  'arp-announcement-has-no-target': [
    'coalescing',
    [
      coalesce(10, { field: 'arp.tpa', equal: '192.0.2.7' }),
      receive({ arp: { operation: 2, spa: '192.0.2.7', tpa: '192.0.2.7' } }),
      { query: 'matchCount' },
    ],
  ],
  'shared-hash-bit-cleared': [
    'basic',
    [
      { setPacketFilter: ['multicast'] },
      { setMulticastList: [GROUP, '33:33:00:00:00:fb'] },
      { setMulticastList: [GROUP] },
      receive({ destination: GROUP }),
    ],
  ],
  'long-frames-leak-descriptors': [
    'basic',
    [
      { setPacketFilter: ['directed'] },
      repeat(128, receive({ destination: 'adapter', length: 'overMtu' })),
      receive({ destination: 'adapter' }),
    ],
  ],
  'reset-drops-deferred-list': [
    'basic',
    [
      { setPacketFilter: ['multicast'] },
      { link: 'down' },
      { setMulticastList: [GROUP] },
      { reset: true },
      { link: 'up' },
      receive({ destination: GROUP }),
    ],
  ],
};
