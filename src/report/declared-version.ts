import { HOW_JUDGED } from '../ndis/later-versions.js';
import type { TargetInfo } from '../session/driver.js';
import { visible } from './text.js';

/** What to say of a target that declares a version before 6.20 or after 6.30. */
export function declaredVersion({ modes }: TargetInfo): string | undefined {
  const earlier = modes.find((mode) => mode.earlier)?.earlier;
  if (earlier) return `NDIS ${visible(earlier)}, judged by the basic rules of 6.20`;
  const versions = [...new Set(modes.flatMap(({ declares }) => declares ?? []))];
  if (versions.length === 0) return undefined;
  return `NDIS ${visible(versions.join(' and '))}, ${HOW_JUDGED}`;
}
