import { FIELD, swapBytes } from '../../ndis/fields.js';
import { flipBit } from '../../ndis/notation.js';
import { aimedFrame, withField } from './frames.js';
import type { Move } from './moves.js';

/** Runs one tested field of a hit through every value that is one bit off, which finds a bit that is left out. */
export const flipEachBit: Move = (random, player) => {
  const filter = player.liveFilter(random);
  if (!filter || filter.gre || !player.isReceiving) return;
  const { field, operator, value, result } = random.pick(filter.tests);
  const hit = { ...aimedFrame(random, player, filter, true), length: undefined, overwrite: undefined };
  const centre = operator === 'mask' ? result : value;
  for (let bit = 0; bit < field.bits; bit++) player.receive(withField(random, hit, field, flipBit(centre, bit)));
  if (field.bits >= FIELD['mac.vlanId'].bits)
    player.receive(withField(random, hit, field, swapBytes(centre, field.width)));
};
