import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/files/errors.js';
import { packagePath } from '../../src/files/package.js';
import { parseVectors } from '../../src/vectors/load.js';

function diagnosticsOf(text) {
  try {
    parseVectors(text, 'mine.json');
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics;
  }
}

/** In the text, ▶ stands before each place that a diagnostic has to name. */
function expectMistakes(marked, ...causes) {
  const pieces = marked.split('▶');
  const expected = causes.map((cause, i) => {
    const lines = pieces
      .slice(0, i + 1)
      .join('')
      .split('\n');
    return { file: 'mine.json', line: lines.length, column: lines.at(-1).length + 1, cause };
  });
  expect(diagnosticsOf(pieces.join(''))).toEqual(expected);
}

const file = (...vectors) => `{ "format": 1, "vectors": [\n${vectors.join(',\n')}\n] }`;
const vector = (steps, head = '"interface": "vmq"', id = '"a"') =>
  `{ "id": ${id}, ${head}, "steps": [\n  ${steps}\n] }`;
const filter = (tests, more = '') => `{ "setFilter": { "id": 1, ${more} "fields": [${tests}] } }`;
const MAC = '{ "field": "mac.destination", "equal": "adapter" }';
const IDLE = '{ "advance": 0 }';
const NOT_JSON = 'this is not JSON; names and text need double quotes, and so do hex numbers';

test.each([
  ['the file is empty', '▶'],
  ['expected a comma before this', '{\n  "format": 1\n  ▶"vectors": [] }'],
  ['expected a colon before this', '{ "format" ▶1 }'],
  ['expected }', '{ "format": 1\n▶'],
  ['expected the end of the file', '{}\n▶{}'],
  ['the string is not closed', '{ "note": ▶"open\n}'],
  ['a backslash in a string has to be doubled', '{ "note": ▶"C:\\drivers" }'],
  [NOT_JSON, '{ ▶format: 1 }'],
  ['duplicate key "advance"', file(vector('{ "advance": 1, ▶"advance": 2 }'))],
  ['nested deeper than the limit of 64 levels', `${'['.repeat(64)}▶${'['.repeat(100_000)}`],
  ['expected an object, found []', '▶[]'],
  ['missing key "format"', '▶{ "vectors": [] }'],
  ['expected format 1, the only one that this release reads, found 2', '{ "format": ▶2, "vectors": [] }'],
  ['unknown key "vector"; did you mean "vectors"?', '{ "format": 1, ▶"vector": [] }'],
  ['missing key "interface"', file(`▶${vector(IDLE, '"title": ""')}`)],
  ['expected one of "6.20", "6.30", found 6.4', file(vector(IDLE, '"interface": "vmq", "ndis": [▶6.40]'))],
  ['the sriov interface needs NDIS 6.30', file(vector(IDLE, '"interface": "sriov", "ndis": ▶["6.20"]'))],
  [
    'expected the id of a rule, found "VLAN-INF"; did you mean "VLAN-INFO"?',
    file(vector(IDLE, '"interface": "vmq", "rules": [▶"VLAN-INF"]')),
  ],
  ['duplicate id "a"; the first is at mine.json:2', file(vector(IDLE), vector(IDLE, undefined, '▶"a"'))],
  [
    'duplicate id "a/b"; the first is at mine.json:2',
    file(vector(IDLE, undefined, '"a/b"'), vector(IDLE, '"interface": "vmq", "cases": { ▶"b": {} }')),
  ],
])('in a file: %s', (cause, text) => {
  expectMistakes(text, cause);
});

