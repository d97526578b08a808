import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/cli/config.js';
import { packagePath } from '../../src/files/package.js';
import { compileStep } from '../../src/vectors/compile.js';
import { parseVectors } from '../../src/vectors/load.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const load = (...vectors) => parseVectors(JSON.stringify(vectorFile(...vectors), undefined, 1), 'f');
const meaning = (vector) => ({ ...vector, steps: vector.steps.map((step) => compileStep(step, 2)) });
const coalescing = (step) => load({ interface: 'coalescing', steps: [step] }).map((vector) => meaning(vector).steps);
const testing = (field, equal) => ({ setFilter: { id: 1, maxCoalescingDelay: 1, fields: [{ field, equal }] } });

/** Upper case for all but what the user names, and every number in quotes. */
function shouted(value, key = '', named = 0) {
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string')
    return value.includes('$') || ['id', 'title', 'note', 'name'].includes(key) ? value : value.toUpperCase();
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => shouted(item));
  const depth = key === 'cases' ? 2 : named;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      depth > 0 ? name : name.toUpperCase(),
      shouted(item, name, Math.max(0, depth - 1)),
    ]),
  );
}

test('every shipped vector means the same in upper case, with its numbers in quotes', () => {
  const names = readdirSync(packagePath('vectors'), { recursive: true }).filter((name) => name.endsWith('.json'));
  expect(names.length).toBeGreaterThan(10);
  for (const name of names) {
    const json = JSON.parse(readFileSync(packagePath('vectors', name), 'utf8'));
    const [plain, loud] = [json, shouted(json)].map((file) =>
      parseVectors(JSON.stringify(file, undefined, 1), name).map((vector) => ({ ...meaning(vector), title: '' })),
    );
    expect(JSON.stringify(loud), name).toBe(JSON.stringify(plain));
  }
}, 120_000);

test.each([
  [testing('NdisMacHeaderFieldDestinationAddress', '0200.0000.00AB'), testing('mac.destination', '02:00:00:00:00:ab')],
  [testing('Mac.Source', '02-00-00-00-00-AB'), testing('mac.source', '02:00:00:00:00:ab')],
  [testing('mac.source', '020000000012'), testing('mac.source', '02:00:00:00:00:12')],
  [testing('mac.source', '120000000012'), testing('mac.source', '12:00:00:00:00:12')],
  [testing('mac.destination', 'Adapter'), testing('mac.destination', 'adapter')],
  [testing('NdisUdpHeaderFieldDestinationPort', '5353'), testing('udp.destinationPort', 5353)],
  [testing('NdisMacHeaderFieldPacketType', 'NdisMacPacketTypeMulticast'), testing('mac.packetType', 2)],
  [{ setPacketFilter: ['NDIS_PACKET_TYPE_ALL_MULTICAST'] }, { setPacketFilter: ['allMulticast'] }],
  [{ power: 'NdisDeviceStateD3' }, { power: 'D3' }],
  [{ receive: '0x0102 0X03, 0xAb' }, { receive: '010203ab' }],
  [{ receive: { snap: 'True', length: '0x40' } }, { receive: { snap: true, length: 64 } }],
  [
    { query: 'capabilities', expect: { supportedHeaders: { has: ['NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED'] } } },
    { query: 'capabilities', expect: { SupportedHeaders: { has: ['MAC_HEADER_SUPPORTED'] } } },
  ],
])('reads %j', (written, plain) => {
  expect(coalescing(written)).toEqual(coalescing(plain));
});

test('reads a version as a number', () => {
  expect(load({ ndis: [6.3] }, { id: 'b', ndis: ['6.2'] }).map(({ ndis }) => ndis)).toEqual([['6.30'], ['6.20']]);
});

test.each([[{ etherType: '0800' }], ['0x1 0x2']])('does not guess at %j', (receive) => {
  expect(() => load({ steps: [{ receive }] })).toThrow(/expected .* found/);
});

test.each([
  ['"Steps": [\n{ "Receive": { "VLAN": { "Priority": 9 } } }]', 'f:2:38: expected a whole number from 0 to 7'],
  ['"steps": [\n{ "advance": 1, "Advance": 2 }]', 'f:2:17: duplicate key "Advance"'],
  ['"steps": [\n{ "Advance": 1, "advance": 2 }]', 'f:2:17: duplicate key "advance"'],
  ['"Steps": [{ "Receive": "$f" }], "Cases": {\n"A": { "f": { "Cut": -1 } } }', 'f:2:22: expected a whole number'],
  ['"Steps": [\n{ "Recieve": {} }]', 'f:2:3: unknown key "Recieve"; did you mean "receive"?'],
])('places the mistake in %s', (rest, message) => {
  expect(() => parseVectors(`{ "Format": 1, "Vectors": [{ "ID": "a", "Interface": "VMQ", ${rest} }] }`, 'f')).toThrow(
    message,
  );
});

test('names that the user chose keep their case', () => {
  const cases = { Row: { n: 1, N: 2 }, row: { n: 3, N: 4 } };
  expect(load({ Cases: cases, steps: [{ Advance: '$N' }] }).map(({ id, steps }) => [id, steps])).toEqual([
    ['mine/Row', [{ advance: 2 }]],
    ['mine/row', [{ advance: 4 }]],
  ]);
  const config = { TimeoutMS: '500', VlanIdByteOrder: 'Host', Build: { Keywords: { '*Vmq': '1', '*VMQ': '0' } } };
  expect(loadConfig(scratch.write('my folder/my config.json', config))).toMatchObject({
    timeoutMs: 500,
    vlanIdByteOrder: 'host',
    build: { keywords: { '*Vmq': '1', '*VMQ': '0' } },
  });
});

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const rows = (count, row = {}) => Object.fromEntries(many(count, (index) => [`r${index}`, row]));
const fields = [{ field: 'mac.destination', equal: 'adapter' }];

test.each([
  ['100000 vectors', () => ({ cases: rows(100_001) })],
  ['32 MiB', () => ({ cases: rows(3000), steps: many(1000, () => ({ advance: 1 })) })],
  ['32 MiB', () => ({ cases: rows(1, { f: '00'.repeat(20_000) }), steps: many(1000, () => ({ receive: '$f' })) })],
  ['256 MiB', () => ({ steps: many(5000, () => ({ receive: { length: 65535 } })) })],
  ['4096 filters', () => ({ steps: many(4097, (index) => ({ setFilter: { id: index + 1, fields } })) })],
])(
  'refuses a file past the limit of %s',
  (limit, vector) => {
    expect(() => load(vector())).toThrow(`the limit of ${limit}`);
  },
  60_000,
);
