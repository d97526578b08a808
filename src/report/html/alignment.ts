// Lines up a frame with its indication, so that a removed tag does not make every later byte differ.
import { read16 } from '../../frames/ethernet.js';
import { isTagType } from './layers.js';

/** A side's bytes, with undefined where only the other side has one. */
export type Lane = readonly (number | undefined)[];

export interface Alignment {
  readonly received: Lane;
  readonly indicated: Lane;
  /** The four bytes that one side lacks. */
  readonly gap?: { readonly at: number; readonly tag: 'removed' | 'inserted' };
  /** Places outside the gap at which both sides have a byte, and not the same one. */
  readonly changed: number;
}

function pair(received: Lane, indicated: Lane, gap?: Alignment['gap']): Alignment {
  const differs = (byte: number | undefined, at: number): boolean =>
    byte !== undefined && indicated[at] !== undefined && byte !== indicated[at];
  return { received, indicated, gap, changed: received.filter(differs).length };
}

/** Where the first tag lies, and a second one behind it. */
function tagPlaces(bytes: Uint8Array): number[] {
  const isTag = (at: number): boolean => at + 4 <= bytes.length && isTagType(read16(bytes, at));
  return isTag(12) ? [12, 16].filter(isTag) : [];
}

function withGap(bytes: Uint8Array, at: number): Lane {
  return [...bytes.subarray(0, at), ...Array.from<undefined>({ length: 4 }), ...bytes.subarray(at)];
}

export function align(received: Uint8Array, indicated: Uint8Array): Alignment {
  const candidates = [
    pair([...received], [...indicated]),
    ...tagPlaces(received).map((at) => pair([...received], withGap(indicated, at), { at, tag: 'removed' })),
    ...tagPlaces(indicated).map((at) => pair(withGap(received, at), [...indicated], { at, tag: 'inserted' })),
  ];
  const cost = (each: Alignment): number => each.changed + Math.abs(each.received.length - each.indicated.length) / 8;
  return candidates.reduce((best, each) => (cost(each) < cost(best) ? each : best));
}
