// The yardstick: plain fast-check with our runner and oracle. It neither shrinks nor isolates the driver.
// Usage: plain-fuzzer LIBRARY SEED SECONDS
import fc from 'fast-check';
import { MODES } from '#dist/ndis/versions.js';
import { withPlayback } from '#dist/runner/playback.js';
import { bringUp, receiving } from '#dist/scenario/filler.js';
import { unmetNeed } from '#dist/scenario/fit.js';
import { ask } from '#dist/scenario/scenario.js';
import { EXAMPLE_BUFFER } from '#dist/session/source.js';
import { NativeTarget } from '#dist/targets/native/target.js';
import { SCENARIO_RECORD, specOf } from './plain-records.js';

const [library, seed, seconds] = process.argv.slice(2);
const target = new NativeTarget(library!);

const conforms = fc.property(SCENARIO_RECORD, ({ mode, filters, frames }) => {
  const outcome = withPlayback(target, MODES[mode]!, { coalescingBuffer: EXAMPLE_BUFFER }, (playback) => {
    const { state, capabilities } = playback;
    const hasPlaces = capabilities.places > 0;
    const steps = [
      ...[{ kind: 'createSwitch' } as const, ...bringUp(state, 1), ...bringUp(state, 2)].map(ask),
      ...filters.map((filter, index) =>
        ask({
          kind: 'setFilter',
          filter: { ...filter, id: index + 1, place: hasPlaces ? filter.place : 0, gre: false },
        }),
      ),
    ].filter((step) => !unmetNeed([step], capabilities));
    playback.start();
    return {
      clean: [...steps, ...frames.map((frame) => receiving(specOf(frame)))].every(
        (step) => !playback.play(step)?.verdict.violations.length,
      ),
    };
  });
  return typeof outcome !== 'number' && outcome.clean;
});

const details = fc.check(conforms, {
  seed: Number(seed),
  numRuns: Number.MAX_SAFE_INTEGER,
  interruptAfterTimeLimit: Number(seconds) * 1000,
  endOnFailure: true,
});
if (details.counterexample) console.log('FAIL');
