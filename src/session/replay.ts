import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import { MENDS, type Mend } from '../frames/mend/mend.js';
import { CONTROL } from '../ndis/features.js';
import type { Mode, NdisVersion } from '../ndis/versions.js';
import { INCIDENTS_PER_RULE, type Bench, type Fate, type Incident } from '../runner/replay.js';
import type { Attempt, Result, VerdictName } from '../runner/result.js';
import { compileStep } from '../vectors/compile.js';
import type { StepJson, Vector } from '../vectors/format.js';
import { loadVectorFiles, parseVectors } from '../vectors/load.js';
import { formatVectorFile } from '../vectors/write.js';
import { CaptureFeed } from './capture-feed.js';
import { Interrupted } from '../isolation/death.js';
import { withDriver, type Driver } from './driver.js';
import type { DriverOptions } from './source.js';
import { count, countFate, noCounts, type Counts, type ReplayCounts } from './replay-counts.js';
import { judgeVector, reportHead, summarise, type ReportHead } from './run.js';

export interface ReplayedFrame extends Readonly<Fate> {
  readonly capture: string;
}

export interface ReplayOptions extends DriverOptions {
  /** A vector file. The requests of its first vector set the adapter up. */
  readonly filters: string;
  /** By default, the newest version at which the driver can do the set-up. */
  readonly ndis?: NdisVersion;
  readonly strict?: boolean;
  /** A folder in which to save failing frames as vectors. */
  readonly out?: string;
  readonly signal?: AbortSignal;
  /** Called for every frame, in capture order. The report keeps none of them, so that memory stays flat. */
  readonly onFrame?: (frame: ReplayedFrame) => void;
}

export interface ReplayedCapture {
  readonly file: string;
  readonly summary: Record<VerdictName, number>;
  /** Frames by what was mended in them. */
  readonly mended: Counts;
  /** The frames that pass whether indicated or lost, by the open rule. */
  readonly cannotFail: Counts;
  /** Why it could not be read to its end. */
  readonly damage?: string;
}

export interface ReplayReport extends ReportHead, Mode, ReplayCounts {
  readonly command: 'replay';
  /** If this failed, no frame was played. */
  readonly setUp: Result;
  /** Frames by verdict. */
  readonly summary: Record<VerdictName, number>;
  readonly captures: readonly ReplayedCapture[];
  /** The first few of each rule. */
  readonly failures: readonly Result[];
}

function isSetUp(json: StepJson): boolean {
  const step = compileStep(json, 0);
  if (step.kind === 'request')
    return !step.malformed && step.action.kind !== 'matchCount' && !(step.action.kind in CONTROL);
  return step.kind === 'fill' || step.kind === 'unfill' || step.kind === 'open';
}

function setUpIn(file: string): Vector {
  const [vector] = loadVectorFiles([file]);
  if (!vector) throw new SetupError(`${file} has no vector to take the filters from`);
  const kept = vector.steps.map(isSetUp);
  const keep = <T>(items: readonly T[]): T[] => items.filter((_, index) => kept[index]);
  return { ...vector, rules: [], steps: keep(vector.steps), stepLines: keep(vector.stepLines) };
}

/** Runs the set-up as a vector, at the newest version at which the driver does not skip it. */
async function trySetUp(driver: Driver, vector: Vector, options: ReplayOptions): Promise<[Result, NdisVersion]> {
  let reason: string | undefined;
  for (const ndis of vector.ndis.toReversed()) {
    if (ndis !== (options.ndis ?? ndis)) continue;
    const result = await judgeVector(driver, { ...vector, ndis: [ndis] }, options.strict);
    if (result.verdict !== 'skip' && result.verdict !== 'error') return [result, ndis];
    if (reason === undefined || driver.surveyOf({ ndis, interface: vector.interface })) reason = result.reason;
  }
  reason ??= `the vector is not for NDIS ${options.ndis}`;
  throw new SetupError(`cannot set up ${vector.id} (${vector.file}:${vector.line}): ${reason}`);
}

/** Tells whoever looks the frame up in the capture that the driver got other bytes. */
function withMends(attempt: Attempt, mended: readonly Mend[] | undefined): Attempt {
  const { failure } = attempt;
  if (!mended || !failure) return attempt;
  const note = `The frame was mended before it was played: ${mended.map((mend) => MENDS[mend]).join(', ')}.`;
  return { ...attempt, failure: { ...failure, note: failure.note ? `${failure.note} ${note}` : note } };
}

