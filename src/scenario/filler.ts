import { buildFrame, type FrameSpec } from '../frames/build.js';
import { ETHER_TYPE, IP_PROTOCOL } from '../frames/ethernet.js';
import { MAX_VLAN_ID } from '../model/live-filter.js';
import type { Action, AdapterState } from '../model/state.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_TYPE } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { equalTest, isVlanTest, type Filter } from '../ndis/filter.js';
import { roundOf } from './rounds.js';
import { ask, isLimitStep, type LimitStep, type PlainStep, type ReceiveStep, type Step } from './scenario.js';

/** A driver may advertise billions; past this many, a table is left short of full and the vector is skipped. */
export const MAX_FILL = 4096;

const FIRST_ADDRESS = 0x02f1_0000_0000;
const FIRST_GROUP = 0x0100_5e71_0000;
const FIRST_PORT = 40000;
/** Makes a near miss that no filled filter has. */
const MISS = 0x01_0000;
const DELAY = 100;
/** Has no factor in common with the number of VLAN ids, and spreads them over all of a table's words. */
const VLAN_STRIDE = 67;

export function receiving(spec: FrameSpec): ReceiveStep {
  return { kind: 'receive', frame: buildFrame(spec), spec };
}

/** The lowest id from 1 that is not taken, as NDIS would assign. */
export function lowestFree(taken: (id: number) => boolean): number {
  let id = 1;
  while (taken(id)) id++;
  return id;
}

/** The requests that take a new queue or VPort to where it can receive. */
export function bringUp(state: AdapterState, id: number): [Action, Action] {
  return state.mode.interface === 'sriov'
    ? [
        { kind: 'createVPort', id },
        { kind: 'activateVPort', id },
      ]
    : [
        { kind: 'allocateQueue', id },
        { kind: 'completeAllocation', ids: [id] },
      ];
}

export function takeDown(state: AdapterState, id: number): Action {
  return { kind: state.mode.interface === 'sriov' ? 'deleteVPort' : 'freeQueue', id };
}

/** Expands the steps that depend on a driver's limits. Each step yielded has to be played before the next is drawn. */
export class Filler {
  private readonly filters: Filter[] = [];
  private readonly places: number[] = [];
  private readonly vfs: number[] = [];

  constructor(
    private readonly state: AdapterState,
    private readonly capabilities: Capabilities,
    private readonly distinctVlans = Infinity,
  ) {}

  /** All that a step of any kind stands for. */
  *plain(step: Step): Generator<PlainStep> {
    if (isLimitStep(step)) yield* this.expand(step);
    else if (step.kind === 'repeat')
      for (let round = 0; round < step.times; round++) yield* roundOf(step, round, this.capabilities);
    else if (step.kind !== 'everySequence') yield step;
  }

  /** The number that a step would have to reach. */
  sizeOf(step: LimitStep): number {
    if (step.kind !== 'fill' && step.kind !== 'exceed') return 0;
    if (step.what === 'multicastList') return this.capabilities.multicastListSize;
    if (step.what === 'vfs') return this.capabilities.numVfs;
    return step.what === 'filters' || step.what === 'vlans'
      ? this.capabilities.filters
      : this.capabilities.placesAtMost;
  }

  *expand(step: LimitStep): Generator<PlainStep> {
    const { state, capabilities } = this;
    if (step.kind === 'probeFilled') yield* this.probe();
    else if (step.kind === 'unfill') {
      for (const { id } of this.filters) yield ask({ kind: 'clearFilter', id });
      for (const id of this.places) yield ask(takeDown(state, id));
      for (const vf of this.vfs) yield* [ask({ kind: 'resetVf', vf }), ask({ kind: 'freeVf', vf })];
    } else if (step.what === 'multicastList') {
      const addresses = Array.from({ length: capabilities.multicastListSize }, (_, i) => FIRST_GROUP + i);
      yield ask({ kind: 'setMulticastList', addresses });
      for (const destination of addresses) yield receiving({ destination });
    } else if (step.what === 'vfs') {
      for (let left = capabilities.numVfs - state.vfs.size; left > 0; left--) yield* this.addVf();
    } else if (step.what === 'filters' || step.what === 'vlans') {
      const ready = [...state.places.keys()].filter((id) => state.isReady(id));
      const room = step.kind === 'fill' ? capabilities.filters - state.filters.length : 1;
      const count = step.what === 'vlans' ? Math.min(room, this.distinctVlans, MAX_VLAN_ID) : room;
      for (let i = 0; i < count; i++) yield* this.addFilter(ready[i % ready.length] ?? 0, step.what === 'vlans');
    } else {
      const count = step.kind === 'fill' ? capabilities.placesAtMost - state.places.size : 1;
      for (let i = 0; i < count; i++) yield* this.addPlace(step.kind === 'exceed');
    }
  }

