// What the witnesses of deep faults are made of.
import { parseVectors } from '../../src/vectors/load.js';
import type { Fault } from '../../tools/faults/fault.js';

/** By the fault's name: an interface, and steps under it. */
export type Witnesses = Record<string, [string, object[]]>;

export const ADDRESS = '02:00:00:00:00:0a';
export const flagged = { field: 'mac.destination', equal: ADDRESS, untaggedOrZero: true };
export const onVlan = (id: number) => [
  { field: 'mac.destination', equal: ADDRESS },
  { field: 'mac.vlanId', equal: id },
];
export const running = (queue: number, fields: object[]) => [
  { allocateQueue: queue },
  { setFilter: { id: 1, queue, fields } },
  { completeAllocation: [queue] },
];
export const receive = (frame: object = {}) => ({ receive: { destination: ADDRESS, ...frame } });
export const fullTable = [{ fill: 'queues' }, { fill: 'filters' }];

export function witnessVector({ name: id, rule }: Fault, witnesses: Witnesses) {
  const [name, steps] = witnesses[id];
  const vector = { id, ndis: ['6.30'], interface: name, rules: [rule], steps };
  return parseVectors(JSON.stringify({ format: 1, vectors: [vector] }), `${id}.json`)[0];
}
