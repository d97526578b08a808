// The moves of a scenario. Each is a short, purposeful run of steps that follows the adapter's state.
import { deadline } from '../../model/held-frames.js';
import type { Action } from '../../model/state.js';
import type { Filter } from '../../ndis/filter.js';
import { BROADCAST } from '../../ndis/notation.js';
import { bringUp, lowestFree, takeDown } from '../../scenario/filler.js';
import { splitsLookahead } from '../../scenario/fit.js';
import type { Random } from '../random.js';
import { plainFilter, randomFilter, siblingOf } from './filters.js';
import { aimedFrame } from './frames.js';
import type { Player } from './player.js';
import { groupAddress } from './values.js';

export type Move = (random: Random, player: Player) => void;

/** A table larger than this is filled over several moves, or not at all. */
export const MAX_BATCH = 256;

/** Frames at one filter, the first an exact hit. */
export function probe(random: Random, player: Player, filter: Filter | undefined, count: number): void {
  for (let i = 0; i < count; i++) player.receive(aimedFrame(random, player, filter, i === 0));
}

/** An unused id within the limit, usually the lowest, as NDIS assigns them; past the limit if none is left. */
function freeId(random: Random, limit: number, taken: (id: number) => boolean): number {
  const most = Math.min(limit, 0xffff);
  const any = random.percent(25) && limit > 0 ? random.between(random.percent(30) ? most : 1, most) : undefined;
  return any !== undefined && !taken(any) ? any : lowestFree(taken);
}

export function anyPlace(random: Random, { state }: Player): number {
  return random.percent(12) ? 0 : (random.pickAny([...state.places.keys()]) ?? 0);
}

export function set(player: Player, filter: Filter): Filter {
  player.ask({ kind: 'setFilter', filter });
  return filter;
}

export function freeFilterId(random: Random, { state, capabilities }: Player): number {
  return freeId(random, capabilities.filters, (id) => state.find(id) !== undefined);
}

export function newFilter(random: Random, player: Player, place = anyPlace(random, player)): Filter {
  return randomFilter(random, player, freeFilterId(random, player), place);
}

export function clear(player: Player, filter: Filter): void {
  player.ask({ kind: 'clearFilter', id: filter.id });
}

export function freePlaceId(random: Random, { state, capabilities }: Player): number {
  return freeId(random, capabilities.placesAtMost, (id) => state.places.has(id));
}

function anyQueue(random: Random, { capabilities }: Player, id: number): Action {
  const lookahead =
    splitsLookahead(capabilities) && random.percent(30) ? random.pick([1, 14, 64, 128, 200, 2000]) : undefined;
  return { kind: 'allocateQueue', id, perQueueIndication: random.percent(25), lookahead };
}

export const addPlace: Move = (random, player) => {
  const id = freePlaceId(random, player);
  const [create, start] = bringUp(player.state, id);
  player.ask(create.kind === 'allocateQueue' ? anyQueue(random, player, id) : create);
  if (!player.state.places.has(id)) return;
  if (random.percent(40)) player.ask(start);
  const filter = set(player, newFilter(random, player, id));
  if (random.percent(30)) probe(random, player, filter, 1);
  if (random.percent(15)) random.pick(player.moves)(random, player);
  if (random.percent(90)) player.ask(start);
  probe(random, player, filter, 2);
};

export const startPlaces: Move = (random, player) => {
  const ids = [...player.state.places.keys()].filter((id) => !player.state.isReady(id) && random.percent(80));
  if (player.state.mode.interface === 'sriov') for (const id of ids) player.ask({ kind: 'activateVPort', id });
  else if (ids.length > 0) player.ask({ kind: 'completeAllocation', ids });
  for (const id of ids) probe(random, player, player.state.filtersOn(id)[0]?.filter, 1);
};

export const fillPlaces: Move = (random, player) => {
  const room = Math.min(player.capabilities.placesAtMost - player.state.places.size + 1, MAX_BATCH);
  for (let i = 0; i < room; i++) player.ask(bringUp(player.state, freePlaceId(random, player))[0]);
  startPlaces(random, player);
};

export function emptyAndRemove(player: Player, id: number): Filter[] {
  const filters = player.state.filtersOn(id).map((live) => live.filter);
  for (const filter of filters) clear(player, filter);
  if (id !== 0) player.ask(takeDown(player.state, id));
  return filters;
}

export const removePlace: Move = (random, player) => {
  const filters = emptyAndRemove(player, anyPlace(random, player));
  if (random.percent(50)) addPlace(random, player);
  probe(random, player, random.pickAny(filters), 2);
};

export const renewSwitch: Move = (random, player) => {
  for (const id of [...player.state.places.keys(), 0]) emptyAndRemove(player, id);
  for (const vf of player.state.vfs.keys()) for (const kind of ['resetVf', 'freeVf'] as const) player.ask({ kind, vf });
  player.ask({ kind: 'deleteSwitch' });
  probe(random, player, player.recentFilter(random), 1);
  player.ask({ kind: 'createSwitch' });
};

export const addFilter: Move = (random, player) => probe(random, player, set(player, newFilter(random, player)), 3);

export const fillFilters: Move = (random, player) => {
  const { state, capabilities } = player;
  const isPlain = random.percent(70);
  for (
    let tries = 0;
    state.filters.length < capabilities.filters && tries < Math.min(2 * capabilities.filters, MAX_BATCH);
    tries++
  ) {
    // Others are often refused, or take the frames of those behind them.
    const place = anyPlace(random, player);
    set(
      player,
      isPlain ? plainFilter(random, player, freeFilterId(random, player), place) : newFilter(random, player, place),
    );
  }
  if (random.percent(30)) addFilter(random, player);
  for (const { filter } of state.filters.slice(-2)) probe(random, player, filter, 2);
};

