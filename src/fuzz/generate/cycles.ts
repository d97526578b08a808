// A few steps, many times over on one adapter: for what leaks or counts, and to sweep an address, a VLAN id or a length.
import { longestFrame, MIN_FRAME } from '../../frames/ethernet.js';
import { MAX_VLAN_ID } from '../../model/live-filter.js';
import type { Action } from '../../model/state.js';
import { PACKET_FILTER } from '../../ndis/constants.js';
import { hasFeature } from '../../ndis/features.js';
import { FIELD } from '../../ndis/fields.js';
import type { Filter } from '../../ndis/filter.js';
import { INTERFACES, type InterfaceName } from '../../ndis/versions.js';
import { bringUp, lowestFree, takeDown } from '../../scenario/filler.js';
import type { Variable } from '../../scenario/scenario.js';
import { FEW_ROUNDS } from '../recipe.js';
import type { Random } from '../random.js';
import { EVENTS, resume } from './checks.js';
import { PLAIN_DELAY, plainFilter } from './filters.js';
import { aimedFrame, anyLength, sendable } from './frames.js';
import * as moves from './moves.js';
import { leaveItToTheList, newGroups } from './multicast.js';
import type { Player } from './player.js';
import { fieldValue } from './values.js';

export interface Round {
  /** Leaves the adapter so that it can be played again. */
  readonly play: () => void;
  readonly vary?: readonly Variable[];
  /** How many rounds it gets for one of another cycle, as its values are many and its steps few. */
  readonly share?: number;
  /** From there on the values come round again. */
  readonly most?: number;
}

/** Prepares the adapter, and gives one round. @param filter One that is in force, but under the basic interface. */
type Cycle = (random: Random, player: Player, filter: Filter | undefined) => Round;

const USUAL_PACKETS = PACKET_FILTER.directed | PACKET_FILTER.multicast | PACKET_FILTER.broadcast;
const VALUES: readonly Variable[] = ['address', 'vlan'];

function asking(player: Player, ...actions: Action[]): Round {
  return { play: () => actions.forEach((action) => player.ask(action)) };
}

function newPlainFilter(random: Random, player: Player, place: number): Filter {
  return plainFilter(
    random,
    player,
    lowestFree((id) => player.state.find(id) !== undefined),
    place,
  );
}

function setAndClear(random: Random, player: Player, place: number): void {
  const filter = moves.set(player, newPlainFilter(random, player, place));
  moves.probe(random, player, filter, random.below(2));
  moves.clear(player, filter);
}

const filters: Cycle = (random, player, filter) => ({
  play: () => setAndClear(random, player, filter?.place ?? 0),
  vary: VALUES,
});

const modifying: Cycle = (random, player, { id, place } = newPlainFilter(random, player, 0)) => ({
  play: () => moves.probe(random, player, moves.set(player, plainFilter(random, player, id, place)), 1),
  vary: VALUES,
});

const moving: Cycle = (_, player, filter) => {
  const { id = 1, place = 0 } = filter ?? {};
  return asking(player, { kind: 'moveFilter', id, to: 0 }, { kind: 'moveFilter', id, to: place });
};

const places: Cycle = (random, player) => {
  const { state } = player;
  const id = lowestFree((each) => state.places.has(each));
  const play = (): void => {
    for (const action of bringUp(state, id)) player.ask(action);
    if (random.percent(30)) setAndClear(random, player, id);
    player.ask(takeDown(state, id));
  };
  return { play, vary: VALUES };
};

const vfs: Cycle = (random, player, filter) => {
  if (!hasFeature(player.capabilities, 'vfs')) return places(random, player, filter);
  const [id, vf] = [lowestFree((each) => player.state.places.has(each)), 1];
  const attached: Action[] = random.percent(60)
    ? [
        { kind: 'createVPort', id, vf },
        { kind: 'deleteVPort', id },
      ]
    : [];
  return asking(player, { kind: 'allocateVf', vf }, ...attached, { kind: 'resetVf', vf }, { kind: 'freeVf', vf });
};

const refusals: Cycle = (random, player) => {
  const ofPlaces = !player.coalescing && random.percent(40);
  (ofPlaces ? moves.fillPlaces : moves.fillFilters)(random, player);
  if (ofPlaces) return asking(player, bringUp(player.state, moves.freePlaceId(random, player))[0]);
  return { ...asking(player, { kind: 'setFilter', filter: newPlainFilter(random, player, 0) }), vary: VALUES };
};

const groups: Cycle = (random, player) => {
  const addresses = newGroups(random, [], random.between(1, 2));
  player.ask(leaveItToTheList(player));
  const play = (): void => {
    player.ask({ kind: 'setMulticastList', addresses });
    player.receive({ destination: addresses[0] });
  };
  return { play, vary: ['address'] };
};

const settings: Cycle = (random, player, filter) => {
  const { packetFilter: bits, mode } = player.state;
  if (filter?.place && random.percent(50))
    return asking(player, {
      kind: mode.interface === 'sriov' ? 'vportParameters' : 'queueParameters',
      id: filter.place,
      name: 'renamed',
    });
  const other = random.below(16) & player.capabilities.packetFilters;
  return asking(player, { kind: 'setPacketFilter', bits: other }, { kind: 'setPacketFilter', bits });
};

