// Moves of the basic interface alone.
import { longestFrame, MAX_FRAME } from '../frames/ethernet.js';
import { MAX_VLAN_ID } from '../model/live-filter.js';
import { FIELD, swapBytes } from '../ndis/fields.js';
import { equalTest } from '../ndis/filter.js';
import { flipBit } from '../ndis/notation.js';
import type { Request } from '../ndis/requests.js';
import { aimedFrame } from './frames.js';
import { probe, type Move } from './moves.js';
import { hintedValue, unicastAddress } from './values.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];

/** Every address that is one bit off the adapter's or a listed one, and those that the driver's code names. */
export const sweepAddress: Move = (dice, stage) => {
  if (!stage.isReceiving) return;
  const { address } = stage.capabilities;
  const centre = dice.percent(60) ? address : (dice.pickAny(stage.state.multicastList) ?? address);
  const { tags } = aimedFrame(dice, stage, undefined, true);
  const hinted = stage.style.hints.flatMap((hint) => hintedValue(dice, DESTINATION, hint) ?? []);
  const near = Array.from({ length: DESTINATION.bits }, (_, bit) => flipBit(centre, bit));
  for (const destination of [centre, ...near, ...hinted]) stage.receive({ destination, tags });
};

/** The same for the adapter's VLAN, and then for any. */
export const sweepVlans: Move = (dice, stage) => {
  if (!stage.isReceiving) return;
  const centre = stage.state.tagging!.vlanId;
  const destination = stage.anyDestination(dice);
  const ids = [
    ...Array.from({ length: VLAN_ID.bits }, (_, bit) => flipBit(centre, bit)),
    swapBytes(centre, VLAN_ID.width),
    ...stage.style.hints.flatMap((hint) => hintedValue(dice, VLAN_ID, hint) ?? []),
    ...Array.from({ length: stage.style.sweep >> 6 }, () => dice.between(1, MAX_VLAN_ID)),
  ];
  for (const id of ids) stage.receive({ destination, tags: [{ id: id & 0xfff, priority: dice.below(8) }] });
  for (let priority = 0; priority < 8; priority++) stage.receive({ destination, tags: [{ id: centre, priority }] });
};

export const exceedMtu: Move = (dice, stage) => {
  if (stage.state.totalSize === Infinity) stage.play({ kind: 'attributes' });
  for (const excess of [1, dice.between(2, 8), dice.between(9, 600), dice.between(601, 9000)]) {
    const spec = aimedFrame(dice, stage, undefined, true);
    const length = longestFrame(stage.capabilities.mtu, spec.tags !== undefined) + excess;
    stage.receive({ ...spec, length: Math.min(length, MAX_FRAME) });
    probe(dice, stage, undefined, 1);
  }
};

export const askForFilters: Move = (dice, stage) => {
  const [id, place] = [dice.between(1, 2), dice.below(2)];
  const destination = dice.percent(50) ? stage.capabilities.address : unicastAddress(dice);
  stage.ask(
    dice.pick<Request>([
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
  stage.receive({ destination });
};
