import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { SetupError } from '../files/errors.js';
import { packageVersion } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { modeName, type InterfaceName, type NdisVersion } from '../ndis/versions.js';
import type { Attempt, Covered, Result, VerdictName } from '../runner/result.js';
import { DEFAULT_DEPTH } from '../runner/sequences/alphabet.js';
import { isExecTarget } from '../targets/exec/command.js';
import { isQemuDevice } from '../targets/qemu/device.js';
import type { Vector } from '../vectors/format.js';
import { listSuites } from '../vectors/select.js';
import { formatVectorFile } from '../vectors/write.js';
import { Interrupted } from '../isolation/death.js';
import { withDriver, type Driver, type TargetInfo } from './driver.js';
import { lanesFor } from './lanes.js';
import type { DriverOptions } from './source.js';
import { withRequirement, type Unmet } from './tested.js';
import { fileNameOf } from '../fuzz/findings/wordings.js';
import type { Worker, Task, TimedAttempt } from './jobs.js';

/** The `index`-th of `count` parts of a run, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** A change from the baseline. */
export interface GateProblem {
  readonly kind: 'new failure' | 'unexpected pass' | 'newly skipped' | 'matches nothing' | 'lost interface';
  readonly id: string;
  readonly text: string;
}

export interface RunOptions extends DriverOptions {
  readonly shard?: Shard;
  /** A broken `should` rule fails, instead of warning. */
  readonly strict?: boolean;
  /** How many changes the longest sequence of `everySequence` has; 0 skips those vectors. */
  readonly depth?: number;
  /** The folder in which a sequence that fails is saved as a vector. Without one, only the report has it. */
  readonly out?: string;
  /** Interfaces that have to be exercised; see `unmet` in the report. */
  readonly require?: readonly InterfaceName[];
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
  readonly gate?: {
    readonly baseline: string;
    readonly problems: readonly GateProblem[];
    /** Differences from the baseline that a newer release's rules explain. They fail nothing. */
    readonly corrections?: readonly Omit<GateProblem, 'kind'>[];
  };
  readonly require?: readonly InterfaceName[];
  /** The required interfaces that were not exercised. Any fails the run. */
  readonly unmet?: readonly Unmet[];
}

