// Sets the vectors, or the fuzzer, on one library.
import { SetupError } from '#dist/files/errors.js';
import type { RuleId } from '#dist/rules/catalogue.js';
import { withDriver } from '#dist/session/driver.js';
import type { Finding } from '#dist/session/findings.js';
import { fuzz } from '#dist/session/fuzz.js';
import { judgeVector, runVectors } from '#dist/session/run.js';
import type { Vector } from '#dist/vectors/format.js';
import { makeScreen } from './screen.js';
import type { Subject } from './subjects.js';

export type Outcome =
  | { readonly fate: 'killed'; readonly by: string; readonly rule: RuleId | null }
  /** Counts of vectors: those that lose a verdict which the original gets, and those that the screen let through. */
  | { readonly fate: 'survived'; readonly skipped: number; readonly differing?: number }
  /** The product refuses the library, so no vector has a say. */
  | { readonly fate: 'not started'; readonly reason: string };

/** @param neighbourhood Libraries with the same one are likely to fail in the same way. */
export type Runner = (library: string, neighbourhood: string) => Promise<Outcome>;

const TIMEOUT_MS = 1000;

function notStarted(error: unknown): Outcome {
  if (!(error instanceof SetupError)) throw error;
  return { fate: 'not started', reason: error.message };
}

/** At how many versions the unchanged driver passes each vector, by its id. */
async function passesOf(target: string, vectors: readonly Vector[], subject: Subject): Promise<Map<string, number>> {
  const { results } = await runVectors(vectors, { ...subject.declared, target, strict: true });
  const wrong = results.find(({ verdict }) => verdict !== 'pass' && verdict !== 'skip');
  if (wrong) throw new SetupError(`the unchanged driver has to pass everything, and does not: ${wrong.id}`);
  return new Map(results.map(({ id, ndis }) => [id, ndis.length]));
}

/** Stops at the first failure, and so tries first what has killed before: in the same neighbourhood, then anywhere. */
export async function vectorRunner(
  original: string,
  vectors: readonly Vector[],
  subject: Subject,
  screened: boolean,
): Promise<Runner> {
  const passes = await passesOf(original, vectors, subject);
  const screen = screened ? await makeScreen(original, vectors, subject) : undefined;
  const kills: { neighbourhood: string; vector: Vector }[] = [];

  const judge = (target: string, neighbourhood: string, suspects: ReadonlySet<Vector>): Promise<Outcome> =>
    withDriver({ ...subject.declared, timeoutMs: TIMEOUT_MS, target }, undefined, async (driver): Promise<Outcome> => {
      const likely = [...kills.filter((kill) => kill.neighbourhood === neighbourhood), ...kills];
      let skipped = 0;
      for (const vector of new Set([...likely.map((kill) => kill.vector), ...suspects])) {
        if (!suspects.has(vector)) continue;
        const { verdict, failure, ndis } = await judgeVector(driver, vector, true);
        if (verdict === 'fail') {
          kills.unshift({ neighbourhood, vector });
          return { fate: 'killed', by: vector.id, rule: failure!.rule };
        }
        if (verdict === 'error' || ndis.length < passes.get(vector.id)!) skipped++;
      }
      return { fate: 'survived', skipped };
    }).catch(notStarted);

  return async (target, neighbourhood) => {
    if (!screen) return judge(target, neighbourhood, new Set(vectors));
    let [skipped, differing] = [0, 0];
    for await (const suspects of screen(target)) {
      if (suspects.size === 0) continue;
      const outcome = await judge(target, neighbourhood, suspects);
      if (outcome.fate !== 'survived') return outcome;
      skipped += outcome.skipped;
      differing += suspects.size;
    }
    return { fate: 'survived', skipped, differing };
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
