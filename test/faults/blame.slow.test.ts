// A failure belongs to the rule that is broken, and not to the one that its vector happens to be about.
import { expect, it } from 'vitest';
import { formatFailures } from '../../src/report/grouping.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { before, replace } from '../../tools/faults/fault.js';
import { beforeStoringFilter } from '../../tools/faults/places.js';
import { scratchFolder, vectorFile } from '../support/cli.js';
import { faultBuilder } from '../support/drivers.js';
import { SHORT_VECTORS } from './selection.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const VECTORS = SHORT_VECTORS.filter((vector) => vector.interface !== 'coalescing' && vector.ndis.includes('6.30')).map(
  (vector) => ({ ...vector, ndis: ['6.30' as const] }),
);
const resultsOf = async (variant, vectors = VECTORS, options = {}) =>
  (await runVectors(vectors, { target: await builder.build(variant), ...options })).results;
const rulesIn = (results) => [...new Set<string>(results.flatMap(({ failure }) => failure?.rule ?? []))].sort();

it('a flag that is ignored is blamed on no reset or move, and its plainest vector comes first', async () => {
  const results = await resultsOf(faultNamed('flag-ignored'));
  expect(rulesIn(results)).toEqual(['FLAG-EXCLUDES']);
  expect(results.find(({ id }) => id === 'vmq/reset/running').failure.insteadOf).toBe('RESET-KEEPS-FILTERS');
  const lines = formatFailures(results, []).join('\n').split('\n');
  expect(lines.filter((line) => line.startsWith('FAIL'))).toEqual([
    expect.stringContaining('vmq/untagged-or-zero/excludes'),
  ]);
  expect(lines.filter((line) => line.startsWith('  FAIL'))).toHaveLength(
    results.filter(({ failure }) => failure).length - 1,
  );
});

it('a driver that loses every frame breaks only the rules about frames that need no filter', async () => {
  const edits = [before('indicate.c', 'ndc_indicate_receive(')('if (length > 0) return;')];
  const rules = rulesIn(
    await resultsOf(
      { name: 'deaf', edits },
      VECTORS.filter((vector) => vector.interface === 'vmq'),
    ),
  );
  expect(rules).toContain('DEFAULT-QUEUE');
  expect(rules.filter((rule) => /RESET|MODIFY|PARAMETERS|MALFORMED|REFUSAL|FIELD-/.test(rule))).toEqual([]);
});

it.each([
  ['modify-adds-filter', 'vmq/reset/ids-kept', 'FILTER-MODIFY'],
  ['vlan-id-with-priority', 'vmq/combining/and-five-mac-fields', 'FIELD-VLAN-ID'],
  ['reset-loses-filters', 'vmq/reset/running', 'RESET-KEEPS-FILTERS'],
])('with %s, %s is put down to %s', async (name, id, rule) => {
  expect(
    rulesIn(
      await resultsOf(
        faultNamed(name),
        VECTORS.filter((vector) => vector.id === id),
      ),
    ),
  ).toEqual([rule]);
});

it('a warning hides no failure behind it', async () => {
  const edits = [
    replace(
      'filter_requests.c',
      'else if (!is_on(slot, filter.queue_id, filter.vport_id))',
      'else if (filter_clear(slot), true)',
    ),
  ];
  const [result] = await resultsOf(
    { name: 'refusal-clears', edits },
    VECTORS.filter(({ id }) => id === 'vmq/modify/address'),
  );
  expect(result).toMatchObject({
    verdict: 'fail',
    failure: { rule: 'REFUSAL-CHANGES-NOTHING', afterWarning: 'FILTER-MODIFY-ACCEPTED' },
  });
});

it('a refusal for want of a VLAN entry names the key that permits it', async () => {
  const variant = {
    name: 'two-vlans',
    edits: [beforeStoringFilter('if (filter.id == 3) return NDIS_STATUS_RESOURCES;')],
  };
  const on = (id) => ({
    setFilter: {
      id,
      fields: [
        { field: 'mac.destination', equal: '02:00:00:00:00:0a' },
        { field: 'mac.vlanId', equal: id },
      ],
    },
  });
  const vectors = selectVectors([scratch.write('vlans.json', vectorFile({ steps: [on(1), on(2), on(3)] }))]);
  expect(await resultsOf(variant, vectors)).toMatchObject([
    { failure: { rule: 'FILTER-ACCEPTED', note: expect.stringContaining('"distinctVlans"') } },
  ]);
  expect(await resultsOf(variant, vectors, { distinctVlans: 2 })).toMatchObject([
    { verdict: 'skip', reason: expect.stringContaining('OPEN-VLAN-TABLE') },
  ]);
});

it('"unknownId" is sent only where the id is unknown', async () => {
  const to = '02:00:00:00:00:0a';
  const steps = [
    { createSwitch: true },
    { createVPort: 1 },
    { activateVPort: 1 },
    { setFilter: { id: 1, vport: 1, fields: [{ field: 'mac.destination', equal: to }] } },
    { deleteVPort: 1, malformed: 'unknownId' },
    { receive: { destination: to }, expect: { vport: 1 } },
  ];
  const edits = [
    before(
      'switch_requests.c',
      'NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS params;',
    )('if (adapter->filters.slots[0].id) __builtin_trap();'),
  ];
  const vectors = selectVectors([scratch.write('in-use.json', vectorFile({ interface: 'sriov', steps }))]);
  expect(await resultsOf({ name: 'obedient', edits }, vectors)).toMatchObject([{ verdict: 'pass' }]);
});
