import { buildFrame, type FrameSpec } from '../../frames/build.js';
import { MIN_FRAME } from '../../frames/ethernet.js';
import { FIELD, swapBytes } from '../../ndis/fields.js';
import { flipBit } from '../../ndis/notation.js';
import type { Random } from '../random.js';
import { aimedFrame, anyLength, sendable, setField } from './frames.js';
import type { Move } from './moves.js';
import type { Player } from './player.js';
import { unicastAddress } from './values.js';

/** Naming the rule behind a stray frame is slow, and after this many a sweep has nothing more to tell. */
const ENOUGH_STRAYS = 16;
const BYTES_OF_A_SWEEP = 200_000;

/** The field that tables hash, so it gets the longest sweep. No checksum covers it, and the frame is changed in place. */
function sweepDestinations(random: Random, player: Player, spec: FrameSpec): void {
  const frame = buildFrame(spec);
  player.play({ kind: 'receive', frame, spec, redirected: undefined });
  const enough = player.strays + ENOUGH_STRAYS;
  for (let count = player.mix.sweep; count > 0 && player.strays < enough; count--) {
    // Unicast, since much is allowed for a group address.
    const high = random.next() & 0xfeffff;
    const low = random.next() & 0xffffff;
    for (let i = 0; i < 3; i++) {
      frame[i] = high >> (16 - 8 * i);
      frame[3 + i] = low >> (16 - 8 * i);
    }
    spec.destination = high * 2 ** 24 + low;
    player.play({ kind: 'receive', frame, spec, redirected: spec.destination });
  }
}

/**
 * Runs one tested field of a hit through every value that is one bit off, and then through many random ones.
 * This is what finds a fault that depends on a value: a comparison by hash, a bit left out, a mishandled id or port.
 */
export const sweep: Move = (random, player) => {
  const filter = player.liveFilter(random);
  if (!filter || filter.gre || !player.isReceiving) return;
  const test = random.pick(filter.tests);
  const { field } = test;
  const hit = aimedFrame(random, player, filter, true);
  // A long frame would take most of the sweep's time to build and compare.
  hit.length = undefined;
  const send = (value: number): void => {
    setField(random, hit, field, value);
    player.receive(hit);
  };
  const centre = test.operator === 'mask' ? test.result : test.value;
  for (let bit = 0; bit < field.bits; bit++) send(flipBit(centre, bit));
  if (field.bits < 12) return;
  send(swapBytes(centre, field.width));
  if (field === FIELD['mac.destination'] && !player.coalescing) return sweepDestinations(random, player, hit);
  const draw = (): number => (field.notation === 'mac' ? unicastAddress(random) : random.bits(field.bits));
  const enough = player.strays + ENOUGH_STRAYS;
  for (let count = player.mix.sweep >> 4; count > 0 && player.strays < enough; count--) send(draw());
};

/** Runs a hit through lengths one after the other, which finds the one at which a buffer or a copy ends badly. */
export const sweepLengths: Move = (random, player) => {
  if (!player.isReceiving || player.mix.lengths === 0) return;
  const { mtu } = player.capabilities;
  const hit = aimedFrame(random, player, player.liveFilter(random), true);
  const longest = anyLength(random, mtu, hit);
  const shortest = Math.max(MIN_FRAME, longest - Math.min(16 + (player.mix.sweep >> 2), BYTES_OF_A_SWEEP / longest));
  for (hit.length = longest; hit.length >= shortest; hit.length--) player.receive(sendable(hit, mtu));
};
