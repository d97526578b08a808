// Says which indication is which frame of a burst. Frames may be equal, or differ only in a tag that is gone.
import type { Indication } from '../ndis/adapter.js';
import type { InterfaceName } from '../ndis/versions.js';
import { Backlog, seat, type Arrived, type Seating } from './backlog.js';
import { alien, recognise } from './delivery.js';
import type { LateFrames } from './late-frames.js';
import { hasRoom, suits } from './steering.js';
import { placeOf, type Verdict } from './verdict.js';

export interface BurstFrame extends Arrived {
  /** From 0, in the order of arrival. */
  readonly index: number;
}

/** Adds each indication to its frame, and warns if they are out of order. Those of earlier steps are judged as such. */
export function pairBurst(
  frames: readonly BurstFrame[],
  indications: readonly Indication[],
  late: LateFrames,
  name: InterfaceName,
  verdict: Verdict,
): void {
  const burst = new Backlog<BurstFrame>();
  for (const frame of frames) burst.add(frame);
  const seating: Seating<BurstFrame> = {
    fits: ({ allowance }, indication) => suits(allowance, indication, name),
    hasRoom: ({ allowance, indications: seen }, indication) => hasRoom(allowance, seen, indication, name),
  };
  const latest = new Map<number, number>();
  let disorder: string | undefined;
  for (const indication of indications) {
    const likes = burst.likes(indication);
    // Of frames that look alike, those that must not be lost go first, and each gets one before any gets a copy.
    const owed = likes
      .filter(({ allowance }) => !allowance.mayDrop)
      .sort((a, b) => a.indications.length - b.indications.length);
    const right = seat(owed, indication, seating) ?? seat(likes, indication, seating);
    if (!right && late.acceptIfRight(indication, verdict)) continue;
    const equals = right ? [] : likes.filter(({ allowance }) => recognise(allowance.arrival.frame, indication));
    const found = equals.find((frame) => seating.hasRoom(frame, indication));
    if (!right && !found && late.judge(indication, verdict)) continue;
    // A doubled or altered frame is put down to the one with its addresses.
    const frame = found ?? equals[0] ?? likes[0];
    if (!frame) verdict.violations.push(alien(indication, undefined));
    else if (!right) frame.indications.push(indication);
    if (!right || right.allowance.group || likes.length > 1 || late.mayInclude(indication)) continue;
    const place = placeOf(indication, name);
    if (right.index < (latest.get(place) ?? 0))
      disorder ??= `frame ${right.index + 1} after frame ${latest.get(place)! + 1}`;
    latest.set(place, right.index);
  }
  if (disorder)
    verdict.violations.push({
      rules: ['BURST-ORDER'],
      aspect: 'integrity',
      expected: 'the order of arrival',
      actual: disorder,
      followed: true,
    });
}
