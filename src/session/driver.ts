// From a target's name to a driver that has been looked at and is ready for jobs.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { exampleLibrary } from '../build/example.js';
import { SetupError } from '../files/errors.js';
import { didYouMean } from '../files/suggest.js';
import type { CoalescingBuffer } from '../model/coalescing.js';
import { bufferFrames, type Choices } from '../model/target/choices.js';
import { ModelTarget } from '../model/target/model.js';
import { STATUS, statusName } from '../ndis/constants.js';
import type { ByteOrder } from '../ndis/encode.js';
import { modeName, MODES, type Mode, type NdisVersion } from '../ndis/versions.js';
import type { Conventions } from '../runner/playback.js';
import type { Survey } from '../runner/survey.js';
import { DriverDied } from './death.js';
import { IsolatedSite } from './isolated.js';
import { inProcess, type Site } from './worker.js';

export const DEFAULT_TIMEOUT_MS = 3000;

/** How many frames native/example holds without releasing them. */
export const EXAMPLE_BUFFER: CoalescingBuffer = { frames: 16 };

export interface DriverOptions {
  /** `model`, `model:6.20`, `example`, or the path of a shared library. */
  readonly target: string;
  /** `host` waives the rule VLAN-ID-BYTE-ORDER for a driver that is meant to read the id so. */
  readonly vlanIdByteOrder?: ByteOrder;
  readonly coalescingBuffer?: CoalescingBuffer;
  /** How long one step may take before it counts as a hang. */
  readonly timeoutMs?: number;
  /** For a model target: which of the permitted choices it makes. */
  readonly modelChoices?: Partial<Choices>;
}

/** A target as reports describe it. */
export interface TargetInfo {
  readonly name: string;
  /** Of the library file. */
  readonly sha256?: string;
  readonly modes: readonly Survey[];
}

interface Source {
  readonly openSite: () => Site;
  readonly library?: string;
  readonly buffer?: CoalescingBuffer;
}

const MODELS = new Map<string, NdisVersion>([
  ['model', '6.30'],
  ['model:6.30', '6.30'],
  ['model:6.20', '6.20'],
]);

async function sourceOf({ target, timeoutMs = DEFAULT_TIMEOUT_MS, modelChoices = {} }: DriverOptions): Promise<Source> {
  const version = MODELS.get(target);
  if (version)
    return {
      openSite: () => inProcess(new ModelTarget(version, modelChoices)),
      buffer: { frames: bufferFrames(modelChoices) },
    };
  const native = (library: string, buffer?: CoalescingBuffer): Source => ({
    openSite: () => new IsolatedSite(library, timeoutMs),
    library,
    buffer,
  });
  if (target === 'example') return native(await exampleLibrary(), EXAMPLE_BUFFER);
  if (existsSync(target)) return native(resolve(target));
  throw new SetupError(`cannot load ${target}: no such file${didYouMean(target, [...MODELS.keys(), 'example'])}`);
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
      // The vectors meet the same crash, and say at which step.
      if (!(error instanceof DriverDied)) throw error;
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
  private readonly sites: Site[];

  private constructor(
    readonly options: DriverOptions,
    readonly info: TargetInfo,
    private readonly source: Source,
    site: Site,
  ) {
    this.site = site;
    this.sites = [site];
  }

  /** Throws a {@link SetupError} if the target does not load. */
  static async open(options: DriverOptions): Promise<Driver> {
    const source = await sourceOf(options);
    const site = source.openSite();
    try {
      const modes = await surveyAll(site, options.target);
      const sha256 = source.library && createHash('sha256').update(readFileSync(source.library)).digest('hex');
      return new Driver(options, { name: options.target, sha256, modes }, source, site);
    } catch (error) {
      await site.close();
      throw error;
    }
  }

  /** Undefined for a mode that the driver lacks. */
  surveyOf(mode: Mode): Survey | undefined {
    return this.info.modes.find((survey) => survey.ndis === mode.ndis && survey.interface === mode.interface);
  }

  conventionsFor(mode: Mode): Conventions {
    return {
      vlanIdOrder: this.surveyOf(mode)?.vlanIdOrder,
      coalescingBuffer: this.options.coalescingBuffer ?? this.source.buffer,
    };
  }

  /** Another instance of the driver, for work in parallel. */
  addSite(): Site {
    const site = this.source.openSite();
    this.sites.push(site);
    return site;
  }

  async close(): Promise<void> {
    await Promise.all(this.sites.map((site) => site.close()));
  }
}

/** Lends a driver to `use`. An abort ends its processes at once, which a job under way sees as `Interrupted`. */
export async function withDriver<T>(
  options: DriverOptions,
  signal: AbortSignal | undefined,
  use: (driver: Driver) => Promise<T>,
): Promise<T> {
  const driver = await Driver.open(options);
  const stop = (): void => void driver.close();
  signal?.addEventListener('abort', stop);
  try {
    return await use(driver);
  } finally {
    signal?.removeEventListener('abort', stop);
    await driver.close();
  }
}
