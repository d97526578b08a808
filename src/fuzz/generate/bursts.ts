import { DEFAULT_SOURCE, type FrameSpec } from '../../frames/build.js';
import { MAX_BURST } from '../../ndis/features.js';
import { aimedFrame } from './frames.js';
import type { Move } from './moves.js';

/** Frames from here stay equal, where those that name no source each get their own. */
const ONE_SOURCE = DEFAULT_SOURCE + 2;
/** Within what every adapter buffers, around the usual rings, and past them. */
const SIZES = [2, 3, 3, 4, 4, 8, 8, 8, 17, 17, 33];

/** Frames for one filter or for several, with their own tags, before the driver gets to run. */
export const burst: Move = (random, player) => {
  const size = random.percent(4)
    ? random.pick([70, 70, 70, 140, 140, random.between(256, MAX_BURST)])
    : random.pick(SIZES);
  const one = random.percent(30) ? player.liveFilter(random) : undefined;
  const source = random.percent(15) ? ONE_SOURCE : undefined;
  const specs = Array.from({ length: random.between(1, Math.min(size, 8)) }, (): FrameSpec => {
    const filter = one ?? (random.percent(85) ? player.recentFilter(random) : undefined);
    const spec = aimedFrame(random, player, filter, random.percent(60));
    return spec.source === DEFAULT_SOURCE ? { ...spec, source } : spec;
  });
  const throttle = random.pick([0, 0, 1, 2, 7, 64]);
  player.play({ kind: 'burst', specs, times: Math.floor(size / specs.length), throttle });
};
