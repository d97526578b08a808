// Says what is wrong with indications that are not a whole release of the held frames.
import type { ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import type { RuleId } from '../rules/catalogue.js';
import { alien, recognise } from './delivery.js';
import type { Held } from './held-frames.js';
import { countFrames, type Verdict } from './verdict.js';
import type { Blame } from './violation.js';

/** A frame that must not be in the buffer, remembered so that its turning up can be explained. */
export interface Gone {
  readonly frame: ParsedFrame;
  readonly blame: () => Blame;
}

export interface Circumstances {
  readonly held: readonly Held[];
  readonly gone: readonly Gone[];
  readonly now: number;
  /** The rule that demands this release, if one does. */
  readonly cause?: RuleId;
  /** The frame that the step received. */
  readonly arriving?: ParsedFrame;
}

export function diagnoseRelease(
  indications: readonly Indication[],
  { held, gone, now, cause, arriving }: Circumstances,
  verdict: Verdict,
): void {
  const { violations, released, own } = verdict;
  const unclaimed = [...held];
  const foundBefore = violations.length;
  for (const indication of indications) {
    const index = unclaimed.findIndex((entry) => recognise(entry.frame, indication));
    const ghost = gone.findLast(({ frame }) => recognise(frame, indication));
    const overtaking = arriving && own.length === 0 ? recognise(arriving, indication) : undefined;
    if (index >= 0) released.push(recognise(unclaimed.splice(index, 1)[0]!.frame, indication)!);
    else if (overtaking) own.push(overtaking);
    else if (ghost) {
      released.push(recognise(ghost.frame, indication)!);
      violations.push({
        ...ghost.blame(),
        aspect: 'release',
        expected: 'this frame is not held',
        actual: 'it was held and released',
        frame: ghost.frame.bytes,
      });
    } else if ([...own, ...released].some(({ frame }) => recognise(frame, indication))) {
      violations.push({
        rules: ['INDICATION-ONCE'],
        aspect: 'integrity',
        expected: 'one indication of each frame',
        actual: 'a frame indicated twice',
      });
    } else violations.push(alien(indication, (unclaimed[0]?.frame ?? arriving)?.bytes));
  }
  if (violations.length > foundBefore) return;
  const sure = held.filter((entry) => !entry.optional);
  violations.push({
    rules:
      indications.length === 0 && cause
        ? [cause, 'COALESCE-RELEASE', 'FILTER-MODIFY']
        : ['COALESCE-RELEASE', cause ?? 'COALESCE-HOLD'],
    aspect: 'release',
    expected: `${countFrames(sure.length)} released`,
    actual: `${countFrames(released.length)} released, at ${now} ms`,
    filter: sure[0]?.filters[0]?.filter,
  });
}
