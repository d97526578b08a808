import type { Arena } from '../fuzz/scenario.js';
import type { Survey } from '../runner/survey.js';
import type { Driver } from './driver.js';
import type { FuzzOptions } from './fuzz.js';

/** A driver that died while it was surveyed is given the benefit of the doubt, so that a scenario shows the death. */
function hasFilters({ advertised }: Survey): boolean {
  return (
    !advertised ||
    (advertised.enabled && advertised.fields.includes('mac.destination') && advertised.tests.includes('equal'))
  );
}

/** The driver's modes that the options choose, and those of them in which scenarios can be played. */
export function arenasOf(driver: Driver, options: FuzzOptions): { chosen: Arena[]; withFilters: Arena[] } {
  const { interfaces = [], ndis, robustness } = options;
  const surveys = driver.info.modes.filter(
    (survey) =>
      (interfaces.length === 0 || interfaces.includes(survey.interface)) && survey.ndis === (ndis ?? survey.ndis),
  );
  const arenaFor = (survey: Survey): Arena => ({
    mode: { ndis: survey.ndis, interface: survey.interface },
    conventions: driver.conventionsFor(survey),
    robustness,
  });
  return { chosen: surveys.map(arenaFor), withFilters: surveys.filter(hasFilters).map(arenaFor) };
}
