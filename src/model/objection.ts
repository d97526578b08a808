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
  holdPackets: ['vmq', 'sriov'],
  returnPackets: ['vmq', 'sriov'],
  matchCount: ['coalescing'],
};

export function belongsTo(kind: Action['kind'], name: InterfaceName): boolean {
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

/** Why NDIS would not pass a request on to a miniport in this state; undefined if it would. */
export function objection(state: AdapterState, action: Action): string | undefined {
  const { placeWord, places, vfs } = state;
  const unless = (fine: boolean, text: string): string | undefined => (fine ? undefined : text);
  const missing = (id: number): string | undefined =>
    unless(places.has(id), `there is no ${placeWord} ${id} at this point`);
  const unknown = (id: number): string | undefined =>
    unless(!!state.find(id), `there is no filter ${id} at this point`);
  const unready = (id: number): string | undefined =>
    missing(id) ?? unless(!state.isReady(id), `${placeWord} ${id} is already up`);
  const missingVf = (vf: number): string | undefined => unless(vfs.has(vf), `there is no VF ${vf} at this point`);
  const taken = (vf: number): string | undefined =>
    missingVf(vf) ?? unless(state.vportOf(vf) === undefined, `VF ${vf} has a VPort`);
  const noSwitch = unless(
    state.mode.interface !== 'sriov' || state.hasSwitch,
    'there is no NIC switch; add "createSwitch" first',
  );

  if (!belongsTo(action.kind, state.mode.interface))
    return `${action.kind} is not part of the ${state.mode.interface} interface`;
  if (state.lowPower && action.kind !== 'power' && action.kind !== 'link') return 'the adapter is at low power';
  switch (action.kind) {
    case 'allocateQueue':
    case 'createVPort':
      return (
        noSwitch ??
        unless(action.id > 0 && !places.has(action.id), `${placeWord} ${action.id} already exists`) ??
        ('vf' in action && action.vf !== undefined ? taken(action.vf) : undefined)
      );
    case 'allocateVf':
      return noSwitch ?? unless(!vfs.has(action.vf), `VF ${action.vf} already exists`);
    case 'resetVf':
      return missingVf(action.vf);
    case 'freeVf':
      return taken(action.vf);
    case 'completeAllocation':
      return action.ids.map(unready).find(Boolean);
    case 'activateVPort':
      return unready(action.id);
    case 'queueParameters':
    case 'vportParameters':
      return missing(action.id) ?? unless(places.get(action.id)!.vf === undefined, `VPort ${action.id} is on a VF`);
    case 'freeQueue':
    case 'deleteVPort':
      return (
        missing(action.id) ??
        unless(state.filtersOn(action.id).length === 0, `${placeWord} ${action.id} still has a filter`)
      );
    case 'setFilter': {
      const { id, place, gre } = action.filter;
      const oldPlace = state.find(id)?.filter.place ?? place;
      return (
        noSwitch ??
        (place === 0 ? undefined : missing(place)) ??
        unless(oldPlace === place, `filter ${id} is on ${placeWord} ${oldPlace}, and modifying it cannot move it`) ??
        unless(!gre || state.nvgre || state.vxlan, 'a GRE filter needs "enableNvgre" first')
      );
    }
    case 'clearFilter':
      return unknown(action.id);
    case 'moveFilter':
      return (
        unknown(action.id) ??
        (action.to === 0 ? undefined : missing(action.to)) ??
        unless(
          state.find(action.id)!.filter.place !== action.to,
          `filter ${action.id} is already on VPort ${action.to}`,
        )
      );
    case 'createSwitch':
      return unless(!state.hasSwitch, 'the NIC switch already exists');
    case 'deleteSwitch':
      return (
        noSwitch ??
        unless(places.size === 0 && state.filters.length === 0, 'the NIC switch still has a VPort or a filter') ??
        unless(vfs.size === 0, 'the NIC switch still has a VF')
      );
    case 'power':
      return unless(
        (action.state === 'D0') === state.lowPower,
        `the adapter is already at ${state.lowPower ? 'low' : 'full'} power`,
      );
    case 'enableNvgre':
    case 'enableVxlan':
      return unless(
        action.kind === 'enableVxlan' ? !state.nvgreWasOn : !state.vxlan,
        'a vector uses only one encapsulation',
      );
    case 'pause':
    case 'restart':
      return unless(
        state.paused === (action.kind === 'restart'),
        `the adapter is already ${state.paused ? 'paused' : 'running'}`,
      );
    case 'link':
      return unless(state.linkDown === action.up, `the link is already ${action.up ? 'up' : 'down'}`);
    case 'holdPackets':
    case 'returnPackets':
      return unless(
        state.holding === (action.kind === 'returnPackets'),
        `packets are ${state.holding ? 'already' : 'not'} being held`,
      );
    default:
      return undefined;
  }
}