export interface RunReport extends ReportHead {
  readonly command: 'run';
  readonly summary: Record<VerdictName, number>;
  readonly results: readonly Result[];
  /** For each suite of the selection, how many of its vectors ran at its version. */
  readonly suites?: Readonly<Record<string, number>>;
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

function countBySuite(selected: readonly Vector[], results: readonly Result[]): Record<string, number> {
  const ran = new Map(results.map(({ id, ndis }) => [id, ndis]));
  const counts = listSuites().flatMap(({ name, ndis }): [string, number][] => {
    const members = selected.filter(({ suites }) => suites?.includes(name));
    const count = members.filter(({ id }) => ran.get(id)?.some((version) => version === (ndis ?? version))).length;
    return members.length > 0 ? [[name, count]] : [];
  });
  return Object.fromEntries(counts);
}

/** A call into a program, or a frame through QEMU, takes a hundred times as long as a call into a library. */
const SLOW_DEPTH = 2;

function usualDepth({ target, device = [] }: DriverOptions): number {
  return isExecTarget(target) || device.some(isQemuDevice) ? SLOW_DEPTH : DEFAULT_DEPTH;
}

/** What there is to do for a vector at one version: a task, or nothing but to skip it. */
function taskAt(driver: Driver, vector: Vector, ndis: NdisVersion, depth: number | undefined): Task | Attempt {
  const mode = { ndis, interface: vector.interface };
  if (!driver.surveyOf(mode)) return { verdict: 'skip', reason: `the driver does not support ${modeName(mode)}` };
  const conventions = {
    ...driver.conventionsFor(mode),
    depth: depth ?? usualDepth(driver.options),
  };
  // Every vector follows the driver's reading of a VLAN id, except those that are about it.
  if (!vector.rules.includes('VLAN-ID-BYTE-ORDER')) return { vector, ndis, conventions };
  const waived = conventions.vlanIdOrder === 'host' && driver.options.vlanIdByteOrder === 'host';
  if (waived) return { verdict: 'skip', reason: 'the config declares that the driver reads VLAN ids in host order' };
  // The probe has cleared a driver that reads network order, so whatever fails here has another cause.
  const rules = vector.rules.filter((rule) => rule !== 'VLAN-ID-BYTE-ORDER' || conventions.vlanIdOrder !== 'network');
  return { vector: { ...vector, rules }, ndis, conventions: { ...conventions, vlanIdOrder: 'network' } };
}

function coveredBy(attempts: readonly Attempt[]): Covered | undefined {
  const all = attempts.flatMap(({ covered }) => covered ?? []);
  if (all.length === 0) return undefined;
  return {
    depth: Math.min(...all.map(({ depth }) => depth)),
    sequences: all.reduce((sum, { sequences }) => sum + sequences, 0),
    sleep: all.every(({ sleep }) => sleep),
  };
}

/** Saves the sequence that a result has found, which its `rerun` then plays. The reports have it in any case. */
function saved(result: Result, folder: string | undefined): Result {
  const { found, failure } = result;
  if (!found || folder === undefined) return result;
  const path = join(folder, fileNameOf(found));
  try {
    writeAtomically(path, formatVectorFile(found));
    return { ...result, rerun: ['run', displayPath(path)] };
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return {
      ...result,
      failure: { ...failure!, note: [failure!.note, `It is not saved: ${error.message}`].filter(Boolean).join(' ') },
    };
  }
}

/** Runs each vector at each of its versions that the driver has, newest first, and yields the gravest verdict. */
async function* judgeVectors(
  driver: Driver,
  vectors: readonly Vector[],
  { strict, depth }: Pick<RunOptions, 'strict' | 'depth'>,
  worker: Worker,
): AsyncGenerator<Result> {
  const work = vectors.map((vector) =>
    vector.ndis.toReversed().map((version) => ({ version, task: taskAt(driver, vector, version, depth) })),
  );
  const attemptOf = lanesFor(
    driver,
    worker,
    work.flat().flatMap(({ task }) => ('vector' in task ? task : [])),
  );
  for (const [index, vector] of vectors.entries()) {
    const attempts: (TimedAttempt & { supported: boolean })[] = [];
    const ndis: NdisVersion[] = [];
    for (const { version, task } of work[index]!) {
      const attempt = 'vector' in task ? await attemptOf(task) : task;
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
    const { verdict, reason, failure, output, found } = attempts[0]!;
    const { id, title, file, line, rules } = vector;
    const seconds = Math.round(1000 * attempts.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0)) / 1e6;
    yield {
      id,
      title,
      file,
      line,
      interface: vector.interface,
      rules,
      verdict: strict && verdict === 'warn' ? 'fail' : verdict,
      ndis,
      exercised: attempts.some(({ exercised }) => exercised),
      reason,
      failure,
      covered: coveredBy(attempts),
      found,
      output,
      seconds,
    };
  }
}

export async function judgeVector(
  driver: Driver,
  vector: Vector,
  strict = false,
  worker = driver.worker,
): Promise<Result> {
  return (await judgeVectors(driver, [vector], { strict }, worker).next()).value as Result;
}

function digestOf(vectors: readonly Vector[]): string {
  return createHash('sha256')
    .update(JSON.stringify(vectors.map(({ id, ndis }) => [id, ndis])))
    .digest('hex')
    .slice(0, 16);
}

/**
 * Runs vectors against a target. A crash or a hang of the driver fails one vector, and the run goes on.
 * @param source The vectors, or a function that loads them; that one is called while the driver starts.
 */
export function runVectors(
  source: readonly Vector[] | (() => readonly Vector[]),
  options: RunOptions,
): Promise<RunReport> {
  const started = new Date();
  const { signal, shard } = options;
  let selected: readonly Vector[] = [];
  const load = (): void => void (selected = typeof source === 'function' ? source() : source);
  const run = async (driver: Driver): Promise<RunReport> => {
    const vectors = shard ? selected.filter((_, index) => index % shard.count === shard.index - 1) : selected;
    const results: Result[] = [];
    try {
      for await (const judged of judgeVectors(driver, vectors, options, driver.worker)) {
        const result = saved(judged, options.out);
        results.push(result);
        options.onResult?.(result);
      }
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
    }
    const head = reportHead(driver, started, results.length < vectors.length);
    const report: RunReport = {
      command: 'run',
      ...head,
      shard: shard && { ...shard, selection: digestOf(selected) },
      summary: summarise(results),
      results,
      suites: countBySuite(selected, results),
    };
    return withRequirement(report, options.require);
  };
  return withDriver(options, signal, run, load);
}
