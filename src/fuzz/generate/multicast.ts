// Moves at the multicast list. One frame cannot tell a fault from a hash, so these build up what the oracle needs.
import { TOO_MANY_TO_COLLIDE } from '../../model/multicast-hash.js';
import { PACKET_FILTER } from '../../ndis/constants.js';
import { BROADCAST, flipBit, isGroupAddress } from '../../ndis/notation.js';
import type { Random } from '../random.js';
import { MAX_BATCH, type Move } from './moves.js';
import type { Player } from './player.js';
import { groupAddress } from './values.js';

export function leaveItToTheList({ state }: Player): { kind: 'setPacketFilter'; bits: number } {
  const wider = PACKET_FILTER.promiscuous | PACKET_FILTER.allMulticast;
  return { kind: 'setPacketFilter', bits: (state.packetFilter & ~wider) | PACKET_FILTER.multicast };
}

/** Addresses that are not in the list. Some are one bit off one that is, and so often in its bucket. */
export function newGroups(random: Random, list: readonly number[], count: number): number[] {
  const addresses = new Set<number>();
  while (addresses.size < count) {
    const near = random.percent(30) ? random.pickAny(list) : undefined;
    const address = near === undefined ? groupAddress(random) : flipBit(near, random.below(48));
    if (isGroupAddress(address) && address !== BROADCAST && !list.includes(address)) addresses.add(address);
  }
  return [...addresses];
}

/** Some groups are joined and left again. Before and after, they fare alike. */
export const joinAndLeave: Move = (random, player) => {
  const size = Math.min(player.capabilities.multicastListSize, MAX_BATCH);
  const kept = player.state.multicastList.slice(0, Math.max(0, size - 1));
  const joined = newGroups(random, kept, Math.min(size - kept.length, random.pick([1, 1, 2, 5, size])));
  const shown = [joined[0], joined.at(-1), random.pickAny(joined), kept[0], kept.at(-1), random.pickAny(kept)];
  const at = random.between(0, kept.length);
  player.ask(leaveItToTheList(player));
  for (const addresses of [kept, kept.toSpliced(at, 0, ...joined), kept]) {
    player.ask({ kind: 'setMulticastList', addresses });
    for (const destination of new Set(shown)) if (destination !== undefined) player.receive({ destination });
  }
};

/** More strangers than could all share the bucket of one address. */
export const crowdOneGroup: Move = (random, player) => {
  const addresses = newGroups(random, [], 1);
  player.ask(leaveItToTheList(player));
  player.ask({ kind: 'setMulticastList', addresses });
  for (const destination of newGroups(random, [], TOO_MANY_TO_COLLIDE + 2)) player.receive({ destination });
};
