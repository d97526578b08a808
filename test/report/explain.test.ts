import { expect, test } from 'vitest';
import { explainVector } from '../../src/report/explain.js';
import { parseVectors } from '../../src/vectors/load.js';
import { vectorFile } from '../support/cli.js';

const destination = '02:00:00:00:00:0a';
const MAC = { field: 'mac.destination', equal: destination };
const queueWith = (...fields) => [
  { allocateQueue: 1 },
  { setFilter: { id: 1, queue: 1, fields } },
  { completeAllocation: [1] },
];
const ON_VLAN = queueWith(MAC, { field: 'mac.vlanId', equal: 100 });
const tagged = (id) => ({ receive: { destination, vlan: { id, priority: 3 } } });

function explain(steps, { ndis = '6.30', ...head } = {}) {
  const [vector] = parseVectors(JSON.stringify(vectorFile({ steps, ...head })), 'mine.json');
  return explainVector(vector, ndis);
}

/** The lines of the last step, with each rule by its id alone. */
function lastStep(steps, head = {}) {
  const lines = explain(steps, head).split('\n\n').at(-2).split('\n');
  return lines.map((line) =>
    line
      .trim()
      .replace(/ +/g, ' ')
      .replace(/^(why [\w-]+):.*/, '$1'),
  );
}

test('a match at 6.30 demands that the tag goes; at 6.20 that is open', () => {
  expect(lastStep([...ON_VLAN, tagged(100)])).toEqual([
    'step 4, receive',
    `frame to ${destination}, VLAN 100 priority 3, EtherType 0x88b5`,
    'filter 1 matches on queue 1',
    `passes mac.destination == ${destination}; the frame has ${destination}`,
    'passes mac.vlanId == 100; the frame has 100',
    'allowed queue 1; the tag has to be removed',
    'model queue 1, tag removed, 802.1Q info 100/3',
    'why FILTER-MATCH',
    'why VLAN-TAG-REMOVED',
  ]);
  expect(lastStep([...ON_VLAN, tagged(100)], { ndis: '6.20' })).toEqual(
    expect.arrayContaining(['allowed queue 1', 'why OPEN-TAG']),
  );
});

const PORT = { field: 'udp.destinationPort', equal: 9 };
const HOLD = {
  setFilter: {
    id: 1,
    maxCoalescingDelay: 50,
    fields: [MAC, { field: 'mac.protocol', equal: 2048 }, { field: 'ipv4.protocol', equal: 17 }, PORT],
  },
};
const udp = (ipv4) => ({ receive: { destination, ipv4, udp: {} } });
const COALESCING = { interface: 'coalescing' };

test.each([
  [
    'a miss on the VLAN id alone',
    [...ON_VLAN, tagged(7)],
    {},
    ['fails mac.vlanId == 100; the frame has 7', 'allowed queue 0 or dropped', 'why OPEN-VLAN-MISS'],
  ],
  [
    'a queue that is not running',
    [...ON_VLAN.slice(0, 2), tagged(100)],
    {},
    ['filter 1 matches on queue 1 (not up)', 'allowed queue 0 or dropped', 'why OPEN-NOT-RUNNING'],
  ],
  [
    'a filter that 6.20 refuses',
    [{ setFilter: { id: 1, fields: [MAC] }, expect: 'failure' }],
    { ndis: '6.20' },
    ['allowed a failure status', 'why MAC-ONLY-REFUSED'],
  ],
  [
    'a held frame',
    [HOLD, { advance: 5 }, udp({})],
    COALESCING,
    ['allowed held', 'held 1 frame at 5 ms, due by 55 ms', 'why COALESCE-HOLD'],
  ],
  [
    'UDP behind options',
    [HOLD, udp({ options: '01' })],
    COALESCING,
    ['filter 1 may match', 'open udp.destinationPort == 9; the frame has 9', 'why OPEN-UDP-BEHIND-OPTIONS'],
  ],
])('explains %s', (_, steps, head, lines) => {
  expect(lastStep(steps, head)).toEqual(expect.arrayContaining(lines));
});

test('ends with why a vector fails, and keeps its title from the terminal', () => {
  const lines = explain([{ receive: {}, expect: 'dropped' }], { title: '\x1b[2J' }).split('\n');
  expect(lines.slice(0, 2)).toEqual(['mine  mine.json:1  vmq at NDIS 6.30', '\\x1b[2J']);
  expect(lines.at(-1)).toBe('On the model: fail at step 1: expected dropped; actual queue 0');
});
