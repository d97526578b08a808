import type { Conventions } from '../runner/playback.js';
import { MODES, steers, type Mode } from '../ndis/versions.js';
import type { Survey } from '../runner/survey.js';
import { survive } from '../isolation/death.js';
import type { Driver } from '../session/driver.js';
import type { FuzzOptions } from '../session/fuzz.js';
import type { RecordedWorker } from './findings/recorded.js';

/** A mode to fuzz in, with what is known about the driver there. */
export interface Setup {
  readonly mode: Mode;
  readonly conventions: Conventions;
  /** As `Adapter.features`, which has to be known before an adapter is opened in an unusual way. */
  readonly features?: number;
  /** Also send what NDIS would stop. */
  readonly robustness?: boolean;
  /** It is known to refuse a queue or VPort past its limit, so a scenario can ask for one to see what a refusal costs. */
  readonly guardsLimit?: boolean;
}

/** A driver that died while it was surveyed is given the benefit of the doubt, so that a scenario shows the death. */
function hasFilters({ advertised, interface: name }: Survey): boolean {
  if (!advertised || name === 'basic') return true;
  const { enabled, filters, fields, tests } = advertised;
  return enabled && filters > 0 && fields.includes('mac.destination') && tests.includes('equal');
}

export interface Setups {
  /** The driver's modes that the options choose. */
  readonly chosen: Setup[];
  /** Those of them in which scenarios can be played. */
  readonly withFilters: Setup[];
  /** The modes that the options choose, and in which none can. */
  readonly lacking: Mode[];
}

export function setupsOf(driver: Driver, { interfaces = [], ndis, robustness }: FuzzOptions): Setups {
  const wanted = MODES.filter(
    (mode) => (interfaces.length === 0 || interfaces.includes(mode.interface)) && mode.ndis === (ndis ?? mode.ndis),
  );
  const chosen = wanted.filter((mode) => driver.surveyOf(mode));
  const playable = chosen.filter((mode) => hasFilters(driver.surveyOf(mode)!));
  const setupFor = (mode: Mode): Setup => ({
    mode,
    conventions: driver.conventionsFor(mode),
    features: driver.surveyOf(mode)!.advertised?.features,
    robustness,
  });
  return {
    chosen: chosen.map(setupFor),
    withFilters: playable.map(setupFor),
    lacking: wanted.filter((mode) => !playable.includes(mode)),
  };
}

/**
 * Only an allocation past the limit is sure to be refused, and what a refusal costs is worth knowing. But a correct
 * driver may trust NDIS to send none. So it is asked once, and unless it refuses, that process is thrown away.
 */
export async function withLimitsProbed(worker: RecordedWorker, setups: readonly Setup[]): Promise<Setup[]> {
  const probed: Setup[] = [];
  let guards = true;
  for (const setup of setups) {
    const asks: boolean = guards && !setup.robustness && steers(setup.mode.interface);
    if (asks) guards = (await survive(worker.call('guardsLimit', setup))) === true;
    probed.push({ ...setup, guardsLimit: asks && guards });
  }
  if (!guards) await worker.renew();
  return probed;
}
