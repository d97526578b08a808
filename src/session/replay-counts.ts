// What a replay counts of its frames.
import type { Fate } from '../runner/replay.js';

/** Numbers of frames. */
export type Counts = Record<string, number>;

/** Frames by queue, VPort and filter (or `none`), and by each filter that only may match them. */
export type Routes = Record<'queue' | 'vport' | 'filter' | 'openMatch', Counts>;

export interface ReplayCounts {
  /** The routes of judged frames, failing ones by rule, the others by reason, and all by what was mended in them. */
  readonly counts: Routes & Record<'rule' | 'reason' | 'mended', Counts>;
  /** The frames that pass whether indicated or lost, by the open rule and by route. They count as `skip`. */
  readonly cannotFail: Routes & Record<'reason', Counts>;
}

export function noCounts(): ReplayCounts {
  return {
    counts: { queue: {}, vport: {}, filter: {}, openMatch: {}, rule: {}, reason: {}, mended: {} },
    cannotFail: { reason: {}, queue: {}, vport: {}, filter: {}, openMatch: {} },
  };
}

export function count(by: Counts, key: string | number | null): void {
  by[key ?? 'none'] = (by[key ?? 'none'] ?? 0) + 1;
}

export function total(counts: Counts): number {
  return Object.values(counts).reduce((sum, frames) => sum + frames, 0);
}

function countRoute(routes: Routes, { queue, vport, filter, openMatches }: Fate): void {
  count(routes.queue, queue);
  count(routes.vport, vport);
  for (const id of openMatches ?? []) count(routes.openMatch, id);
  if (!openMatches || (filter !== null && !openMatches.includes(filter))) count(routes.filter, filter);
}

export function countFate({ counts, cannotFail }: ReplayCounts, fate: Fate): void {
  for (const mend of fate.mended ?? []) count(counts.mended, mend);
  if (fate.rule) count(counts.rule, fate.rule);
  if (!fate.reason) return countRoute(counts, fate);
  count(counts.reason, fate.reason);
  if (!fate.cannotFail) return;
  count(cannotFail.reason, fate.reason);
  countRoute(cannotFail, fate);
}
