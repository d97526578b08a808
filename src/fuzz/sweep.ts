import { buildFrame, type FrameSpec } from '../frames/build.js';
import { MIN_FRAME } from '../frames/ethernet.js';
import { FIELD, swapBytes } from '../ndis/fields.js';
import { flipBit } from '../ndis/notation.js';
import type { Dice } from './dice.js';
import { aimedFrame, anyLength, sendable, setField } from './frames.js';
import type { Move } from './moves.js';
import type { Stage } from './stage.js';
import { unicastAddress } from './values.js';

/** Naming the rule behind a stray frame is slow, and after this many a sweep has nothing more to tell. */
const ENOUGH_STRAYS = 16;
const BYTES_OF_A_SWEEP = 200_000;

/** The field that tables hash, so it gets the longest sweep. No checksum covers it, and the frame is changed in place. */
function sweepDestinations(dice: Dice, stage: Stage, spec: FrameSpec): void {
  const frame = buildFrame(spec);
  stage.play({ kind: 'receive', frame, spec, redirected: undefined });
  const enough = stage.strays + ENOUGH_STRAYS;
  for (let count = stage.style.sweep; count > 0 && stage.strays < enough; count--) {
    // Unicast, since much is allowed for a group address.
    const high = dice.next() & 0xfeffff;
    const low = dice.next() & 0xffffff;
    for (let i = 0; i < 3; i++) {
      frame[i] = high >> (16 - 8 * i);
      frame[3 + i] = low >> (16 - 8 * i);
    }
    spec.destination = high * 2 ** 24 + low;
    stage.play({ kind: 'receive', frame, spec, redirected: spec.destination });
  }
}

/**
 * Runs one tested field of a hit through every value that is one bit off, and then through many random ones.
 * This is what finds a fault that depends on a value: a comparison by hash, a bit left out, a mishandled id or port.
 */
export const sweep: Move = (dice, stage) => {
  const filter = stage.liveFilter(dice);
  if (!filter || filter.gre || !stage.isReceiving) return;
  const test = dice.pick(filter.tests);
  const { field } = test;
  const hit = aimedFrame(dice, stage, filter, true);
  // A long frame would take most of the sweep's time to build and compare.
  hit.length = undefined;
  const send = (value: number): void => {
    setField(dice, hit, field, value);
    stage.receive(hit);
  };
  const centre = test.operator === 'mask' ? test.result : test.value;
  for (let bit = 0; bit < field.bits; bit++) send(flipBit(centre, bit));
  if (field.bits < 12) return;
  send(swapBytes(centre, field.width));
  if (field === FIELD['mac.destination'] && !stage.coalescing) return sweepDestinations(dice, stage, hit);
  const draw = (): number => (field.notation === 'mac' ? unicastAddress(dice) : dice.bits(field.bits));
  const enough = stage.strays + ENOUGH_STRAYS;
  for (let count = stage.style.sweep >> 4; count > 0 && stage.strays < enough; count--) send(draw());
};

/** Runs a hit through lengths one after the other, which finds the one at which a buffer or a copy ends badly. */
export const sweepLengths: Move = (dice, stage) => {
  if (!stage.isReceiving || stage.style.lengths === 0) return;
  const { mtu } = stage.capabilities;
  const hit = aimedFrame(dice, stage, stage.liveFilter(dice), true);
  const longest = anyLength(dice, mtu, hit);
  const shortest = Math.max(MIN_FRAME, longest - Math.min(16 + (stage.style.sweep >> 2), BYTES_OF_A_SWEEP / longest));
  for (hit.length = longest; hit.length >= shortest; hit.length--) stage.receive(sendable(hit, mtu));
};
