import { FIELD, swapBytes } from '../../ndis/fields.js';
import type { FieldTest, Filter } from '../../ndis/filter.js';
import { flipBit } from '../../ndis/notation.js';
import type { Random } from '../random.js';
import { aimedFrame, withField } from './frames.js';
import type { Move } from './moves.js';
import type { Player } from './player.js';

/** Runs one tested field of a hit through every value that is one bit off, which finds a bit that is left out. */
export function flipEachBitOf(random: Random, player: Player, filter: Filter, test: FieldTest): void {
  if (filter.gre || !player.isReceiving) return;
  const { field } = test;
  const hit = { ...aimedFrame(random, player, filter, true), length: undefined, overwrite: undefined };
  const centre = test.operator === 'mask' ? test.result : test.value;
  player.receive(withField(random, hit, field, centre));
  for (let bit = 0; bit < field.bits; bit++) player.receive(withField(random, hit, field, flipBit(centre, bit)));
  if (field.bits >= FIELD['mac.vlanId'].bits)
    player.receive(withField(random, hit, field, swapBytes(centre, field.width)));
}

export const flipEachBit: Move = (random, player) => {
  const filter = player.liveFilter(random);
  if (filter) flipEachBitOf(random, player, filter, random.pick(filter.tests));
};