describe('in a step', () => {
  test.each([
    ['unknown key "recieve"; did you mean "receive"?', '{ ▶"recieve": {} }'],
    ['expected a whole number from 1 to 4294967295, found 0', '{ "allocateQueue": ▶0 }'],
    [
      'expected a number from 0 to 4095, or hex such as "0x01f", found 4096',
      '{ "receive": { "vlan": { "id": ▶4096 } } }',
    ],
    [
      'expected an IPv4 address such as "192.0.2.7", found "192.0.2.256"',
      filter('{ "field": "arp.tpa", "equal": ▶"192.0.2.256" }'),
    ],
    ['expected pairs of hex digits, for up to 65535 bytes, found "abc"', '{ "receive": ▶"abc" }'],
    [
      'expected one of "dropped", "held", found "droped"; did you mean "dropped"?',
      '{ "receive": {}, "expect": ▶"droped" }',
    ],
    ['"mask" needs "result" beside it', filter('▶{ "field": "mac.vlanId", "mask": 1 }')],
    ['a test needs exactly one of "equal", "notEqual" and "mask"', filter('▶{ "field": "mac.vlanId" }')],
    [
      'this flag belongs on a MAC header test',
      filter('{ "field": "ipv4.protocol", "equal": 6, "untaggedOrZero": ▶true }'),
    ],
    ['VPorts belong to the sriov interface', filter(MAC, '"vport": ▶1,')],
    ['a step needs an action, such as "setFilter" or "receive"', '▶{ "note": "" }'],
    ['this is the request that "clearFilter" sends', '{ "unknownRequest": ▶{ "oid": "0x10228", "type": "set" } }'],
    [
      'an unknown request has no form to damage',
      '{ "unknownRequest": { "oid": 1, "type": "set" }, "malformed": ▶{ "length": 0 } }',
    ],
    ['the least comes first: no number lies from 9 to 8', '{ "allocateQueue": 1, "expect": { "bytesRead": ▶[9, 8] } }'],
    ['a step has one action, and this one has "advance" already', '{ "advance": 1, "reset": ▶true }'],
    ['"tcp" needs "ipv4" or "ipv6" beside it', '{ "receive": { "tcp": ▶{} } }'],
    ['expected a decimal offset as the key, such as "22"', '{ "receive": { "overwrite": { "0x16": ▶"01" } } }'],
    [
      'this belongs to the outer frame, and counts from its start',
      '{ "receive": { "ipv4": {}, "nvgre": { "inner": { "overwrite": ▶{} } } } }',
    ],
    ['"udp" needs "ipv4" or "ipv6" beside it', '{ "receive": { "ipv4": {}, "nvgre": { "inner": { "udp": ▶{} } } } }'],
    ['only a request can be malformed', '{ "receive": {}, "malformed": ▶"unknownId" }'],
    [
      'this request has no member "Header.Sise"; did you mean "Header.Size"?',
      '{ "allocateQueue": 1, "malformed": { "set": { "Header.Sise": ▶0 } } }',
    ],
    [
      'MSI_X_SUPPORTED is a flag of SupportedQueueProperties',
      '{ "query": "capabilities", "expect": { "NumQueues": ▶{ "has": ["MSI_X_SUPPORTED"] } } }',
    ],
    [
      'the least comes first: no number lies from 9 to 2',
      '{ "allocateQueue": 1, "expect": { "bytesNeeded": ▶[9, 2] } }',
    ],
    ['more than the limit of 256 items', `{ "setFilter": { "id": 1, "fields": ▶[${Array(257).fill(MAC).join()}] } }`],
    ['a frame has at most 65535 bytes', `{ "receive": ▶"${'00'.repeat(65536)}" }`],
    ['the frame has 65536 bytes; the limit is 65535', `{ "receive": ▶{ "payload": "${'00'.repeat(65522)}" } }`],
    ['IPv4 has room for 40 bytes of options', `{ "receive": { "ipv4": { "options": ▶"${'01'.repeat(41)}" } } }`],
  ])('%s', (cause, step) => {
    expectMistakes(file(vector(`${IDLE},\n  ${step}`)), cause);
  });

  test('a range of match counts that is the wrong way round', () => {
    const text = file(vector('{ "query": "matchCount", "expect": ▶[3, 1] }', '"interface": "coalescing"'));
    expectMistakes(text, 'the least comes first: no number lies from 3 to 1');
  });

  test('more steps than the limit', () => {
    const text = file(`{ "id": "a", "interface": "vmq", "steps": ▶[${'0,'.repeat(100_001)}] }`);
    expectMistakes(text, 'more than the limit of 100000 items');
  });
});

