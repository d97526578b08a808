import { randomInt } from 'node:crypto';
import type { Exercised } from '../fuzz/tally.js';
import type { InterfaceName, Mode, NdisVersion } from '../ndis/versions.js';
import { withDriver } from './driver.js';
import { DEFAULT_TIMEOUT_MS, type DriverOptions } from './source.js';
import type { Finding } from '../fuzz/findings/findings.js';
import { withRequirement } from './tested.js';
import { judgeVector, reportHead, type ReportHead, type Shard } from './run.js';

export interface Progress {
  readonly scenarios: number;
  readonly framesJudged: number;
  readonly requests: number;
}

export interface FuzzOptions extends DriverOptions {
  /** Random by default. With one job, the same seed and corpus give the same result. */
  readonly seed?: number;
  /** How many scenarios to play; 10,000 unless there is a time limit. */
  readonly runs?: number;
  readonly timeMs?: number;
  /** How many processes play scenarios; 1 by default. */
  readonly jobs?: number;
  /** Plays only its share of the scenarios that `seed` and `runs` stand for. */
  readonly shard?: Shard;
  readonly interfaces?: readonly InterfaceName[];
  readonly ndis?: NdisVersion;
  /** Also send requests and frames that NDIS would stop. */
  readonly robustness?: boolean;
  /** Keep and mutate the scenarios that show something new; on by default. */
  readonly guidance?: boolean;
  /** A folder that keeps, between runs, the scenarios that showed something new. */
  readonly corpus?: string;
  /** Where findings are saved as vectors. Without it they are only returned. */
  readonly out?: string;
  readonly strict?: boolean;
  /** Interfaces that have to be exercised; see `unmet` in the report. */
  readonly require?: readonly InterfaceName[];
  readonly signal?: AbortSignal;
  readonly onFinding?: (finding: Finding) => void;
  readonly onProgress?: (progress: Progress) => void;
}

export interface FuzzReport extends ReportHead, Progress {
  readonly command: 'fuzz';
  readonly seed: number;
  readonly findings: readonly Finding[];
  readonly exercised: Exercised;
  /** The modes in which a frame was judged against a filter. Release 0.1.0 wrote neither this nor `lacking`. */
  readonly tested?: readonly Mode[];
  /** The chosen modes that the driver lacks, or has no filters in. */
  readonly lacking?: readonly Mode[];
  /**
   * Absent unless the driver's code guided the run. `points` counts its edges or blocks that were reached, `plans` the
   * scenarios that were kept, and `loaded` those that the corpus folder had.
   */
  readonly coverage?: { readonly points: number; readonly plans: number; readonly loaded: number };
  /** What the driver's host could not do. Scenarios that met it ended there. */
  readonly limits: readonly string[];
  /** Why the run ended before its count of scenarios. */
  readonly stoppedEarly?: string;
  /** What kept the run from going on after it had findings, such as a full disk. */
  readonly brokeDown?: string;
}

/** It is loaded while the driver's process starts. */
const loadCampaign = (): Promise<typeof import('../fuzz/campaign.js')> => import('../fuzz/campaign.js');

/** Plays random scenarios against a target and has the oracle judge every step. */
export async function fuzz(options: FuzzOptions): Promise<FuzzReport> {
  const started = new Date();
  const { signal, seed = randomInt(2 ** 31), timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  // After an abort the driver stays for a moment, so that what has been seen can still be saved.
  const kill = new AbortController();
  let grace: NodeJS.Timeout | undefined;
  const allowGrace = (): void =>
    void (grace = setTimeout(() => kill.abort(), Math.min(timeoutMs, DEFAULT_TIMEOUT_MS) + 1000));
  signal?.addEventListener('abort', allowGrace);
  try {
    return await withDriver(
      options,
      kill.signal,
      async (driver) => {
        const { Campaign } = await loadCampaign();
        const outcome = await new Campaign(driver, options, seed, (vector, worker) =>
          judgeVector(driver, vector, options.strict, worker),
        ).run();
        return withRequirement(
          {
            command: 'fuzz',
            ...reportHead(driver, started, signal?.aborted ?? false),
            shard: options.shard,
            seed,
            ...outcome,
          } satisfies FuzzReport,
          options.require,
        );
      },
      loadCampaign,
    );
  } finally {
    signal?.removeEventListener('abort', allowGrace);
    clearTimeout(grace);
  }
}
