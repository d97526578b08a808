// The moves of a scenario. Each is a short, purposeful run of steps that follows the adapter's state.
import { deadline } from '../model/held-frames.js';
import type { Action } from '../model/state.js';
import type { Filter } from '../ndis/filter.js';
import { BROADCAST } from '../ndis/notation.js';
import { bringUp, lowestFree, takeDown } from '../scenario/filler.js';
import { splitsLookahead } from '../scenario/fit.js';
import type { Dice } from './dice.js';
import { randomFilter } from './filters.js';
import { aimedFrame } from './frames.js';
import type { Stage } from './stage.js';
import { groupAddress } from './values.js';

export type Move = (dice: Dice, stage: Stage) => void;

/** A table larger than this is filled over several moves, or not at all. */
export const MAX_BATCH = 256;

/** Frames at one filter, the first an exact hit. */
export function probe(dice: Dice, stage: Stage, filter: Filter | undefined, count: number): void {
  for (let i = 0; i < count; i++) stage.receive(aimedFrame(dice, stage, filter, i === 0));
}

/** An unused id within the limit, usually the lowest, as NDIS assigns them; past the limit if none is left. */
function freeId(dice: Dice, limit: number, taken: (id: number) => boolean): number {
  const any = dice.percent(25) && limit > 0 ? dice.between(1, Math.min(limit, 0xffff)) : undefined;
  return any !== undefined && !taken(any) ? any : lowestFree(taken);
}

export function anyPlace(dice: Dice, { state }: Stage): number {
  return dice.percent(12) ? 0 : (dice.pickAny([...state.places.keys()]) ?? 0);
}

export function set(stage: Stage, filter: Filter): Filter {
  stage.remember(filter);
  stage.ask({ kind: 'setFilter', filter });
  return filter;
}

export function newFilter(dice: Dice, stage: Stage, place = anyPlace(dice, stage)): Filter {
  const id = freeId(dice, stage.capabilities.filters, (candidate) => stage.state.find(candidate) !== undefined);
  return randomFilter(dice, stage, id, place);
}

function clear(stage: Stage, filter: Filter): void {
  stage.remember(filter);
  stage.ask({ kind: 'clearFilter', id: filter.id });
}

export function freePlaceId(dice: Dice, { state, capabilities }: Stage): number {
  return freeId(dice, capabilities.placesAtMost, (id) => state.places.has(id));
}

function anyQueue(dice: Dice, { capabilities }: Stage, id: number): Action {
  const lookahead =
    splitsLookahead(capabilities) && dice.percent(30) ? dice.pick([1, 14, 64, 128, 200, 2000]) : undefined;
  return { kind: 'allocateQueue', id, perQueueIndication: dice.percent(25), lookahead };
}

export const addPlace: Move = (dice, stage) => {
  const id = freePlaceId(dice, stage);
  const [create, start] = bringUp(stage.state, id);
  stage.ask(create.kind === 'allocateQueue' ? anyQueue(dice, stage, id) : create);
  if (!stage.state.places.has(id)) return;
  if (dice.percent(40)) stage.ask(start);
  const filter = set(stage, newFilter(dice, stage, id));
  if (dice.percent(30)) probe(dice, stage, filter, 1);
  if (dice.percent(85)) stage.ask(start);
  probe(dice, stage, filter, 6);
};

export const startPlaces: Move = (dice, stage) => {
  const ids = [...stage.state.places.keys()].filter((id) => !stage.state.isReady(id) && dice.percent(80));
  if (stage.state.mode.interface === 'sriov') for (const id of ids) stage.ask({ kind: 'activateVPort', id });
  else if (ids.length > 0) stage.ask({ kind: 'completeAllocation', ids });
  for (const id of ids) probe(dice, stage, stage.state.filtersOn(id)[0]?.filter, 1);
};

export const fillPlaces: Move = (dice, stage) => {
  const room = Math.min(stage.capabilities.placesAtMost - stage.state.places.size + 1, MAX_BATCH);
  for (let i = 0; i < room; i++) stage.ask(bringUp(stage.state, freePlaceId(dice, stage))[0]);
  startPlaces(dice, stage);
};

export function emptyAndRemove(stage: Stage, id: number): Filter[] {
  const filters = stage.state.filtersOn(id).map((live) => live.filter);
  for (const filter of filters) clear(stage, filter);
  if (id !== 0) stage.ask(takeDown(stage.state, id));
  return filters;
}

export const removePlace: Move = (dice, stage) => {
  const filters = emptyAndRemove(stage, anyPlace(dice, stage));
  if (dice.percent(50)) addPlace(dice, stage);
  probe(dice, stage, dice.pickAny(filters), 2);
};

export const renewSwitch: Move = (dice, stage) => {
  for (const id of [...stage.state.places.keys(), 0]) emptyAndRemove(stage, id);
  for (const vf of stage.state.vfs.keys()) for (const kind of ['resetVf', 'freeVf'] as const) stage.ask({ kind, vf });
  stage.ask({ kind: 'deleteSwitch' });
  probe(dice, stage, stage.recentFilter(dice), 1);
  stage.ask({ kind: 'createSwitch' });
};

export const addFilter: Move = (dice, stage) => probe(dice, stage, set(stage, newFilter(dice, stage)), 10);

