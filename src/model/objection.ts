import type { InterfaceName } from '../ndis/versions.js';
import type { Action, AdapterState } from './state.js';

const ONLY_UNDER: Partial<Record<Action['kind'], readonly InterfaceName[]>> = {
  allocateQueue: ['vmq'],
  completeAllocation: ['vmq'],
  queueParameters: ['vmq'],
  freeQueue: ['vmq'],
  moveFilter: ['sriov'],
  createSwitch: ['sriov'],
  deleteSwitch: ['sriov'],
  createVPort: ['sriov'],
  activateVPort: ['sriov'],
  vportParameters: ['sriov'],
  deleteVPort: ['sriov'],
  enableNvgre: ['vmq', 'sriov'],
  enableVxlan: ['vmq', 'sriov'],
  allocateVf: ['sriov'],
  resetVf: ['sriov'],
  freeVf: ['sriov'],
  holdPackets: ['vmq', 'sriov', 'basic'],
  returnPackets: ['vmq', 'sriov', 'basic'],
  matchCount: ['coalescing'],
};

const FILTER_REQUESTS: readonly Action['kind'][] = [
  'allocateQueue',
  'completeAllocation',
  'queueParameters',
  'freeQueue',
  'setFilter',
  'clearFilter',
  'moveFilter',
];

/** Whether a request is for a feature that the adapter has off, and is sent only to see it refused. */
export function isUnadvertised(kind: Action['kind'], name: InterfaceName): boolean {
  return name === 'basic' && FILTER_REQUESTS.includes(kind);
}

export function belongsTo(kind: Action['kind'], name: InterfaceName): boolean {
  if (isUnadvertised(kind, name)) return true;
  return ONLY_UNDER[kind]?.includes(name) ?? true;
}

/** Whether a request names a filter, queue or VPort that does not exist. */
export function namesUnknownId(state: AdapterState, action: Action): boolean {
  const missing = (id: number): boolean => id !== 0 && !state.places.has(id);
  switch (action.kind) {
    case 'allocateQueue':
    case 'createVPort':
      return false;
    case 'completeAllocation':
      return action.ids.some(missing);
    case 'setFilter':
      return missing(action.filter.place);
    case 'clearFilter':
    case 'moveFilter':
      return !state.find(action.id) || (action.kind === 'moveFilter' && missing(action.to));
    default:
      return 'id' in action && missing(action.id);
  }
}

type Objection = string | false;

function missing({ places, placeWord }: AdapterState, id: number): Objection {
  return !places.has(id) && `there is no ${placeWord} ${id} at this point`;
}

function unknown(state: AdapterState, id: number): Objection {
  return !state.find(id) && `there is no filter ${id} at this point`;
}

function unready(state: AdapterState, id: number): Objection {
  return missing(state, id) || (state.isReady(id) && `${state.placeWord} ${id} is already up`);
}

function missingVf({ vfs }: AdapterState, vf: number): Objection {
  return !vfs.has(vf) && `there is no VF ${vf} at this point`;
}

function taken(state: AdapterState, vf: number): Objection {
  return missingVf(state, vf) || (state.vportOf(vf) !== undefined && `VF ${vf} has a VPort`);
}

function noSwitch({ mode, hasSwitch }: AdapterState): Objection {
  return mode.interface === 'sriov' && !hasSwitch && 'there is no NIC switch; add "createSwitch" first';
}

function toRequest(state: AdapterState, action: Action): Objection {
  const { placeWord, places, vfs } = state;
  switch (action.kind) {
    case 'allocateQueue':
    case 'createVPort':
      return (
        noSwitch(state) ||
        ((action.id === 0 || places.has(action.id)) && `${placeWord} ${action.id} already exists`) ||
        (action.kind === 'createVPort' && action.vf !== undefined && taken(state, action.vf))
      );
    case 'allocateVf':
      return noSwitch(state) || (vfs.has(action.vf) && `VF ${action.vf} already exists`);
    case 'resetVf':
      return missingVf(state, action.vf);
    case 'freeVf':
      return taken(state, action.vf);
    case 'completeAllocation':
      return action.ids.map((id) => unready(state, id)).find(Boolean) ?? false;
    case 'activateVPort':
      return unready(state, action.id);
    case 'queueParameters':
    case 'vportParameters':
      return missing(state, action.id) || (places.get(action.id)!.vf !== undefined && `VPort ${action.id} is on a VF`);
    case 'freeQueue':
    case 'deleteVPort':
      return (
        missing(state, action.id) ||
        (state.filtersOn(action.id).length > 0 && `${placeWord} ${action.id} still has a filter`)
      );
    case 'setFilter': {
      const { id, place, gre } = action.filter;
      const oldPlace = state.find(id)?.filter.place ?? place;
      return (
        noSwitch(state) ||
        (place !== 0 && missing(state, place)) ||
        (oldPlace !== place && `filter ${id} is on ${placeWord} ${oldPlace}, and modifying it cannot move it`) ||
        (gre && !state.nvgre && !state.vxlan && 'a GRE filter needs "enableNvgre" first')
      );
    }
    case 'clearFilter':
      return unknown(state, action.id);
    case 'moveFilter':
      return (
        unknown(state, action.id) ||
        (action.to !== 0 && missing(state, action.to)) ||
        (state.find(action.id)!.filter.place === action.to && `filter ${action.id} is already on VPort ${action.to}`)
      );
    case 'createSwitch':
      return state.hasSwitch && 'the NIC switch already exists';
    case 'deleteSwitch':
      return (
        noSwitch(state) ||
        (places.size + state.filters.length > 0 && 'the NIC switch still has a VPort or a filter') ||
        (vfs.size > 0 && 'the NIC switch still has a VF')
      );
    case 'power':
      return (
        (action.state === 'D0') !== state.lowPower &&
        `the adapter is already at ${state.lowPower ? 'low' : 'full'} power`
      );
    case 'enableNvgre':
    case 'enableVxlan':
      return (action.kind === 'enableVxlan' ? state.nvgreWasOn : state.vxlan) && 'a vector uses only one encapsulation';
    case 'pause':
    case 'restart':
      return (
        state.paused === (action.kind === 'pause') && `the adapter is already ${state.paused ? 'paused' : 'running'}`
      );
    case 'link':
      return state.linkDown !== action.up && `the link is already ${action.up ? 'up' : 'down'}`;
    case 'holdPackets':
    case 'returnPackets':
      return (
        state.holding === (action.kind === 'holdPackets') &&
        `packets are ${state.holding ? 'already' : 'not'} being held`
      );
    default:
      return false;
  }
}

/** Why NDIS would not pass a request on to a miniport in this state; undefined if it would. */
export function objection(state: AdapterState, action: Action): string | undefined {
  const { kind } = action;
  if (!belongsTo(kind, state.mode.interface)) return `${kind} is not part of the ${state.mode.interface} interface`;
  if (state.lowPower && kind !== 'power' && kind !== 'link') return 'the adapter is at low power';
  return isUnadvertised(kind, state.mode.interface) ? undefined : toRequest(state, action) || undefined;
}
