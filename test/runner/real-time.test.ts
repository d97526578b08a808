import { describe, expect, it } from 'vitest';
import type { Adapter, Target } from '../../src/ndis/adapter.js';
import { featureBits, REAL_TIME } from '../../src/ndis/features.js';
import { runVector } from '../../src/runner/run-vector.js';
import { selectVectors } from '../../src/vectors/select.js';
import { search, setupOf } from '../support/fuzzing.js';
import { HIT, play, RUNNING_QUEUE, tampered } from '../support/tampering.js';

function inRealTime(calls: Partial<Adapter> = {}): Target {
  return tampered(({ features }: Adapter) => ({ features: features! | featureBits(['realTime']), ...calls }));
}

describe('a target in real time', () => {
  const refuse = (): never => {
    throw new Error('it was sent a frame');
  };
  const frameless = (): Target => inRealTime({ receive: refuse, burst: refuse });

  it('has the coalescing vectors with frames skipped, and passes the others', () => {
    const attempts = selectVectors(['ndis630-coalescing']).map((vector) => runVector(frameless(), vector, '6.30', {}));
    expect(new Set(attempts.map(({ verdict }) => verdict))).toEqual(new Set(['pass', 'skip']));
    expect(attempts.map(({ reason }) => reason)).toContain(REAL_TIME);
  });

  it('is fuzzed under coalescing with requests alone', () => {
    const { tally, occurrences } = search(frameless(), [setupOf('coalescing')], { count: 40 });
    expect(occurrences).toEqual([]);
    expect(tally.requests).toBeGreaterThan(20);
  });

  it('gets its frames under VMQ', () => {
    expect(play(inRealTime(), [...RUNNING_QUEUE, { receive: HIT, expect: { queue: 1 } }]).verdict).toBe('pass');
  });
});