export const fillFilters: Move = (dice, stage) => {
  const { state, capabilities } = stage;
  for (
    let tries = 0;
    state.filters.length < capabilities.filters && tries < Math.min(2 * capabilities.filters, MAX_BATCH);
    tries++
  ) {
    set(stage, newFilter(dice, stage));
  }
  if (dice.percent(30)) addFilter(dice, stage);
  for (const { filter } of state.filters) probe(dice, stage, filter, 3);
};

export const modifyFilter: Move = (dice, stage) => {
  const old = stage.liveFilter(dice);
  if (!old) return;
  stage.remember(old);
  const fresh = randomFilter(dice, stage, old.id, old.place);
  probe(dice, stage, set(stage, dice.percent(20) ? { ...old, delay: fresh.delay } : fresh), 8);
  probe(dice, stage, old, 2);
};

export const clearFilter: Move = (dice, stage) => {
  const filter = stage.liveFilter(dice);
  if (!filter) return;
  if (stage.coalescing && dice.percent(50)) probe(dice, stage, filter, 1);
  clear(stage, filter);
  if (dice.percent(40)) probe(dice, stage, set(stage, randomFilter(dice, stage, filter.id, anyPlace(dice, stage))), 6);
  probe(dice, stage, filter, 2);
  probe(dice, stage, stage.liveFilter(dice), 2);
};

export const moveFilter: Move = (dice, stage) => {
  const filter = stage.liveFilter(dice);
  if (filter) stage.ask({ kind: 'moveFilter', id: filter.id, to: anyPlace(dice, stage) });
  probe(dice, stage, filter, 8);
};

export const changeQueue: Move = (dice, stage) => {
  const id = anyPlace(dice, stage);
  // Only from 6.30 does a driver have to follow a change of processor.
  const processor = stage.state.mode.ndis === '6.30' && dice.percent(50) ? dice.below(2) : undefined;
  stage.ask({
    kind: 'queueParameters',
    id,
    processor,
    buffers: dice.pick([undefined, 32, 128]),
    name: dice.pick([undefined, 'renamed']),
    junk: dice.percent(30) || undefined,
  });
  probe(dice, stage, stage.state.filtersOn(id)[0]?.filter, 2);
};

export const traffic: Move = (dice, stage) => {
  for (let count = dice.between(20, 120); count > 0; count--) {
    stage.receive(aimedFrame(dice, stage, dice.percent(92) ? stage.recentFilter(dice) : undefined));
  }
};

export const changePacketFilter: Move = (dice, stage) => {
  const size = Math.min(stage.capabilities.multicastListSize, MAX_BATCH);
  const former = stage.state.multicastList;
  if (dice.percent(60)) {
    const count = dice.percent(30) ? dice.pick([size, size, size + 1, 4 * size]) : Math.min(size, dice.below(4));
    const addresses = new Set<number>();
    while (addresses.size < count) addresses.add(groupAddress(dice)).delete(BROADCAST);
    stage.ask({ kind: 'setMulticastList', addresses: [...addresses] });
  }
  stage.ask({
    kind: 'setPacketFilter',
    bits:
      (dice.below(16) | (dice.percent(30) ? 0x20 : 0) | (dice.percent(50) ? 1 : 0)) & stage.capabilities.packetFilters,
  });
  probe(dice, stage, undefined, 16);
  // The ends of the list in force, and what a shorter list may have left behind it.
  const { multicastList } = stage.state;
  for (const destination of [multicastList[0], multicastList.at(-1), former[multicastList.length]])
    if (destination !== undefined) stage.receive({ destination });
};

export const countMatches: Move = (_, stage) => stage.ask({ kind: 'matchCount' });

export const reset: Move = (dice, stage) => {
  stage.ask({ kind: 'reset' });
  if (dice.percent(50)) countMatches(dice, stage);
  for (let i = 0; i < 3; i++) probe(dice, stage, stage.recentFilter(dice), 2);
};

export function advance(stage: Stage, milliseconds: number): void {
  stage.play({ kind: 'advance', milliseconds });
}

/** Holds some frames, then stops the clock just short of the deadline, and on it. */
export const runTimer: Move = (dice, stage) => {
  const judge = stage.oracle.coalescing;
  if (!judge) return advance(stage, dice.between(0, 5000));
  for (let count = dice.percent(15) ? dice.between(8, 80) : dice.between(1, 4); count > 0; count--) {
    probe(dice, stage, stage.liveFilter(dice), 1);
    if (count < 4 && dice.percent(50)) advance(stage, dice.below(12));
  }
  const left = deadline(judge.held) - judge.now;
  if (left === Infinity) return advance(stage, dice.below(200));
  if (left > 0) advance(stage, left - 1);
  if (dice.percent(30)) probe(dice, stage, stage.liveFilter(dice), 1);
  advance(stage, left > 0 ? 1 : 0);
};

export const enableNvgre: Move = (_, stage) => {
  if (stage.capabilities.nvgre !== 0 && !stage.state.nvgre) stage.ask({ kind: 'enableNvgre' });
};

/** What every scenario begins with. */
export const firstMove: Move = (dice, stage) => {
  if (stage.state.mode.interface === 'sriov') stage.ask({ kind: 'createSwitch' });
  (stage.isBasic ? changePacketFilter : stage.coalescing ? addFilter : addPlace)(dice, stage);
};
