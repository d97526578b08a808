// A few steps, many times over on one adapter: for what leaks or counts, and to sweep an address, a VLAN id or a length.
import { longestFrame, MIN_FRAME } from '../../frames/ethernet.js';
import { MAX_VLAN_ID } from '../../model/live-filter.js';
import type { Action } from '../../model/state.js';
import { hasFeature } from '../../ndis/features.js';
import { FIELD } from '../../ndis/fields.js';
import { equalTest, type Filter } from '../../ndis/filter.js';
import { bringUp, lowestFree, takeDown } from '../../scenario/filler.js';
import type { Variable } from '../../scenario/scenario.js';
import type { Random } from '../random.js';
import { randomFilter } from './filters.js';
import { aimedFrame, anyLength, sendable } from './frames.js';
import * as moves from './moves.js';
import { newGroups } from './multicast.js';
import type { Player } from './player.js';
import { fieldValue, unicastAddress } from './values.js';

/** Prepares the adapter, and gives one round. Undefined where it does not apply. */
type Cycle = (random: Random, player: Player) => Round | undefined;

export interface Round {
  /** Leaves the adapter so that it can be played again. */
  readonly play: () => void;
  readonly vary?: readonly Variable[];
  /** From there on the values come round again. */
  readonly most?: number;
}

const VLAN_ID = FIELD['mac.vlanId'];
const VALUES: readonly Variable[] = ['address', 'vlan'];
const DELAY = 10;

function asking(player: Player, ...actions: Action[]): Round {
  return { play: () => actions.forEach((action) => player.ask(action)) };
}

function freeFilterId({ state }: Player): number {
  return lowestFree((id) => state.find(id) !== undefined);
}

/** Of the kind that every driver takes. */
function plainFilter(random: Random, player: Player, place: number): Filter {
  const { capabilities, coalescing } = player;
  const vlan =
    !coalescing && capabilities.fields.includes(VLAN_ID) && random.percent(60) && fieldValue(random, VLAN_ID);
  const address = equalTest(FIELD['mac.destination'], unicastAddress(random), !vlan);
  const tests = vlan ? [address, equalTest(VLAN_ID, vlan)] : [address];
  return { id: freeFilterId(player), place, tests, delay: coalescing ? DELAY : 0, gre: false };
}

function setAndClear(random: Random, player: Player, place: number): void {
  const filter = random.percent(70)
    ? plainFilter(random, player, place)
    : randomFilter(random, player, freeFilterId(player), place);
  moves.probe(random, player, moves.set(player, filter), random.below(2));
  moves.clear(player, filter);
}

const filters: Cycle = (random, player) => {
  const { state } = player;
  const place = random.pickAny([...state.places.keys()].filter((id) => state.isReady(id))) ?? 0;
  return { play: () => setAndClear(random, player, place), vary: random.percent(75) ? VALUES : [] };
};

const modifying: Cycle = (random, player) => {
  const old = player.liveFilter(random);
  return (
    old && {
      ...asking(player, { kind: 'setFilter', filter: randomFilter(random, player, old.id, old.place) }),
      vary: VALUES,
    }
  );
};

const moving: Cycle = (random, player) => {
  const filter = player.state.mode.interface === 'sriov' ? player.liveFilter(random) : undefined;
  const to = [...player.state.places.keys(), 0].find((id) => id !== filter?.place);
  if (!filter || to === undefined) return undefined;
  return asking(
    player,
    { kind: 'moveFilter', id: filter.id, to },
    { kind: 'moveFilter', id: filter.id, to: filter.place },
  );
};

const places: Cycle = (random, player) => {
  const { state, capabilities } = player;
  const [id, vf] = [lowestFree((each) => state.places.has(each)), lowestFree((each) => state.vfs.has(each))];
  if (id > capabilities.places) return undefined;
  const onVf = state.hasSwitch && hasFeature(capabilities, 'vfs') && vf <= capabilities.numVfs && random.percent(40);
  const up: Action[] = onVf
    ? [
        { kind: 'allocateVf', vf },
        { kind: 'createVPort', id, vf },
      ]
    : bringUp(state, id).slice(0, random.percent(80) ? 2 : 1);
  const play = (): void => {
    for (const action of up) player.ask(action);
    if (random.percent(40)) setAndClear(random, player, id);
    player.ask(takeDown(state, id));
    if (onVf) for (const kind of ['resetVf', 'freeVf'] as const) player.ask({ kind, vf });
  };
  return { play, vary: VALUES };
};

const refusals: Cycle = (random, player) => {
  const ofPlaces = !player.coalescing && random.percent(40);
  (ofPlaces ? moves.fillPlaces : moves.fillFilters)(random, player);
  if (ofPlaces) return asking(player, bringUp(player.state, moves.freePlaceId(random, player))[0]);
  return { ...asking(player, { kind: 'setFilter', filter: plainFilter(random, player, 0) }), vary: VALUES };
};

