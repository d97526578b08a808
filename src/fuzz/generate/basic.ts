// Moves of the basic interface alone.
import { longestFrame, MAX_FRAME } from '../../frames/ethernet.js';
import { MAX_VLAN_ID } from '../../model/live-filter.js';
import { FIELD, swapBytes } from '../../ndis/fields.js';
import { equalTest } from '../../ndis/filter.js';
import { flipBit } from '../../ndis/notation.js';
import type { Request } from '../../ndis/requests.js';
import { aimedFrame } from './frames.js';
import { probe, type Move } from './moves.js';
import { constantAs, unicastAddress } from './values.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];

/** Every address that is one bit off the adapter's or a listed one, and those that the driver's code names. */
export const sweepAddress: Move = (random, player) => {
  if (!player.isReceiving) return;
  const { address } = player.capabilities;
  const centre = random.percent(60) ? address : (random.pickAny(player.state.multicastList) ?? address);
  const { tags } = aimedFrame(random, player, undefined, true);
  const named = player.mix.constants.flatMap((constant) => constantAs(random, DESTINATION, constant) ?? []);
  const near = Array.from({ length: DESTINATION.bits }, (_, bit) => flipBit(centre, bit));
  for (const destination of [centre, ...near, ...named]) player.receive({ destination, tags });
};

/** The same for the adapter's VLAN, and then for any. */
export const sweepVlans: Move = (random, player) => {
  if (!player.isReceiving) return;
  const centre = player.state.tagging!.vlanId;
  const destination = player.anyDestination(random);
  const ids = [
    ...Array.from({ length: VLAN_ID.bits }, (_, bit) => flipBit(centre, bit)),
    swapBytes(centre, VLAN_ID.width),
    ...player.mix.constants.flatMap((constant) => constantAs(random, VLAN_ID, constant) ?? []),
    ...Array.from({ length: 4 }, () => random.between(1, MAX_VLAN_ID)),
  ];
  for (const id of ids) player.receive({ destination, tags: [{ id: id & 0xfff, priority: random.below(8) }] });
  for (let priority = 0; priority < 8; priority++) player.receive({ destination, tags: [{ id: centre, priority }] });
};

export const exceedMtu: Move = (random, player) => {
  if (player.state.totalSize === Infinity) player.play({ kind: 'attributes' });
  for (const excess of [1, random.between(2, 8), random.between(9, 600), random.between(601, 9000)]) {
    const spec = aimedFrame(random, player, undefined, true);
    const length = longestFrame(player.capabilities.mtu, spec.tags !== undefined) + excess;
    player.receive({ ...spec, length: Math.min(length, MAX_FRAME) });
    probe(random, player, undefined, 1);
  }
};

export const askForFilters: Move = (random, player) => {
  const [id, place] = [random.between(1, 2), random.below(2)];
  const destination = random.percent(50) ? player.capabilities.address : unicastAddress(random);
  player.ask(
    random.pick<Request>([
      { kind: 'allocateQueue', id },
      { kind: 'completeAllocation', ids: [id] },
      { kind: 'queueParameters', id, buffers: 32 },
      { kind: 'freeQueue', id },
      {
        kind: 'setFilter',
        filter: { id, place, tests: [equalTest(DESTINATION, destination, true)], delay: 0, gre: false },
      },
      { kind: 'clearFilter', id },
      { kind: 'moveFilter', id, to: 1 },
    ]),
  );
  player.receive({ destination });
};
