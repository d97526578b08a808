import { createHash } from 'node:crypto';
import { packageVersion } from '../files/package.js';
import { modeName, type NdisVersion } from '../ndis/versions.js';
import { failedAttempt, positionIn } from '../runner/failure.js';
import type { Attempt, Result, VerdictName } from '../runner/result.js';
import type { Vector } from '../vectors/format.js';
import { DriverDied, Interrupted } from './death.js';
import { withDriver, type Driver, type DriverOptions, type TargetInfo } from './driver.js';
import type { Site } from './worker.js';

/** The `index`-th of `count` parts of a run, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A change from the baseline. */
export interface GateProblem {
  readonly kind: 'new failure' | 'unexpected pass' | 'newly skipped' | 'matches nothing';
  readonly id: string;
  readonly text: string;
}

export interface RunOptions extends DriverOptions {
  readonly shard?: Shard;
  /** A broken `should` rule fails, instead of warning. */
  readonly strict?: boolean;
  readonly signal?: AbortSignal;
  readonly onResult?: (result: Result) => void;
}

/** What `run` and `fuzz` reports share. */
export interface ReportHead {
  readonly format: 1;
  /** The release of ndis-conform, and so of its vectors. */
  readonly version: string;
  readonly target: TargetInfo;
  readonly started: string;
  readonly seconds: number;
  readonly interrupted: boolean;
  /** `selection` is a digest of the vectors of all shards together. */
  readonly shard?: Shard & { readonly selection?: string };
  readonly gate?: { readonly baseline: string; readonly problems: readonly GateProblem[] };
}

export interface RunReport extends ReportHead {
  readonly command: 'run';
  readonly summary: Record<VerdictName, number>;
  readonly results: readonly Result[];
}

/** Gravest first. */
const SEVERITY: readonly VerdictName[] = ['fail', 'error', 'warn', 'pass', 'skip'];

export function reportHead(driver: Driver, started: Date, interrupted: boolean): ReportHead {
  const seconds = (Date.now() - started.getTime()) / 1000;
  return {
    format: 1,
    version: packageVersion(),
    target: driver.info,
    started: started.toISOString(),
    seconds,
    interrupted,
  };
}

export function summarise(results: readonly Result[]): Record<VerdictName, number> {
  const summary = { pass: 0, fail: 0, warn: 0, skip: 0, error: 0 };
  for (const { verdict } of results) summary[verdict]++;
  return summary;
}

async function attemptAt(driver: Driver, site: Site, vector: Vector, ndis: NdisVersion): Promise<Attempt> {
  const mode = { ndis, interface: vector.interface };
  if (!driver.surveyOf(mode)) return { verdict: 'skip', reason: `the driver does not support ${modeName(mode)}` };
  let conventions = driver.conventionsFor(mode);
  let { rules } = vector;
  // Every vector follows the driver's reading of a VLAN id, except those that are about it.
  if (rules.includes('VLAN-ID-BYTE-ORDER')) {
    const waived = conventions.vlanIdOrder === 'host' && driver.options.vlanIdByteOrder === 'host';
    if (waived) return { verdict: 'skip', reason: 'the config declares that the driver reads VLAN ids in host order' };
    // The probe has cleared a driver that reads network order, so whatever fails here has another cause.
    if (conventions.vlanIdOrder === 'network') rules = rules.filter((rule) => rule !== 'VLAN-ID-BYTE-ORDER');
    conventions = { ...conventions, vlanIdOrder: 'network' };
  }
  let attempt: Attempt;
  try {
    attempt = await site.call('run', { ...vector, rules }, ndis, conventions);
  } catch (error) {
    if (!(error instanceof DriverDied)) throw error;
    attempt = failedAttempt(error.rule, positionIn(vector, ndis, error.journal.position), {
      aspect: 'integrity',
      expected: 'the call returns',
      actual: error.message,
    });
  }
  return attempt.verdict === 'pass' || attempt.verdict === 'skip'
    ? attempt
    : { ...attempt, output: site.output() || undefined };
}

/** Runs a vector at each of its versions that the driver has, newest first, and gives the gravest verdict. */
export async function judgeVector(driver: Driver, vector: Vector, strict = false, site = driver.site): Promise<Result> {
  const began = performance.now();
  const attempts: (Attempt & { supported: boolean })[] = [];
  const ndis: NdisVersion[] = [];
  for (const version of vector.ndis.toReversed()) {
    const attempt = await attemptAt(driver, site, vector, version);
    attempts.push({
      ...attempt,
      supported: driver.surveyOf({ ndis: version, interface: vector.interface }) !== undefined,
    });
    if (attempt.verdict !== 'skip') ndis.unshift(version);
    if (attempt.verdict === 'fail') break;
  }
  attempts.sort(
    (a, b) => SEVERITY.indexOf(a.verdict) - SEVERITY.indexOf(b.verdict) || Number(b.supported) - Number(a.supported),
  );
  const { verdict, reason, failure, output } = attempts[0]!;
  const { id, title, file, line, rules } = vector;
  const seconds = Math.round((performance.now() - began) * 1000) / 1e6;
  return {
    id,
    title,
    file,
    line,
    interface: vector.interface,
    rules,
    verdict: strict && verdict === 'warn' ? 'fail' : verdict,
    ndis,
    reason,
    failure,
    output,
    seconds,
  };
}

/** Runs vectors against a target. A crash or a hang of the driver fails one vector, and the run goes on. */
export function runVectors(selected: readonly Vector[], options: RunOptions): Promise<RunReport> {
  const started = new Date();
  const { signal, shard } = options;
  const vectors = shard ? selected.filter((_, index) => index % shard.count === shard.index - 1) : selected;
  const digest = (): string =>
    createHash('sha256')
      .update(JSON.stringify(selected.map(({ id, ndis }) => [id, ndis])))
      .digest('hex')
      .slice(0, 16);
  return withDriver(options, signal, async (driver) => {
    const results: Result[] = [];
    try {
      for (const vector of vectors) {
        if (signal?.aborted) break;
        const result = await judgeVector(driver, vector, options.strict);
        results.push(result);
        options.onResult?.(result);
      }
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
    return {
      command: 'run',
      ...reportHead(driver, started, results.length < vectors.length),
      shard: shard && { ...shard, selection: digest() },
      summary: summarise(results),
      results,
    };
  });
}
