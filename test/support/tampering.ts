// The model with a fault put in front of it, and vectors written in place.
import { ModelTarget } from '../../src/targets/model/model.js';
import { withCalls } from '../../src/ndis/adapter.js';
import { runVector } from '../../src/runner/run-vector.js';
import { parseVectors } from '../../src/vectors/load.js';
import { vectorFile } from './cli.js';

export const A = '02:00:00:00:00:0a';

export function filterOn(place: object, vlan = 100, id = 1) {
  const fields = [
    { field: 'mac.destination', equal: A },
    { field: 'mac.vlanId', equal: vlan },
  ];
  return { setFilter: { id, ...place, fields } };
}

export const HIT = { destination: A, vlan: { id: 100 } };
export const RUNNING_QUEUE = [{ allocateQueue: 1 }, filterOn({ queue: 1 }), { completeAllocation: [1] }];

/** @param calls Gives the calls that replace those of each new adapter. */
export function tampered(calls, choices = {}, events = (all) => all) {
  const model = new ModelTarget('6.30', choices);
  return {
    takeEvents: () => events(model.takeEvents()),
    open(mode, opening) {
      const adapter = model.open(mode, opening);
      return typeof adapter === 'number' ? adapter : withCalls(adapter, calls(adapter, opening));
    },
  };
}

export function vectorOf(steps: object[], keys = {}) {
  return parseVectors(JSON.stringify(vectorFile({ steps, ...keys })), 'v.json')[0];
}

export function play(target, steps: object[], keys = {}, conventions = {}) {
  return runVector(target, vectorOf(steps, keys), '6.30', conventions);
}