test.each([
  ['there is no queue 1 at this point', 'vmq', '▶{ "freeQueue": 1 }'],
  ['there is no queue 1 at this point', 'vmq', '{ "allocateQueue": 1, "expect": "failure" }, ▶{ "freeQueue": 1 }'],
  ['queue 1 already exists', 'vmq', '{ "allocateQueue": 1 }, ▶{ "allocateQueue": 1 }'],
  ['queue 1 still has a filter', 'vmq', `{ "allocateQueue": 1 }, ${filter(MAC, '"queue": 1,')}, ▶{ "freeQueue": 1 }`],
  ['a GRE filter needs "enableNvgre" first', 'vmq', `▶${filter(MAC, '"gre": true,')}`],
  ['there is no NIC switch; add "createSwitch" first', 'sriov', '▶{ "createVPort": 1 }'],
  ['allocateQueue is not part of the coalescing interface', 'coalescing', '▶{ "allocateQueue": 1 }'],
  ['the adapter is at low power', 'coalescing', '{ "power": "D3" }, ▶{ "reset": true }'],
])('in the order of steps: %s', (cause, name, steps) => {
  expectMistakes(file(vector(steps, `"interface": "${name}"`)), `NDIS would stop this request: ${cause}`);
});

test.each([
  [
    'expected a whole number from 0 to 4294967295, found -1',
    '"good": { "ms": 1 }, "bad": { "ms": ▶-1 }',
    '{ "advance": "$ms" }',
  ],
  ['unknown key "ipv5"; did you mean "ipv4"?', '"bad": { "frame": { ▶"ipv5": {} } }', '{ "receive": "$frame" }'],
  ['row "bad" has no value for $ms; did you mean "mss"?', '"bad": { "mss": 1 }', '{ "advance": ▶"$ms" }'],
  [
    'NDIS would stop this request: there is no queue 1 at this point (in row "bad")',
    '"good": { "first": { "allocateQueue": 1 } }, "bad": { "first": null }',
    '"$first", ▶{ "freeQueue": 1 }',
  ],
  ['expected an object, found 1', '"bad": ▶1', IDLE],
])('in a table: %s', (cause, rows, steps) => {
  expectMistakes(file(vector(steps, `"interface": "vmq",\n  "cases": { ${rows} }`)), cause);
});

test('each vector has its first mistake reported, up to 50', () => {
  const wrong = (id) => vector('▶{ "clearFilter": 1 }, { "clearFilter": 2 }', undefined, `"${id}"`);
  const causes = Array(50).fill('NDIS would stop this request: there is no filter 1 at this point');
  expectMistakes(file(vector(IDLE), ...Array.from({ length: 60 }, (_, id) => wrong(id))), ...causes);
});

describe('damage gives no error but an InputError with a place in the file', () => {
  const shipped = ['vmq/malformed', 'vmq/capabilities', 'sriov/nvgre', 'sriov/limits', 'coalescing/power'].flatMap(
    (name) => JSON.parse(readFileSync(packagePath('vectors', `${name}.json`), 'utf8')).vectors,
  );
  const texts = fc.constantFrom(...shipped.map((each) => JSON.stringify({ format: 1, vectors: [each] }, undefined, 1)));
  const expectPlaced = (text) => {
    const lines = text.split(/\r\n?|\n/);
    for (const { line, column, cause } of diagnosticsOf(text)) {
      expect(column).toBeLessThanOrEqual(lines[line - 1].length + 1);
      expect(cause).not.toMatch(/undefined|NaN|\[object/);
    }
  };

  test('to the text', () => {
    const property = fc.property(texts, fc.nat(), fc.nat(8), fc.string({ maxLength: 3 }), (text, at, cut, added) => {
      expectPlaced(text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('to the values', () => {
    const odd = [null, true, 0, -1, 0.5, 2 ** 32, '', '$x', '$constructor', 'toString', [], [[]], {}, { anyOf: [] }];
    const members = (value) =>
      value && typeof value === 'object'
        ? Object.keys(value).flatMap((key) => [[value, key], ...members(value[key])])
        : [];
    const edit = fc.tuple(fc.nat(), fc.nat(), fc.constantFrom('odd', 'copy', 'graft', 'delete'));
    const property = fc.property(texts, fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), (text, edits) => {
      const whole = JSON.parse(text);
      for (const [at, from, kind] of edits) {
        const all = members(whole);
        const [[parent, key], [donor, name]] = [all[at % all.length], all[from % all.length]];
        if (kind === 'delete') delete parent[key];
        else
          parent[kind === 'graft' ? name : key] = structuredClone(
            kind === 'odd' ? odd[from % odd.length] : donor[name],
          );
      }
      expectPlaced(JSON.stringify(whole));
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });
});
