// From a target's name to a driver that has been looked at and is ready for jobs.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { starts } from '../account/account.js';
import { formatAccount } from '../account/text.js';
import { SetupError } from '../files/errors.js';
import { STATUS, statusName } from '../ndis/constants.js';
import { modeName, MODES, type Mode } from '../ndis/versions.js';
import type { Conventions } from '../runner/playback.js';
import type { Survey } from '../runner/survey.js';
import { DriverDied, Interrupted, NotLoaded } from '../isolation/death.js';
import { accountOf, lookInside } from './inspect.js';
import { sparingSecondAdapter } from './second-adapter.js';
import { sourceOf, type DriverOptions, type Source } from './source.js';
import type { Worker } from './jobs.js';

/** A target as reports describe it. */
export interface TargetInfo {
  readonly name: string;
  /** What a miniport was given, as the user named it. */
  readonly inf?: string;
  readonly keywords?: Readonly<Record<string, string>>;
  readonly device?: readonly string[];
  /** Of the .sys or the library. */
  readonly sha256?: string;
  /** The library was compiled from source for this run. */
  readonly compiled?: boolean;
  readonly modes: readonly Survey[];
}

async function surveyAll(worker: Worker, source: Source, name: string): Promise<Survey[]> {
  const surveys: Survey[] = [];
  let complaint = 'supports no interface at any NDIS version';
  const refusal = (): SetupError => new SetupError(`${name} ${complaint}\n${worker.output()}`.trimEnd());
  for (const mode of MODES) {
    try {
      const survey = await sparingSecondAdapter(source, mode, () => worker.call('survey', mode));
      if (typeof survey !== 'number') surveys.push(survey);
      else if (survey !== STATUS.NOT_SUPPORTED) {
        complaint = `does not start for ${modeName(mode)}: ${statusName(survey)}`;
        // A miniport never asked for the basic interface, and may be made to run only with its filters on.
        if (mode.interface !== 'basic') throw refusal();
      }
    } catch (error) {
      // The vectors meet the same crash, and say at which step. An interrupted run still gets its report.
      if (!(error instanceof DriverDied || error instanceof Interrupted)) throw error;
      surveys.push({ ...mode, vlanIdOrder: 'network' });
    }
  }
  if (surveys.length === 0) throw refusal();
  return surveys;
}

/** Where no adapter comes up, a miniport's account says why. */
async function surveyOrExplain(worker: Worker, source: Source, { target, onNote }: DriverOptions): Promise<Survey[]> {
  const outcome = await surveyAll(worker, source, target).catch((error: unknown) => {
    if (error instanceof SetupError && !(error instanceof NotLoaded)) return error;
    throw error;
  });
  const refusal = outcome instanceof SetupError ? outcome : undefined;
  const surveys = outcome instanceof SetupError ? [] : outcome;
  if (surveys.some(({ advertised }) => advertised)) return surveys;
  // It is only an addition, which an interrupted run goes without.
  const miniport = await lookInside(worker, source.evidence).catch((error: unknown) => {
    if (error instanceof Interrupted) return undefined;
    throw error;
  });
  const account = miniport && formatAccount(accountOf(target, [], miniport));
  if (refusal) throw account ? new SetupError(`${refusal.message}\n${account}`) : refusal;
  // It died later, as of a frame, and the vectors will say at which step.
  if (!miniport || starts(miniport)) return surveys;
  // A driver that dies for want of its hardware has met something that Windows would never do to it.
  if (miniport.wantsDevice && !miniport.hasDevice) throw new SetupError(`${target} does not start\n${account}`);
  onNote?.(`${target} does not start\n${account}`);
  return surveys;
}

/** A target that is loaded. Close it to end its processes. */
export class Driver {
  readonly worker: Worker;
  private readonly workers: Set<Worker>;
  private spare: Worker | undefined;
  private closed = false;

  private constructor(
    readonly options: DriverOptions,
    readonly info: TargetInfo,
    private readonly source: Source,
    worker: Worker,
  ) {
    this.worker = worker;
    this.workers = new Set([worker]);
  }

  /**
   * Throws a {@link SetupError} if the target does not load.
   * @param meanwhile Work for this process while the driver's starts.
   */
  static async open(options: DriverOptions, signal?: AbortSignal, meanwhile?: () => unknown): Promise<Driver> {
    const source = await sourceOf(options);
    const worker = source.openWorker();
    const stop = (): void => void worker.close();
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    try {
      const [modes] = await Promise.all([surveyOrExplain(worker, source, options), Promise.resolve().then(meanwhile)]);
      const sha256 = source.file && createHash('sha256').update(readFileSync(source.file)).digest('hex');
      const { target: name, keywords, device } = options;
      return new Driver(
        options,
        { name, inf: source.inf, keywords, device, sha256, compiled: source.compiled, modes },
        source,
        worker,
      );
    } catch (error) {
      await worker.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Undefined for a mode that the driver lacks. */
  surveyOf(mode: Mode): Survey | undefined {
    return this.info.modes.find((survey) => survey.ndis === mode.ndis && survey.interface === mode.interface);
  }

  conventionsFor(mode: Mode): Conventions {
    const { vlanIdOrder, swapsValues, advertised } = this.surveyOf(mode) ?? {};
    const { options, source } = this;
    return {
      vlanIdOrder,
      swapsValues,
      firstExtent: advertised?.extent,
      coalescingBuffer: options.coalescingBuffer ?? source.declared?.coalescingBuffer,
      distinctVlans: options.distinctVlans ?? source.declared?.distinctVlans,
    };
  }

  /** Another instance of the driver, for work in parallel. */
  addWorker(): Worker {
    if (this.closed) throw new Interrupted();
    const worker = this.spare ?? this.source.openWorker();
    this.spare = undefined;
    this.workers.add(worker);
    return worker;
  }

  /** Lets the process of the next {@link addWorker} start now, so that it is ready when it is needed. */
  prepareWorker(): void {
    if (this.closed || this.spare) return;
    this.spare = this.source.openWorker(true);
    this.workers.add(this.spare);
  }

  async removeWorker(worker: Worker): Promise<void> {
    await worker.close();
    this.workers.delete(worker);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => worker.close()));
  }
}

/** Lends a driver to `use`. An abort ends its processes at once, which a job under way sees as `Interrupted`. */
export async function withDriver<T>(
  options: DriverOptions,
  signal: AbortSignal | undefined,
  use: (driver: Driver) => Promise<T>,
  meanwhile?: () => unknown,
): Promise<T> {
  const driver = await Driver.open(options, signal, meanwhile);
  const stop = (): void => void driver.close();
  signal?.addEventListener('abort', stop);
  try {
    return await use(driver);
  } finally {
    signal?.removeEventListener('abort', stop);
    await driver.close();
  }
}
