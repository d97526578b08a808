import { swapBytes } from '../ndis/fields.js';
import { flipBit } from '../ndis/notation.js';
import { aimedFrame, setField } from './frames.js';
import type { Move } from './moves.js';
import { unicastAddress } from './values.js';

/**
 * Runs one tested field of a hit through every value that is one bit off, and then through many random ones.
 * This is what finds a fault that depends on a value: a comparison by hash, a bit left out, a mishandled id or port.
 */
export const sweep: Move = (dice, stage) => {
  const filter = stage.liveFilter(dice);
  if (!filter || filter.gre) return;
  const test = dice.pick(filter.tests);
  const { field } = test;
  const hit = aimedFrame(dice, stage, filter, true);
  const send = (value: number): void => {
    setField(dice, hit, field, value);
    stage.receive(hit);
  };
  const centre = test.operator === 'mask' ? test.result : test.value;
  for (let bit = 0; bit < field.bits; bit++) send(flipBit(centre, bit));
  if (field.bits < 12) return;
  send(swapBytes(centre, field.width));
  // A group address would tell little, since much is allowed for it.
  const draw = (): number => (field.notation === 'mac' ? unicastAddress(dice) : dice.bits(field.bits));
  for (let count = stage.style.sweep >> (stage.coalescing ? 3 : 0); count > 0; count--) send(draw());
};
