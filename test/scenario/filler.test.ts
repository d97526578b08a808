import { expect, test } from 'vitest';
import { parseFrame } from '../../src/frames/parse.js';
import { AdapterState } from '../../src/model/state.js';
import { FIELDS } from '../../src/ndis/fields.js';
import { Filler } from '../../src/scenario/filler.js';

/** Expands steps for a driver that accepts everything. */
function driver(name) {
  const state = new AdapterState({ ndis: '6.30', interface: name });
  const capabilities = { fields: FIELDS, operators: ['equal'], filters: 5, placesAtMost: 2, multicastListSize: 3 };
  const filler = new Filler(state, capabilities);
  const play = (kind, what) =>
    Array.from(filler.expand({ kind, what }), (step) => {
      if (step.kind === 'request') state.apply(state.complete(step.action));
      return step;
    });
  return { state, play };
}

test('fill reaches the advertised limits, exceed passes them by one, and unfill undoes both', () => {
  const { state, play } = driver('vmq');
  const layout = () => [[...state.places.keys()], state.filters.map(({ filter }) => filter.place)];
  play('fill', 'queues');
  expect(layout()).toEqual([
    [1, 2],
    [1, 2],
  ]);
  play('fill', 'filters');
  play('exceed', 'queues');
  expect(layout()).toEqual([
    [1, 2, 3],
    [1, 2, 1, 2, 1],
  ]);
  play('exceed', 'filters');
  expect(state.filters).toHaveLength(6);
  play('unfill');
  expect(layout()).toEqual([[], []]);
});

test.each([
  ['vmq', 1],
  ['coalescing', 5],
])('under %s a filled filter has %i tests, a probe that hits it alone, and a near miss', (name, count) => {
  const { play } = driver(name);
  const filters = play('fill', 'filters').map(({ action }) => action.filter);
  const hitBy = ({ frame }) =>
    filters.filter(({ tests }) => tests.every(({ field, value }) => parseFrame(frame).get(field) === value));
  expect(filters.map(({ tests }) => tests.length)).toEqual(Array(5).fill(count));
  expect(play('probeFilled').map(hitBy)).toEqual(filters.flatMap((filter) => [[filter], []]));
});

test('a filled multicast list has the advertised size, and each address gets a frame', () => {
  const [{ action }, ...frames] = driver('vmq').play('fill', 'multicastList');
  expect(new Set(action.addresses).size).toBe(3);
  expect(frames.map(({ frame }) => Buffer.from(frame).readUIntBE(0, 6))).toEqual(action.addresses);
});
