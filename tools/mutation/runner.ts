// Sets the vectors, or the fuzzer, on one library.
import { SetupError } from '#dist/files/errors.js';
import type { RuleId } from '#dist/rules/catalogue.js';
import { withDriver } from '#dist/session/driver.js';
import { EXAMPLE_BUFFER } from '#dist/session/source.js';
import type { Finding } from '#dist/session/findings.js';
import { fuzz } from '#dist/session/fuzz.js';
import { judgeVector } from '#dist/session/run.js';
import type { Vector } from '#dist/vectors/format.js';
import type { Screen } from './screen.js';

export type Outcome =
  | { readonly fate: 'killed'; readonly by: string; readonly rule: RuleId | null }
  /** Counts of vectors: those with no verdict at one of their versions, and those that the screen let through. */
  | { readonly fate: 'survived'; readonly skipped: number; readonly differing?: number }
  /** The product refuses the library, so no vector has a say. */
  | { readonly fate: 'not started'; readonly reason: string };

/** @param neighbourhood Libraries with the same one are likely to fail in the same way. */
export type Runner = (library: string, neighbourhood: string) => Promise<Outcome>;

const DRIVER = { coalescingBuffer: EXAMPLE_BUFFER, timeoutMs: 1000 };

function notStarted(error: unknown): Outcome {
  if (!(error instanceof SetupError)) throw error;
  return { fate: 'not started', reason: error.message };
}

/** Stops at the first failure, and so tries first what has killed before: in the same neighbourhood, then anywhere. */
export function vectorRunner(vectors: readonly Vector[], screen?: Screen): Runner {
  const kills: { neighbourhood: string; vector: Vector }[] = [];
  return async (target, neighbourhood) => {
    const suspects = await screen?.(target);
    const differing = suspects?.size;
    if (differing === 0) return { fate: 'survived', skipped: 0, differing };
    const likely = [...kills.filter((kill) => kill.neighbourhood === neighbourhood), ...kills];
    const order = new Set([...likely.map((kill) => kill.vector), ...vectors]);
    return withDriver({ ...DRIVER, target }, undefined, async (driver): Promise<Outcome> => {
      let skipped = 0;
      for (const vector of order) {
        if (suspects?.has(vector) === false) continue;
        const { verdict, failure, ndis } = await judgeVector(driver, vector, true);
        if (verdict === 'fail') {
          kills.unshift({ neighbourhood, vector });
          return { fate: 'killed', by: vector.id, rule: failure!.rule };
        }
        if (verdict !== 'pass' || ndis.length < vector.ndis.length) skipped++;
      }
      return { fate: 'survived', skipped, differing };
    }).catch(notStarted);
  };
}

/** Only a finding that reproduces kills. */
export function fuzzRunner(timeMs: number, seed: number, robustness = false): Runner {
  return (target) => {
    const found = new AbortController();
    let rule: Finding['rule'] | undefined;
    const onFinding = (finding: Finding): void => {
      if (finding.flaky) return;
      rule ??= finding.rule;
      found.abort();
    };
    return fuzz({ ...DRIVER, target, timeMs, seed, robustness, strict: true, signal: found.signal, onFinding }).then(
      (): Outcome => (rule ? { fate: 'killed', by: 'the fuzzer', rule } : { fate: 'survived', skipped: 0 }),
      notStarted,
    );
  };
}