const groups: Cycle = (random, player) => {
  const addresses = newGroups(random, [], random.between(1, 2));
  const play = (): void => {
    player.ask({ kind: 'setMulticastList', addresses });
    if (random.percent(50)) player.receive({ destination: addresses[0] });
    if (random.percent(70)) player.ask({ kind: 'setMulticastList', addresses: [] });
  };
  return { play, vary: VALUES };
};

const settings: Cycle = (random, player) => {
  const { packetFilter: bits, places: all, mode } = player.state;
  const id = random.pickAny([...all.keys()]);
  if (id !== undefined && random.percent(50))
    return asking(player, {
      kind: mode.interface === 'sriov' ? 'vportParameters' : 'queueParameters',
      id,
      name: 'renamed',
    });
  const other = random.below(16) & player.capabilities.packetFilters;
  return asking(player, { kind: 'setPacketFilter', bits: other }, { kind: 'setPacketFilter', bits });
};

const EVENTS: readonly (readonly [Action, Action?])[] = [
  [{ kind: 'reset' }],
  [{ kind: 'reset' }],
  [{ kind: 'pause' }, { kind: 'restart' }],
  [
    { kind: 'power', state: 'D3' },
    { kind: 'power', state: 'D0' },
  ],
  [
    { kind: 'link', up: false },
    { kind: 'link', up: true },
  ],
  [{ kind: 'holdPackets' }, { kind: 'returnPackets', order: 'inOrder' }],
];

const events: Cycle = (random, player) => {
  const [begin, end] = random.pick(EVENTS);
  const play = (): void => {
    player.ask(begin);
    moves.probe(random, player, player.liveFilter(random), random.below(2));
    if (end) player.ask(end);
  };
  return { play };
};

const frames: Cycle = (random, player) => {
  const spec = aimedFrame(
    random,
    player,
    random.percent(75) ? player.liveFilter(random) : undefined,
    random.percent(70),
  );
  const play = (): void => {
    if (player.coalescing || random.percent(85)) player.receive(spec);
    else player.play({ kind: 'burst', specs: [spec], times: 2, throttle: 0 });
    if (player.coalescing && random.percent(40)) moves.advance(player, random.pick([1, DELAY, 1000]));
  };
  return { play };
};

/** The more filters there are, the sooner a stranger meets one of them in a table that compares by hash. */
const addresses: Cycle = (random, player) => {
  if (random.percent(60)) moves.fillFilters(random, player);
  const spec = { ...aimedFrame(random, player, player.liveFilter(random), true), length: undefined };
  return { play: () => player.receive(spec), vary: ['address'] };
};

const vlans: Cycle = (random, player) => {
  const spec = aimedFrame(random, player, player.liveFilter(random), true);
  const tags = [{ id: fieldValue(random, VLAN_ID), priority: random.below(8) }];
  return { play: () => player.receive({ ...spec, tags, overwrite: undefined }), vary: ['vlan'], most: MAX_VLAN_ID };
};

const lengths: Cycle = (random, player) => {
  const { mtu } = player.capabilities;
  const hit = aimedFrame(random, player, player.liveFilter(random), true);
  const most = longestFrame(mtu, hit.tags !== undefined);
  const spec = { ...sendable({ ...hit, length: most }, mtu), length: anyLength(random, mtu, hit) };
  return { play: () => player.receive(spec), vary: ['length'], most: most - MIN_FRAME };
};

const OF_ANY: readonly Cycle[] = [groups, settings, events, events, frames, frames, addresses, vlans, lengths];
const WITH_FILTERS: readonly Cycle[] = [
  ...OF_ANY,
  filters,
  filters,
  filters,
  modifying,
  moving,
  moving,
  places,
  places,
  refusals,
  addresses,
];

/** Plays a round, and then what was played of it as a `repeat` of about so many steps. */
export function repeat(player: Player, { play, vary = [], most = Infinity }: Round, steps: number): void {
  const round = player.timeline.during(play);
  const size = round.reduce((sum, step) => sum + (step.kind === 'burst' ? step.specs.length * step.times : 1), 0);
  const times = Math.min(Math.ceil(steps / size), most);
  if (round.length > 0) player.play({ kind: 'repeat', times, vary, steps: round });
}

export function cycle(random: Random, player: Player, steps: number): void {
  let round: Round | undefined;
  while (!round) round = random.pick(player.isBasic ? OF_ANY : WITH_FILTERS)(random, player);
  repeat(player, round, steps);
}

/** Long enough for a counter to show in the driver's comparisons. */
export const shortCycle: moves.Move = (random, player) => cycle(random, player, random.pick([6, 10, 20]));

/** Asks for what a leak may have used up. */
export const afterCycle: moves.Move = (random, player) => {
  if (player.isBasic) return moves.changePacketFilter(random, player);
  if (!player.coalescing) moves.addPlace(random, player);
  moves.addFilter(random, player);
};