/** Two filters that are nearly the same, as a table may take them for one. */
export const addSibling: Move = (random, player) => {
  const other = player.liveFilter(random);
  if (!other) return;
  const filter = { ...siblingOf(random, other), id: freeFilterId(random, player), place: anyPlace(random, player) };
  probe(random, player, set(player, filter), 1);
  probe(random, player, other, 1);
  if (random.percent(50)) clear(player, random.pick([filter, other]));
};

/** Leaves holes all over the table. */
export const thinOut: Move = (random, player) => {
  for (const { filter } of player.state.filters) if (random.percent(45)) clear(player, filter);
};

export const modifyFilter: Move = (random, player) => {
  const old = player.liveFilter(random);
  if (!old) return;
  const fresh = randomFilter(random, player, old.id, old.place);
  probe(random, player, set(player, random.percent(20) ? { ...old, delay: fresh.delay } : fresh), 3);
  probe(random, player, old, 2);
};

export const clearFilter: Move = (random, player) => {
  const filter = player.liveFilter(random);
  if (!filter) return;
  if (player.coalescing && random.percent(50)) probe(random, player, filter, 1);
  clear(player, filter);
  if (random.percent(40))
    probe(random, player, set(player, randomFilter(random, player, filter.id, anyPlace(random, player))), 3);
  probe(random, player, filter, 2);
  probe(random, player, player.liveFilter(random), 2);
};

export const moveFilter: Move = (random, player) => {
  const filter = player.liveFilter(random);
  for (let count = random.pick([1, 1, 1, 2, 3]); filter && count > 0; count--) {
    const from = player.state.find(filter.id)?.filter.place;
    const to = random.pickAny([...player.state.places.keys(), 0].filter((id) => id !== from));
    if (to !== undefined) player.ask({ kind: 'moveFilter', id: filter.id, to });
    probe(random, player, filter, 2);
  }
};

export const changeQueue: Move = (random, player) => {
  const id = (random.percent(50) ? player.liveFilter(random)?.place : undefined) ?? anyPlace(random, player);
  // Only from 6.30 does a driver have to follow a change of processor.
  const processor = player.state.mode.ndis === '6.30' && random.percent(50) ? random.below(2) : undefined;
  player.ask({
    kind: 'queueParameters',
    id,
    processor,
    buffers: random.pick([undefined, 32, 128]),
    name: random.pick([undefined, 'renamed']),
    junk: random.percent(30) || undefined,
  });
  probe(random, player, player.state.filtersOn(id)[0]?.filter, 2);
};

export const traffic: Move = (random, player) => {
  for (let count = random.between(3, 12); count > 0; count--) {
    player.receive(aimedFrame(random, player, random.percent(92) ? player.recentFilter(random) : undefined));
  }
};

export const changePacketFilter: Move = (random, player) => {
  const size = Math.min(player.capabilities.multicastListSize, MAX_BATCH);
  const former = player.state.multicastList;
  if (random.percent(60)) {
    const count = random.percent(30) ? random.pick([size, size, size + 1, 4 * size]) : Math.min(size, random.below(4));
    const addresses = new Set<number>();
    while (addresses.size < count) addresses.add(groupAddress(random)).delete(BROADCAST);
    player.ask({ kind: 'setMulticastList', addresses: [...addresses] });
  }
  player.ask({
    kind: 'setPacketFilter',
    bits:
      (random.below(16) | (random.percent(30) ? 0x20 : 0) | (random.percent(50) ? 1 : 0)) &
      player.capabilities.packetFilters,
  });
  probe(random, player, undefined, 5);
  // The ends of the list in force, and what a shorter list may have left behind it.
  const { multicastList } = player.state;
  for (const destination of [multicastList[0], multicastList.at(-1), former[multicastList.length]])
    if (destination !== undefined) player.receive({ destination });
};

export const countMatches: Move = (_, player) => player.ask({ kind: 'matchCount' });

export const reset: Move = (random, player) => {
  player.ask({ kind: 'reset' });
  if (random.percent(50)) countMatches(random, player);
  probe(random, player, player.recentFilter(random), 2);
};

export function advance(player: Player, milliseconds: number): void {
  player.play({ kind: 'advance', milliseconds });
}

/** Holds some frames, then stops the clock just short of the deadline, and on it. */
export const runTimer: Move = (random, player) => {
  const judge = player.oracle.coalescing;
  if (!judge) return advance(player, random.between(0, 5000));
  for (
    let count = random.percent(10) ? random.between(8, random.percent(80) ? 20 : 80) : random.between(1, 4);
    count > 0;
    count--
  ) {
    probe(random, player, player.liveFilter(random), 1);
    if (count < 4 && random.percent(50)) advance(player, random.below(12));
  }
  const left = deadline(judge.held) - judge.now;
  if (left === Infinity) return advance(player, random.below(200));
  if (left > 0) advance(player, left - 1);
  if (random.percent(30)) probe(random, player, player.liveFilter(random), 1);
  advance(player, left > 0 ? 1 : 0);
};

export const enableNvgre: Move = (_, player) => {
  if (player.capabilities.nvgre !== 0 && !player.state.nvgre) player.ask({ kind: 'enableNvgre' });
};

/** What every scenario begins with. */
export const firstMove: Move = (random, player) => {
  if (player.state.mode.interface === 'sriov') player.ask({ kind: 'createSwitch' });
  (player.isBasic ? changePacketFilter : player.coalescing ? addFilter : addPlace)(random, player);
};
