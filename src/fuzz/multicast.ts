// Moves at the multicast list. One frame cannot tell a fault from a hash, so these build up what the oracle needs.
import { TOO_MANY_TO_COLLIDE } from '../model/multicast-hash.js';
import { PACKET_FILTER } from '../ndis/constants.js';
import { BROADCAST, flipBit, isGroupAddress } from '../ndis/notation.js';
import type { Dice } from './dice.js';
import { MAX_BATCH, type Move } from './moves.js';
import type { Stage } from './stage.js';
import { groupAddress } from './values.js';

function leaveItToTheList({ state }: Stage): { kind: 'setPacketFilter'; bits: number } {
  const wider = PACKET_FILTER.promiscuous | PACKET_FILTER.allMulticast;
  return { kind: 'setPacketFilter', bits: (state.packetFilter & ~wider) | PACKET_FILTER.multicast };
}

/** Addresses that are not in the list. Some are one bit off one that is, and so often in its bucket. */
export function newGroups(dice: Dice, list: readonly number[], count: number): number[] {
  const addresses = new Set<number>();
  while (addresses.size < count) {
    const near = dice.percent(30) ? dice.pickAny(list) : undefined;
    const address = near === undefined ? groupAddress(dice) : flipBit(near, dice.below(48));
    if (isGroupAddress(address) && address !== BROADCAST && !list.includes(address)) addresses.add(address);
  }
  return [...addresses];
}

/** Some groups are joined and left again. Before and after, they fare alike. */
export const joinAndLeave: Move = (dice, stage) => {
  const size = Math.min(stage.capabilities.multicastListSize, MAX_BATCH);
  const kept = stage.state.multicastList.slice(0, Math.max(0, size - 1));
  const joined = newGroups(dice, kept, Math.min(size - kept.length, dice.pick([1, 1, 2, 5, size])));
  const shown = [joined[0], joined.at(-1), dice.pickAny(joined), kept[0], kept.at(-1), dice.pickAny(kept)];
  const at = dice.between(0, kept.length);
  stage.ask(leaveItToTheList(stage));
  for (const addresses of [kept, kept.toSpliced(at, 0, ...joined), kept]) {
    stage.ask({ kind: 'setMulticastList', addresses });
    for (const destination of new Set(shown)) if (destination !== undefined) stage.receive({ destination });
  }
};

/** More strangers than could all share the bucket of one address. */
export const crowdOneGroup: Move = (dice, stage) => {
  const addresses = newGroups(dice, [], 1);
  stage.ask(leaveItToTheList(stage));
  stage.ask({ kind: 'setMulticastList', addresses });
  for (const destination of newGroups(dice, [], TOO_MANY_TO_COLLIDE + 2)) stage.receive({ destination });
};