  private *addPlace(pastLimit: boolean): Generator<PlainStep> {
    const { state } = this;
    const id = lowestFree((candidate) => state.places.has(candidate));
    const [create, start] = bringUp(state, id);
    yield pastLimit ? { ...ask(create), malformed: 'pastLimit' } : ask(create);
    if (!state.places.has(id)) return;
    this.places.push(id);
    if (state.filters.length < this.capabilities.filters) yield* this.addFilter(id);
    yield ask(start);
  }

  private *addVf(): Generator<PlainStep> {
    const { state, capabilities } = this;
    const vf = lowestFree((candidate) => state.vfs.has(candidate));
    const id = lowestFree((candidate) => state.places.has(candidate));
    yield ask({ kind: 'allocateVf', vf });
    this.vfs.push(vf);
    if (id <= capabilities.placesAtMost) yield ask({ kind: 'createVPort', id, vf });
    if (!state.places.has(id)) return;
    this.places.push(id);
    if (state.filters.length < capabilities.filters) yield* this.addFilter(id);
  }

  private *addFilter(place: number, onVlan = false): Generator<PlainStep> {
    const { state, capabilities } = this;
    const serial = this.filters.length + 1;
    const coalescing = state.mode.interface === 'coalescing';
    const tests = [equalTest(FIELD['mac.destination'], FIRST_ADDRESS + serial, !coalescing && !onVlan)];
    if (onVlan) tests.push(equalTest(FIELD['mac.vlanId'], ((serial * VLAN_STRIDE) % MAX_VLAN_ID) + 1));
    if (coalescing) {
      tests.push(
        equalTest(FIELD['mac.packetType'], PACKET_TYPE.unicast),
        equalTest(FIELD['mac.protocol'], ETHER_TYPE.ipv4),
        equalTest(FIELD['ipv4.protocol'], IP_PROTOCOL.udp),
        equalTest(FIELD['udp.destinationPort'], FIRST_PORT + (serial % MAX_FILL)),
      );
    }
    const usable = tests.filter((test) => capabilities.fields.includes(test.field));
    if (usable.length === 0 || !capabilities.operators.includes('equal')) return;
    const id = lowestFree((candidate) => state.find(candidate) !== undefined);
    const filter = { id, place, tests: usable, delay: coalescing ? DELAY : 0, gre: false };
    this.filters.push(filter);
    yield ask({ kind: 'setFilter', filter });
  }

  private *probe(): Generator<PlainStep> {
    const coalescing = this.state.mode.interface === 'coalescing';
    for (let serial = 1; serial <= this.filters.length; serial++) {
      const port = FIRST_PORT + (serial % MAX_FILL);
      const destination = FIRST_ADDRESS + serial;
      const id = this.filters[serial - 1]!.tests.find(isVlanTest)?.value;
      if (id !== undefined) {
        // The miss is on the VLAN of the next filter, which a table that all queues share also has.
        for (const each of [id, ((id - 1 + VLAN_STRIDE) % MAX_VLAN_ID) + 1])
          yield receiving({ destination, tags: [{ id: each }] });
        continue;
      }
      yield receiving({ destination, ipv4: {}, udp: { destinationPort: port } });
      yield receiving({
        destination: coalescing ? destination : destination + MISS,
        ipv4: {},
        udp: { destinationPort: port + MAX_FILL },
      });
    }
  }
}
