// A vector that is stricter than the oracle would accuse a driver whose choice no switch of the model happens to make.
import { expect, it } from 'vitest';
import { ModelTarget } from '../../src/targets/model/model.js';
import { runVector } from '../../src/runner/run-vector.js';
import { selectVectors } from '../../src/vectors/select.js';

/** What the oracle allows at a receive step and its `expect` does not. */
function unforeseen(step, allowance, { state }) {
  const expected = step.expect;
  const unseen = expected.some(
    (outcome) =>
      typeof outcome === 'string' ||
      Object.entries(outcome).every(([name, value]) => name === 'released' || value === undefined),
  );
  const key = state.mode.interface === 'sriov' ? 'vport' : 'queue';
  const on = (place) => expected.filter((outcome) => typeof outcome === 'object' && (outcome[key] ?? place) === place);
  const { tag, odd } = allowance.arrival.frame;
  const advisesRemoval = state.tagging && tag === 'dot1q' && !odd;
  const tagOpen = (place) => tag !== 'none' && !allowance.removalOn(place) && !advisesRemoval;
  const demandsTag = (outcome) => outcome.vlanInfo !== undefined || (outcome.tag ?? 'either') !== 'either';
  if (state.lowPower || state.paused) return unseen ? [] : ['dropped'];
  // A group frame that matches nothing has to reach the default queue; its copies elsewhere are beside the point.
  const steered = allowance.needsDefaultCopy ? [0] : allowance.places;
  const coalescing = state.mode.interface === 'coalescing';
  const places = !coalescing ? steered : allowance.admitted && (!allowance.sure || allowance.dropBy) ? [0] : [];
  return [
    ...places.filter((place) => on(place).length === 0).map((place) => `${key} ${place}`),
    ...places
      .filter((place) => on(place).length > 0 && tagOpen(place) && on(place).every(demandsTag) && on(place).length < 2)
      .map(() => 'either tag'),
    ...((allowance.mayDrop || (coalescing && allowance.candidates.length > 0)) && !unseen ? ['not indicated'] : []),
  ];
}

it('every shipped vector accepts all that the oracle allows for its frames', () => {
  const stricter = [];
  for (const vector of selectVectors().filter(({ steps }) => !steps[0].everySequence)) {
    for (const ndis of vector.ndis) {
      runVector(
        new ModelTarget(ndis),
        vector,
        ndis,
        { coalescingBuffer: { frames: 64 } },
        {
          after(number, step, played, playback) {
            const missing =
              step.kind === 'receive' && step.expect && played ? unforeseen(step, played.allowance, playback) : [];
            if (missing.length > 0) stricter.push(`${vector.id} at ${ndis}, step ${number}: ${missing.join(', ')}`);
          },
        },
      );
    }
  }
  expect(stricter).toEqual([]);
});
