import { MIN_FRAME, withoutTag } from '../../frames/ethernet.js';
import { exceedsMtu, parseFrame, type ParsedFrame } from '../../frames/parse.js';
import type { Indication } from '../../ndis/adapter.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import { PACKET_FILTER, PACKET_TYPE } from '../../ndis/constants.js';
import { FIELD } from '../../ndis/fields.js';
import { hasFlag, isVlanTest, type Filter } from '../../ndis/filter.js';
import { mayParseVxlan } from '../../ndis/later-versions.js';
import type { AdapterState } from '../../model/state.js';
import { vlanAdmits } from './basic.js';
import type { Choices } from './choices.js';
import { isTagged, readFilter } from './matcher.js';

/** Where the model sends a frame, and the filters that matched it. */
export interface Route {
  readonly places: readonly number[];
  readonly matches: readonly Filter[];
}

const DROP: Route = { places: [], matches: [] };

function groupPlaces(state: AdapterState, matched: number[], fallback: number[], choices: Choices): number[] {
  switch (choices.groupFrames) {
    case 'filter':
      return matched.length > 0 ? matched.slice(0, 1) : fallback;
    case 'packetFilterFirst':
      return matched.length > 0 && fallback.length > 0 ? matched.slice(0, 1) : fallback;
    case 'defaultOnly':
      return fallback;
    case 'copyToMatching':
      return [...new Set([...matched, ...fallback])];
    case 'copyToAll':
      return [...fallback, ...[...state.places.keys()].filter((place) => state.isRunning(place))];
  }
}

function innerFrame({ nvgre, mode }: AdapterState, { bytes, innerAt, vxlanAt }: ParsedFrame): ParsedFrame | undefined {
  if (nvgre && innerAt !== 0) return parseFrame(bytes.subarray(innerAt));
  return vxlanAt !== 0 && mayParseVxlan(mode) ? parseFrame(bytes.subarray(vxlanAt)) : undefined;
}

/** With few buckets, so that collisions are common. */
const hashOf = (address: number): number => address % 64;

function admits(state: AdapterState, frame: ParsedFrame, { address, basic }: Capabilities, choices: Choices): boolean {
  const { packetFilter, multicastList, mode } = state;
  const [destination, type] = [frame.get(FIELD['mac.destination']), frame.get(FIELD['mac.packetType'])];
  if (basic && !(packetFilter & PACKET_FILTER.promiscuous) && !vlanAdmits(basic, frame, choices)) return false;
  const hashes =
    choices.multicastFilter === 'hash' && mode.interface !== 'coalescing' && type === PACKET_TYPE.multicast;
  const twin = hashes ? multicastList.find((listed) => hashOf(listed) === hashOf(destination)) : undefined;
  return state.admits(twin ?? destination, type, address);
}

export function route(state: AdapterState, frame: ParsedFrame, limits: Capabilities, choices: Choices): Route {
  const name = state.mode.interface;
  const tooLong = exceedsMtu(frame, limits.mtu);
  const odd = frame.odd || tooLong || frame.get(FIELD['mac.source']) === limits.address;
  if (tooLong && name === 'basic' && choices.basicLacks !== 'totalSize') return DROP;
  if (frame.bytes.length < 14 || state.lowPower || (odd && choices.oddFrames === 'drop')) return DROP;
  const filters = state.filters.map((live) => live.filter);
  const udp = FIELD['udp.destinationPort'];
  const testsUdp = filters.some(({ tests }) => tests.some((test) => test.field === udp));
  if (choices.udpBehindOptions === 'drop' && frame.hasOptions && frame.get(udp) >= 0 && testsUdp) return DROP;

  const inner = innerFrame(state, frame);
  const readings = filters.map((filter) => readFilter(filter, frame, inner, choices));
  const hits = filters.filter((_, i) => readings[i] === 'match');
  const matches = hits.filter((filter) => state.isReady(filter.place));
  if (choices.overlap === 'last') matches.reverse();
  const type = frame.get(FIELD['mac.packetType']);
  const admitted = admits(state, frame, limits, choices);
  const vlanId = frame.tag === 'dot1q' ? frame.get(FIELD['mac.vlanId']) : 0;
  const inVlanTable = filters.some(({ tests }) => tests.some((test) => isVlanTest(test) && test.value === vlanId));
  const filtersVlans =
    name !== 'basic' && choices.unaskedVlans === 'drop' && !(state.packetFilter & PACKET_FILTER.promiscuous);
  const dropUnmatched =
    (filtersVlans && vlanId !== 0 && !inVlanTable) ||
    (hits.length > 0 && choices.notRunning === 'drop') ||
    (readings.includes('vlanMiss') && choices.vlanMiss === 'drop') ||
    (name === 'sriov' && (choices.sriovNoMatch === 'drop' || !state.hasSwitch));
  const fallback = admitted && (matches.length > 0 || !dropUnmatched) ? [0] : [];
  const matched = matches.map((filter) => filter.place);

  if (name === 'coalescing') return { places: fallback, matches };
  if (type !== PACKET_TYPE.unicast) return { places: groupPlaces(state, matched, fallback, choices), matches };
  if (!admitted && !(state.packetFilter & PACKET_FILTER.directed) && choices.undirected === 'drop') return DROP;
  if (matched.length === 0) return { places: fallback, matches };
  const copies = name === 'sriov' && choices.overlap === 'copyToVPorts';
  return { places: copies ? [...new Set(matched)] : matched.slice(0, 1), matches };
}

/** Whether the frames of a place are indicated, which those of a VF may not be. */
export function isShown({ places }: AdapterState, place: number, { vfFrames, features }: Choices): boolean {
  const { vf, wasReset } = places.get(place) ?? {};
  if (vf === undefined) return true;
  return features === 'all' && vfFrames !== 'unseen' && !(vfFrames === 'lostAfterReset' && wasReset);
}

export function indicationOf(
  state: AdapterState,
  frame: ParsedFrame,
  place: number,
  matches: readonly Filter[],
  choices: Choices,
): Indication {
  const tagged = isTagged(frame, choices);
  const demanded =
    state.mode.interface === 'basic' ||
    (state.mode.ndis === '6.30' && matches.some((filter) => filter.place === place && !hasFlag(filter)));
  const remove = tagged && (demanded || choices.optionalTag === 'remove');
  const report = remove || (tagged && choices.optionalTag === 'keepAndReport');
  const data = remove ? withoutTag(frame.bytes) : frame.bytes;
  const sriov = state.mode.interface === 'sriov';
  return {
    kind: 'receive',
    frame: choices.padding === 'to60' && data.length < MIN_FRAME ? Buffer.concat([data], MIN_FRAME) : data,
    queue: sriov ? 0 : place,
    vport: sriov ? place : 0,
    filterId: 0,
    vlanId: report ? frame.get(FIELD['mac.vlanId']) : 0,
    priority: report ? frame.get(FIELD['mac.priority']) : 0,
  };
}
