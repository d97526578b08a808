import type { ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import type { RuleId } from '../rules/catalogue.js';
import { recognise, type Delivery } from './delivery.js';
import type { LiveFilter } from './live-filter.js';

/** A frame that is, or may be, in the adapter's coalescing buffer. */
export interface Held {
  readonly frame: ParsedFrame;
  /** Holding and dropping look alike until the next release; this frame may have been dropped. */
  optional: boolean;
  /** It was there while the adapter was paused, so it may lie in a ring, behind the frames of a release. */
  stale?: boolean;
  /** The driver could not look at it when it arrived, so it may meet the filters of any later time. */
  waiting?: boolean;
  /** The filters that it surely matches. */
  readonly filters: readonly LiveFilter[];
  /** When its shortest and its longest delay end. */
  earliest: number;
  latest: number;
  readonly longestDelay: number;
  readonly removal: RuleId | undefined;
  /** The rule that indicating it would break: the packet filter did not ask for it. */
  unwanted: RuleId | undefined;
}

export interface Release {
  readonly held: Held;
  readonly delivery: Delivery;
}

function pair(held: Held, indication: Indication | undefined, strict: boolean): Release | undefined {
  const delivery = indication && recognise(held.frame, indication);
  return delivery && (!strict || (delivery.infoIntact && !held.unwanted)) ? { held, delivery } : undefined;
}

function alignOneToOne(
  held: readonly Held[],
  indications: readonly Indication[],
  strict: boolean,
): Release[] | undefined {
  const releases = held.map((entry, i) => pair(entry, indications[i], strict));
  return held.length === indications.length && releases.every((release) => release !== undefined)
    ? releases
    : undefined;
}

function alignWith(held: readonly Held[], indications: readonly Indication[], strict: boolean): Release[] | undefined {
  if (held.length <= indications.length) return alignOneToOne(held, indications, strict);
  // Equal frames make greedy pairing go wrong, so this follows every way of pairing at once.
  type Path = { readonly release: Release; readonly before: Path } | null;
  let paths = new Map<number, Path>([[0, null]]);
  for (const entry of held) {
    const next = new Map<number, Path>(entry.optional ? paths : []);
    for (const [used, before] of paths) {
      const release = pair(entry, indications[used], strict);
      if (release) next.set(used + 1, { release, before });
    }
    paths = next;
  }
  if (!paths.has(indications.length)) return undefined;
  const releases: Release[] = [];
  for (let path = paths.get(indications.length); path; path = path.before) releases.push(path.release);
  return releases.reverse();
}

/** Pairs indications with held frames, if they are a whole release: every frame that is surely held, in order. */
export function align(held: readonly Held[], indications: readonly Indication[]): Release[] | undefined {
  return alignWith(held, indications, true) ?? alignWith(held, indications, false);
}

/**
 * The indications in the order in which their frames arrived, if each is one of those frames.
 * @param arriving The frame that the step received.
 */
export function inOrderOfArrival(
  held: readonly Held[],
  indications: readonly Indication[],
  arriving?: ParsedFrame,
  arrivingIsOptional = true,
): Indication[] | undefined {
  const frames = [...held, ...(arriving ? [{ frame: arriving, optional: arrivingIsOptional }] : [])];
  // One indication can pass for several frames, as when an all-zero tag is gone, so this is a bipartite matching.
  const frameOf = new Map<Indication, number>();
  const serve = (index: number, exact: boolean, seen: Set<Indication>): boolean =>
    indications.some((indication) => {
      const delivery = seen.has(indication) ? undefined : recognise(frames[index]!.frame, indication);
      if (!delivery || (exact && !delivery.infoIntact)) return false;
      seen.add(indication);
      const rival = frameOf.get(indication);
      if (rival !== undefined && !serve(rival, exact, seen)) return false;
      frameOf.set(indication, index);
      return true;
    });
  // A frame that has an indication keeps one, so those that have to come out go first.
  const order = [...frames.keys()].sort((a, b) => Number(frames[a]!.optional) - Number(frames[b]!.optional));
  for (const exact of [true, false]) {
    frameOf.clear();
    const unserved = order.filter((index) => !serve(index, exact, new Set()));
    const whole = !exact || unserved.every((index) => frames[index]!.optional);
    if (whole && frameOf.size === indications.length)
      return indications.toSorted((a, b) => frameOf.get(a)! - frameOf.get(b)!);
  }
  return undefined;
}

export const FIT = { none: 0, butForInfo: 1, exact: 2 } as const;

/** How well indications pass for a whole release, as a {@link FIT}. */
export function fitOf(held: readonly Held[], indications: readonly Indication[]): number {
  if (alignWith(held, indications, true)) return FIT.exact;
  return alignWith(held, indications, false) ? FIT.butForInfo : FIT.none;
}

/** The same for indications whose last is the arriving frame, behind a whole release. */
export function fitWithOwn(
  held: readonly Held[],
  indications: readonly Indication[],
  own: Delivery | undefined,
): number {
  return own ? Math.min(fitOf(held, indications.slice(0, -1)), own.infoIntact ? FIT.exact : FIT.butForInfo) : FIT.none;
}

/** The frames that may still lie in a ring after these indications, which may be the earliest that look like them. */
export function leftBehind(held: readonly Held[], indications: readonly Indication[]): Held[] {
  let next = 0;
  for (const indication of indications) {
    const index = held.findIndex(({ frame }, at) => at >= next && recognise(frame, indication));
    if (index >= 0) next = index + 1;
  }
  return held.slice(next).filter(({ stale }) => stale);
}

/** When the timer has expired whichever of the optional frames started it; Infinity if it need not be running. */
export function deadline(held: readonly Held[]): number {
  let latest = 0;
  for (const entry of held) {
    latest = Math.max(latest, entry.latest);
    if (!entry.optional) return latest;
  }
  return Infinity;
}