const events: readonly Cycle[] = EVENTS.map(([begin, end]) => (random, player, filter) => ({
  play() {
    player.ask(begin);
    if (begin.kind === 'holdPackets') moves.probe(random, player, filter, 1);
    if (end) player.ask(end);
    if (begin.kind !== 'holdPackets') moves.probe(random, player, filter, 1);
  },
}));

const frames: Cycle = (random, player, filter) => {
  const spec = aimedFrame(random, player, random.percent(85) ? filter : undefined, true);
  const play = (): void => {
    if (player.coalescing || random.percent(85)) player.receive(spec);
    else player.play({ kind: 'burst', specs: [spec], times: 2, throttle: 0 });
    if (player.coalescing && random.percent(30)) moves.advance(player, PLAIN_DELAY);
  };
  return { play };
};

/** The more filters there are, the sooner a stranger meets one of them in a table that compares by hash. */
const addresses: Cycle = (random, player, filter) => {
  if (!player.isBasic) moves.fillFilters(random, player);
  const spec = { ...aimedFrame(random, player, filter, true), length: undefined };
  return {
    play: () => player.receive(random.percent(75) ? { destination: spec.destination } : spec),
    vary: ['address'],
    share: 6,
  };
};

const vlans: Cycle = (random, player, filter) => {
  const { destination } = aimedFrame(random, player, filter, true);
  const tags = [{ id: fieldValue(random, FIELD['mac.vlanId']), priority: random.below(8) }];
  return { play: () => player.receive({ destination, tags }), vary: ['vlan'], share: 2, most: MAX_VLAN_ID };
};

const lengths: Cycle = (random, player, filter) => {
  const { mtu } = player.capabilities;
  const hit = aimedFrame(random, player, filter, true);
  const most = longestFrame(mtu, hit.tags !== undefined);
  const spec = { ...sendable({ ...hit, length: most }, mtu), length: anyLength(random, mtu, hit) };
  return { play: () => player.receive(spec), vary: ['length'], share: 2, most: most - MIN_FRAME };
};

const STEERING: readonly InterfaceName[] = ['vmq', 'sriov'];
const FILTERING: readonly InterfaceName[] = [...STEERING, 'coalescing'];

/** Each with the interfaces that it suits, the likeliest to pay first. */
export const CYCLES: readonly (readonly [Cycle, readonly InterfaceName[]])[] = [
  [frames, ['coalescing']],
  [filters, STEERING],
  [addresses, STEERING],
  [frames, ['sriov']],
  [places, ['vmq']],
  [groups, INTERFACES],
  [frames, ['vmq']],
  [moving, ['sriov']],
  [lengths, INTERFACES],
  ...events.map((cycle) => [cycle, [...STEERING, 'basic']] as const),
  [filters, ['coalescing']],
  [modifying, FILTERING],
  [places, ['sriov']],
  [refusals, FILTERING],
  [vfs, ['sriov']],
  [settings, INTERFACES],
  [frames, ['basic']],
  [vlans, INTERFACES],
  [addresses, ['coalescing', 'basic']],
];

/** Plays a round, and then what was played of it as a `repeat`. */
export function repeat(player: Player, { play, vary = [], share = 1, most = Infinity }: Round, rounds: number): void {
  const steps = player.timeline.during(play);
  if (steps.length > 0) player.play({ kind: 'repeat', times: Math.min(rounds * share, most), vary, steps });
}

/** Brings up a filter that works, to have something that the cycle can harm. */
function withOneFilter(random: Random, player: Player): Filter | undefined {
  const { state, capabilities, coalescing, isBasic } = player;
  if (isBasic) {
    player.ask({ kind: 'setPacketFilter', bits: USUAL_PACKETS & capabilities.packetFilters });
    return undefined;
  }
  if (state.mode.interface === 'sriov') player.ask({ kind: 'createSwitch' });
  const [create, start] = bringUp(state, 1);
  if (!coalescing && capabilities.places > 0) player.ask(create);
  const filter = moves.set(player, newPlainFilter(random, player, state.places.size));
  if (!coalescing) player.ask(start);
  return state.find(filter.id)?.filter;
}

export function playCycle(random: Random, player: Player, index: number, rounds: number): void {
  const round = CYCLES[index]![0](random, player, withOneFilter(random, player));
  // A few rounds are played to find counters, which a VLAN id that moves on would pass for.
  repeat(player, rounds === FEW_ROUNDS && round.vary === VALUES ? { ...round, vary: ['address'] } : round, rounds);
}

/** Asks for what a leak may have used up. */
export const afterCycle: moves.Move = (random, player) => {
  resume(player);
  if (player.isBasic) return moves.changePacketFilter(random, player);
  const filter = player.liveFilter(random);
  if (filter && player.state.filters.length >= player.capabilities.filters) moves.clear(player, filter);
  if (!player.coalescing) moves.addPlace(random, player);
  moves.probe(random, player, moves.set(player, newPlainFilter(random, player, moves.anyPlace(random, player))), 1);
};
