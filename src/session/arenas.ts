import type { Arena } from '../fuzz/scenario.js';
import { MODES, steers, type Mode } from '../ndis/versions.js';
import type { Survey } from '../runner/survey.js';
import { survive } from './death.js';
import type { Driver } from './driver.js';
import type { FuzzOptions } from './fuzz.js';
import type { RecordedSite } from './recorded.js';

/** A driver that died while it was surveyed is given the benefit of the doubt, so that a scenario shows the death. */
function hasFilters({ advertised, interface: name }: Survey): boolean {
  if (!advertised || name === 'basic') return true;
  const { enabled, filters, fields, tests } = advertised;
  return enabled && filters > 0 && fields.includes('mac.destination') && tests.includes('equal');
}

export interface Arenas {
  /** The driver's modes that the options choose. */
  readonly chosen: Arena[];
  /** Those of them in which scenarios can be played. */
  readonly withFilters: Arena[];
  /** The modes that the options choose, and in which none can. */
  readonly lacking: Mode[];
}

export function arenasOf(driver: Driver, { interfaces = [], ndis, robustness }: FuzzOptions): Arenas {
  const wanted = MODES.filter(
    (mode) => (interfaces.length === 0 || interfaces.includes(mode.interface)) && mode.ndis === (ndis ?? mode.ndis),
  );
  const chosen = wanted.filter((mode) => driver.surveyOf(mode));
  const playable = chosen.filter((mode) => hasFilters(driver.surveyOf(mode)!));
  const arenaFor = (mode: Mode): Arena => ({
    mode,
    conventions: driver.conventionsFor(mode),
    features: driver.surveyOf(mode)!.advertised?.features,
    robustness,
  });
  return {
    chosen: chosen.map(arenaFor),
    withFilters: playable.map(arenaFor),
    lacking: wanted.filter((mode) => !playable.includes(mode)),
  };
}

/**
 * Only an allocation past the limit is sure to be refused, and what a refusal costs is worth knowing. But a correct
 * driver may trust NDIS to send none. So it is asked once, and unless it refuses, that process is thrown away.
 */
export async function withLimitsProbed(site: RecordedSite, arenas: readonly Arena[]): Promise<Arena[]> {
  const probed: Arena[] = [];
  let guards = true;
  for (const arena of arenas) {
    const asks: boolean = guards && !arena.robustness && steers(arena.mode.interface);
    if (asks) guards = (await survive(site.call('guardsLimit', arena))) === true;
    probed.push({ ...arena, guardsLimit: asks && guards });
  }
  if (!guards) await site.renew();
  return probed;
}
