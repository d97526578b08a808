// Sets the vectors, or the fuzzer, on one library.
import { SetupError } from '#dist/files/errors.js';
import type { RuleId } from '#dist/rules/catalogue.js';
import type { Result } from '#dist/runner/result.js';
import { withDriver } from '#dist/session/driver.js';
import type { Finding } from '#dist/fuzz/findings/findings.js';
import { fuzz } from '#dist/session/fuzz.js';
import { judgeVector, runVectors } from '#dist/session/run.js';
import type { Vector } from '#dist/vectors/format.js';
import { makeScreen, record } from './screen.js';
import type { Subject } from './subjects.js';

export type Outcome =
  | { readonly fate: 'killed'; readonly by: string; readonly rule: RuleId | null }
  /** Counts of vectors: those that lose a verdict which the original gets, that warn, and that the screen let through. */
  | { readonly fate: 'survived'; readonly skipped: number; readonly warned?: number; readonly differing?: number }
  /** The product refuses the library, so no vector has a say. */
  | { readonly fate: 'not started'; readonly reason: string };

/**
 * @param neighbourhood Libraries with the same one are likely to fail in the same way.
 * @param briefly Leave out the vectors that the screen counts as long.
 */
export type Runner = (library: string, neighbourhood: string, briefly?: boolean) => Promise<Outcome>;

const TIMEOUT_MS = 1000;

function notStarted(error: unknown): Outcome {
  if (!(error instanceof SetupError)) throw error;
  return { fate: 'not started', reason: error.message };
}

/** At how many versions the unchanged driver passes each vector, by its id. */
function passesOf(results: readonly Result[]): Map<string, number> {
  const wrong = results.find(({ verdict }) => verdict !== 'pass' && verdict !== 'skip');
  if (wrong) throw new SetupError(`the unchanged driver has to pass everything, and does not: ${wrong.id}`);
  return new Map(results.map(({ id, ndis }) => [id, ndis.length]));
}

export interface VectorRunnerOptions {
  readonly screened: boolean;
  /** Judge as `run` does without options: a warning kills nothing, and a hang takes the usual time. */
  readonly plain?: boolean;
}

/** Stops at the first failure, and so tries first what has killed before: in the same neighbourhood, then anywhere. */
export async function vectorRunner(
  original: string,
  vectors: readonly Vector[],
  subject: Subject,
  { screened, plain = false }: VectorRunnerOptions,
): Promise<Runner> {
  const recording = screened ? await record(original, vectors, subject) : undefined;
  const { results } = recording ?? (await runVectors(vectors, { ...subject.declared, target: original, strict: true }));
  const passes = passesOf(results);
  const screen = recording && (await makeScreen(original, recording));
  const timeoutMs = plain ? undefined : TIMEOUT_MS;
  const kills: { neighbourhood: string; vector: Vector }[] = [];

  const judge = (target: string, neighbourhood: string, suspects: ReadonlySet<Vector>): Promise<Outcome> =>
    withDriver({ ...subject.declared, timeoutMs, target }, undefined, async (driver): Promise<Outcome> => {
      const likely = [...kills.filter((kill) => kill.neighbourhood === neighbourhood), ...kills];
      let [skipped, warned] = [0, 0];
      for (const vector of new Set([...likely.map((kill) => kill.vector), ...suspects])) {
        if (!suspects.has(vector)) continue;
        const { verdict, failure, ndis } = await judgeVector(driver, vector, !plain);
        if (verdict === 'fail') {
          kills.unshift({ neighbourhood, vector });
          return { fate: 'killed', by: vector.id, rule: failure!.rule };
        }
        if (verdict === 'error' || ndis.length < passes.get(vector.id)!) skipped++;
        if (verdict === 'warn') warned++;
      }
      return { fate: 'survived', skipped, warned };
    }).catch(notStarted);

  return async (target, neighbourhood, briefly = false) => {
    if (!screen) return judge(target, neighbourhood, new Set(vectors));
    let [skipped, warned, differing] = [0, 0, 0];
    for await (const suspects of screen(target, briefly)) {
      if (suspects.size === 0) continue;
      const outcome = await judge(target, neighbourhood, suspects);
      if (outcome.fate !== 'survived') return outcome;
      skipped += outcome.skipped;
      warned += outcome.warned ?? 0;
      differing += suspects.size;
    }
    return { fate: 'survived', skipped, warned, differing };
  };
}

/** Only a finding that reproduces kills. */
export function fuzzRunner({ declared }: Subject, timeMs: number, seed: number, robustness = false): Runner {
  return (target) => {
    const found = new AbortController();
    let rule: Finding['rule'] | undefined;
    const onFinding = (finding: Finding): void => {
      if (finding.flaky) return;
      rule ??= finding.rule;
      found.abort();
    };
    return fuzz({
      ...declared,
      timeoutMs: TIMEOUT_MS,
      target,
      timeMs,
      seed,
      robustness,
      strict: true,
      signal: found.signal,
      onFinding,
    }).then(
      (): Outcome => (rule ? { fate: 'killed', by: 'the fuzzer', rule } : { fate: 'survived', skipped: 0 }),
      notStarted,
    );
  };
}