/** Saves a failure as a vector, and runs that as `run` would. */
async function save(driver: Driver, bench: Bench, found: Result, steps: StepJson[], out: string): Promise<Result> {
  const { mode, setUp } = bench;
  const rule = found.failure!.rule!;
  const all = [...setUp, ...steps];
  const hash = createHash('sha256').update(JSON.stringify([mode, all]));
  const name = `${rule.toLowerCase()}-${hash.digest('hex').slice(0, 8)}`;
  const [id, path] = [`replay/${name}`, join(out, `${name}.json`)];
  const head = { id, title: found.place, ndis: [mode.ndis], interface: mode.interface, rules: [rule] };
  const text = formatVectorFile({ ...head, steps: all });
  const [vector] = parseVectors(text, displayPath(path));
  const { failure } = await judgeVector(driver, vector!);
  if (failure?.rule !== rule)
    return { ...found, reason: 'not saved: it takes earlier frames of the capture to make the driver do this' };
  writeAtomically(path, text);
  return { ...found, id, file: vector!.file, line: vector!.line, rerun: undefined };
}

/** Sets a driver up and judges what it does with every frame of the captures, each capture on a fresh adapter. */
export async function replay(paths: readonly string[], options: ReplayOptions): Promise<ReplayReport> {
  const started = new Date();
  const { signal, strict, out } = options;
  const vector = setUpIn(options.filters);
  const graded = (verdict: VerdictName): VerdictName => (strict && verdict === 'warn' ? 'fail' : verdict);
  return withDriver(options, signal, async (driver) => {
    const [setUp, ndis] = await trySetUp(driver, vector, options);
    const mode = { ndis, interface: vector.interface };
    const bench: Bench = { mode, conventions: driver.conventionsFor(mode), setUp: vector.steps };
    const summary = summarise([]);
    const counted = noCounts();
    const captures: ReplayedCapture[] = [];
    const failures: Result[] = [];
    const stepsOf = new Map<Result, StepJson[]>();

    const playCapture = async (path: string): Promise<void> => {
      const capture = {
        file: displayPath(path),
        summary: summarise([]),
        mended: {},
        cannotFail: {},
        damage: undefined as string | undefined,
      };
      const { file } = capture;
      captures.push(capture);
      const resultOf = (attempt: Attempt, name: string, place: string): Result => ({
        ...setUp,
        reason: undefined,
        failure: undefined,
        output: undefined,
        ...attempt,
        id: `replay/${name}`,
        title: place,
        verdict: graded(attempt.verdict),
        seconds: 0,
        place,
        rerun: ['replay', '--filters', vector.file, '--ndis', ndis, file.startsWith('-') ? `./${file}` : file],
      });
      const fate = (fate: Fate): void => {
        const verdict = graded(fate.verdict);
        summary[verdict]++;
        capture.summary[verdict]++;
        countFate(counted, fate);
        for (const mend of fate.mended ?? []) count(capture.mended, mend);
        if (fate.cannotFail) count(capture.cannotFail, fate.reason!);
        options.onFrame?.({ capture: file, ...fate, verdict });
      };
      const incident = ({ frame, mended, steps, ...attempt }: Incident): void => {
        const alike = failures.filter(({ failure }) => failure?.rule === attempt.failure!.rule);
        if (alike.length >= INCIDENTS_PER_RULE) return;
        const result = resultOf(withMends(attempt, mended), `${captures.length}/${frame}`, `${file}, frame ${frame}`);
        failures.push(result);
        stepsOf.set(result, steps);
      };
      const { damage, closing } = await new CaptureFeed(driver.worker, bench, { signal, fate, incident }).play(path);
      capture.damage = damage;
      if (closing) failures.push(resultOf(closing, `${captures.length}/close`, `${file}, while closing the adapter`));
    };

    let interrupted = false;
    try {
      for (const path of setUp.verdict === 'fail' ? [] : paths) await playCapture(path);
      for (const [index, found] of failures.entries()) {
        const steps = stepsOf.get(found);
        if (steps && out !== undefined) failures[index] = await save(driver, bench, found, steps, out);
      }
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      interrupted = true;
    }
    const head = reportHead(driver, started, interrupted);
    return { command: 'replay', ...head, ...mode, setUp, summary, ...counted, captures, failures };
  });
}
