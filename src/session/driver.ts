// From a target's name to a driver that has been looked at and is ready for jobs.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { BuildOptions } from '../build/build.js';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { didYouMean } from '../files/suggest.js';
import type { CoalescingBuffer } from '../model/coalescing.js';
import type { Declared } from '../model/oracle.js';
import { declaredBy, type Choices } from '../model/target/choices.js';
import { ModelTarget } from '../model/target/model.js';
import { STATUS, statusName } from '../ndis/constants.js';
import type { ByteOrder } from '../ndis/encode.js';
import { modeName, MODES, type Mode, type NdisVersion } from '../ndis/versions.js';
import type { Conventions } from '../runner/playback.js';
import type { Survey } from '../runner/survey.js';
import { isExecTarget, programOf } from '../targets/exec/command.js';
import { DriverDied, Interrupted } from './death.js';
import { IsolatedSite } from './isolated.js';
import { inProcess, type Site } from './worker.js';

export const DEFAULT_TIMEOUT_MS = 3000;

/** How many frames native/example holds without releasing them. */
export const EXAMPLE_BUFFER: CoalescingBuffer = { frames: 16 };

export interface DriverOptions extends Declared {
  /** `model`, `model:6.20`, `example`, `example-miniport`, `exec:COMMAND`, a shared library, a source folder or a vcxproj. */
  readonly target: string;
  /** Where the command of an `exec:` target runs; the working folder by default. */
  readonly execFolder?: string;
  /** How a target that is source is compiled. */
  readonly build?: BuildOptions;
  /** `host` waives the rule VLAN-ID-BYTE-ORDER for a driver that is meant to read the id so. */
  readonly vlanIdByteOrder?: ByteOrder;
  /** How long one step may take before it counts as a hang. */
  readonly timeoutMs?: number;
  /** Told what the readers of a project and its INF could not follow. */
  readonly onNote?: (note: string) => void;
  /** For a model target: which of the permitted choices it makes. */
  readonly modelChoices?: Partial<Choices>;
}

/** A target as reports describe it. */
export interface TargetInfo {
  readonly name: string;
  /** Of the library file. */
  readonly sha256?: string;
  /** The library was compiled from source for this run. */
  readonly compiled?: boolean;
  readonly modes: readonly Survey[];
}

interface Source {
  readonly openSite: () => Site;
  readonly library?: string;
  readonly compiled?: boolean;
  /** For a target of ours, what its vendor would declare. */
  readonly declared?: Declared;
}

const MODELS = new Map<string, NdisVersion>([
  ['model', '6.30'],
  ['model:6.30', '6.30'],
  ['model:6.20', '6.20'],
]);

const EXAMPLES = new Map([
  ['example', { folder: 'native/example', buffer: EXAMPLE_BUFFER }],
  ['example-miniport', { folder: 'native/example-miniport', buffer: undefined }],
]);

/** Whether a target's name is something other than a path. */
export function isNamedTarget(target: string): boolean {
  return MODELS.has(target) || EXAMPLES.has(target) || isExecTarget(target);
}

async function sourceOf(options: DriverOptions): Promise<Source> {
  const { target, timeoutMs = DEFAULT_TIMEOUT_MS, modelChoices = {}, build = {} } = options;
  const [version, example] = [MODELS.get(target), EXAMPLES.get(target)];
  const path = example ? packagePath(example.folder) : target;
  const program = isExecTarget(target) ? programOf(target, resolve(options.execFolder ?? ''), timeoutMs) : undefined;
  const stats = version || program ? undefined : statSync(path, { throwIfNoEntry: false });
  const isSource = stats !== undefined && (stats.isDirectory() || /\.vcxproj$/i.test(path));
  if (!version && !program && !stats)
    throw new SetupError(
      `cannot load ${target}: no such file${didYouMean(target, [...MODELS.keys(), ...EXAMPLES.keys()])}`,
    );
  if (build.sanitize?.length && !isSource) {
    throw new SetupError(
      `sanitizers are compiled in, and ${target} is not source: name the driver's folder or .vcxproj as the target`,
    );
  }
  if (program) return { openSite: () => new IsolatedSite(program, timeoutMs) };
  if (version)
    return {
      openSite: () => inProcess(new ModelTarget(version, modelChoices)),
      declared: declaredBy(modelChoices),
    };
  const built = isSource ? await (await import('../build/build.js')).buildDriver(path, build) : undefined;
  for (const note of built?.notes ?? []) options.onNote?.(note);
  const library = built?.library ?? resolve(path);
  return {
    openSite: () => new IsolatedSite(library, timeoutMs),
    library,
    compiled: isSource,
    declared: { coalescingBuffer: example?.buffer },
  };
}

async function surveyAll(site: Site, name: string): Promise<Survey[]> {
  const surveys: Survey[] = [];
  for (const mode of MODES) {
    try {
      const survey = await site.call('survey', mode);
      if (typeof survey !== 'number') surveys.push(survey);
      else if (survey !== STATUS.NOT_SUPPORTED) {
        throw new SetupError(
          `${name} does not start for ${modeName(mode)}: ${statusName(survey)}\n${site.output()}`.trimEnd(),
        );
      }
    } catch (error) {
      // The vectors meet the same crash, and say at which step. An interrupted run still gets its report.
      if (!(error instanceof DriverDied || error instanceof Interrupted)) throw error;
      surveys.push({ ...mode, vlanIdOrder: 'network' });
    }
  }
  if (surveys.length === 0)
    throw new SetupError(`${name} supports no interface at any NDIS version\n${site.output()}`.trimEnd());
  return surveys;
}

/** A target that is loaded. Close it to end its processes. */
export class Driver {
  readonly site: Site;
  private readonly sites: Set<Site>;
  private closed = false;

  private constructor(
    readonly options: DriverOptions,
    readonly info: TargetInfo,
    private readonly source: Source,
    site: Site,
  ) {
    this.site = site;
    this.sites = new Set([site]);
  }

  /**
   * Throws a {@link SetupError} if the target does not load.
   * @param meanwhile Work for this process while the driver's starts.
   */
  static async open(options: DriverOptions, signal?: AbortSignal, meanwhile?: () => unknown): Promise<Driver> {
    const source = await sourceOf(options);
    const site = source.openSite();
    const stop = (): void => void site.close();
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    try {
      const [modes] = await Promise.all([surveyAll(site, options.target), Promise.resolve().then(meanwhile)]);
      const sha256 = source.library && createHash('sha256').update(readFileSync(source.library)).digest('hex');
      return new Driver(options, { name: options.target, sha256, compiled: source.compiled, modes }, source, site);
    } catch (error) {
      await site.close();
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
  addSite(): Site {
    if (this.closed) throw new Interrupted();
    const site = this.source.openSite();
    this.sites.add(site);
    return site;
  }

  async removeSite(site: Site): Promise<void> {
    await site.close();
    this.sites.delete(site);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.sites].map((site) => site.close()));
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
