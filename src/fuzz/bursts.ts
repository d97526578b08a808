import { DEFAULT_SOURCE, type FrameSpec } from '../frames/build.js';
import { MAX_BURST } from '../ndis/features.js';
import { aimedFrame } from './frames.js';
import type { Move } from './moves.js';

/** Frames from here stay equal, where those that name no source each get their own. */
const ONE_SOURCE = DEFAULT_SOURCE + 2;
/** Within what every adapter buffers, around the usual rings, and past them. */
const SIZES = [2, 3, 4, 8, 8, 8, 17, 33, 70, 140];

/** Frames for one filter or for several, with their own tags, before the driver gets to run. */
export const burst: Move = (dice, stage) => {
  const size = dice.percent(2) ? dice.between(256, MAX_BURST) : dice.pick(SIZES);
  const one = dice.percent(30) ? stage.liveFilter(dice) : undefined;
  const source = dice.percent(15) ? ONE_SOURCE : undefined;
  const specs = Array.from({ length: dice.between(1, Math.min(size, 12)) }, (): FrameSpec => {
    const filter = one ?? (dice.percent(85) ? stage.recentFilter(dice) : undefined);
    const spec = aimedFrame(dice, stage, filter, dice.percent(60));
    return spec.source === DEFAULT_SOURCE ? { ...spec, source } : spec;
  });
  const throttle = dice.pick([0, 0, 1, 2, 7, 64]);
  stage.play({ kind: 'burst', specs, times: Math.floor(size / specs.length), throttle });
};
