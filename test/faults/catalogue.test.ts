import { expect, test } from 'vitest';
import { RULES } from '../../src/rules/catalogue.js';
import { selectVectors } from '../../src/vectors/select.js';
import { applyEdits } from '../../tools/faults/builder.js';
import { faultNamed, FAULTS } from '../../tools/faults/catalogue.js';
import { replace } from '../../tools/faults/fault.js';
import { HOST_FAULTS } from '../host/faults.js';

test('names are unique', () => {
  expect(new Set(FAULTS.map(({ name }) => name)).size).toBe(FAULTS.length);
});

test('46 faults are deep', () => {
  expect(FAULTS.filter(({ depth }) => depth === 'deep')).toHaveLength(46);
});

test('an ordinary fault breaks each rule that a vector is about', () => {
  const faults = [...FAULTS.filter(({ depth }) => depth === 'ordinary'), ...HOST_FAULTS];
  const broken = new Set<string>(faults.map(({ rule }) => rule));
  // It takes a miniport for NDIS 6.20, as in test/host/life.
  broken.add('LOOKAHEAD-SPLIT');
  const named = new Set(selectVectors().flatMap(({ rules }) => rules));
  // Nothing fails by these: a crash or damage after such a request has a rule of its own.
  const missing = RULES.filter(
    ({ id, level }) =>
      level !== 'open' && !/^(QUEUE|VPORT|MULTICAST)-LIMIT$/.test(id) && named.has(id) && !broken.has(id),
  );
  expect(missing.map(({ id }) => id)).toEqual([]);
});

test.each([
  ['no such text', 0],
  ['static bool', 2],
])('an edit of "%s" is an error, as it has no single place', (from, count) => {
  expect(() => applyEdits({ name: 'stale', edits: [replace('filter.c', from, '')] })).toThrow(
    `stale: native/example/filter.c has this text ${count} times, not once: ${from}`,
  );
});

test('a misspelt name gets a suggestion', () => {
  expect(() => faultNamed('mask-ignord')).toThrow(/no fault is named mask-ignord.*mask-ignored/);
});
