// Much harm shows only when something asks for it: a filter that is lost, a count that is off, a frame that is kept.
import { deadline } from '../../model/held-frames.js';
import type { Action } from '../../model/state.js';
import { PACKET_FILTER } from '../../ndis/constants.js';
import { bringUp } from '../../scenario/filler.js';
import {
  advance,
  countMatches,
  fillFilters,
  fillPlaces,
  firstMove,
  MAX_BATCH,
  probe,
  thinOut,
  type Move,
} from './moves.js';
import { leaveItToTheList, newGroups } from './multicast.js';
import { flipEachBitOf } from './near-misses.js';
import type { Player } from './player.js';
import { everyMove } from './repertoire.js';

/** Each with what ends it. */
export const EVENTS: readonly (readonly [Action, Action?])[] = [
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

/** A tour checks up after this many moves, before others make the harm good. */
const CHECK_EVERY = 7;

export function resume(player: Player): void {
  const { state } = player;
  if (state.lowPower) player.ask({ kind: 'power', state: 'D0' });
  if (state.paused) player.ask({ kind: 'restart' });
  if (state.linkDown) player.ask({ kind: 'link', up: true });
  if (state.holding) player.ask({ kind: 'returnPackets', order: 'inOrder' });
}

function checkGroups(player: Player): void {
  const { multicastList, packetFilter: bits } = player.state;
  const isDeciding =
    (bits & (PACKET_FILTER.promiscuous | PACKET_FILTER.allMulticast | PACKET_FILTER.multicast)) ===
    PACKET_FILTER.multicast;
  if (multicastList.length > 0 && !isDeciding) player.ask(leaveItToTheList(player));
  for (const destination of multicastList.slice(0, MAX_BATCH)) player.receive({ destination });
}

/** A hit for each filter and each group, one for what was cleared, the count, and all that is held. */
export const checkUp: Move = (random, player) => {
  resume(player);
  for (const { filter } of player.state.filters.slice(0, MAX_BATCH)) probe(random, player, filter, 1);
  probe(random, player, random.percent(50) ? player.recentFilter(random) : undefined, 1);
  checkGroups(player);
  const judge = player.oracle.coalescing;
  if (!judge) return;
  const left = deadline(judge.held) - judge.now;
  if (left !== Infinity) advance(player, Math.max(0, left));
  countMatches(random, player);
};

/** Looks closely at the last filter that was set, and at what each event of the adapter's life makes of the state. */
export const examine: Move = (random, player) => {
  const { state } = player;
  resume(player);
  for (const id of new Set(state.filters.map(({ filter }) => filter.place)))
    if (!state.isReady(id)) player.ask(bringUp(state, id)[1]);
  checkUp(random, player);
  const filter = player.lastFilter;
  if (filter) {
    probe(random, player, filter, 4);
    const tests = filter.tests.filter(({ operator, field }) => operator !== 'equal' || field.width < 6);
    for (const test of random.shuffled(tests).slice(0, 2)) flipEachBitOf(random, player, filter, test);
  }
  for (const [begin, end] of random.shuffled(EVENTS)) {
    player.ask(begin);
    if (end) player.ask(end);
    probe(random, player, filter ?? player.liveFilter(random), 1);
  }
};

/** A fault that needs a full table and one other thing takes many short scenarios to meet, and only one of these. */
export const tour: Move = (random, player) => {
  const { capabilities, isBasic, coalescing } = player;
  firstMove(random, player);
  if (!isBasic && !coalescing && random.percent(60)) fillPlaces(random, player);
  if (isBasic || random.percent(30))
    player.ask({
      kind: 'setMulticastList',
      addresses: newGroups(random, [], Math.min(capabilities.multicastListSize, MAX_BATCH)),
    });
  if (!isBasic) fillFilters(random, player);
  for (const [begin, end] of random.shuffled(EVENTS))
    for (const action of end ? [begin, end] : [begin]) player.ask(action);
  for (const [index, move] of random
    .shuffled(everyMove(player))
    .slice(0, 2 * CHECK_EVERY)
    .entries()) {
    if (index % CHECK_EVERY === 0) checkUp(random, player);
    move(random, player);
  }
  thinOut(random, player);
};
