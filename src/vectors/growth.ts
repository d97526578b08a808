// A small file can stand for a great deal. These measure how much, before any of it is made.
import type { Mistake } from '../files/schema.js';
import { MAX_FRAME } from '../frames/ethernet.js';
import { playedIn, writtenSteps, type FrameJson, type VectorJson } from './format.js';

export const MAX_VECTORS = 100_000;
/** Characters that the tables of one file come to when they are written out. */
export const MAX_EXPANSION = 32 * 2 ** 20;
/** Bytes that the frames of one file ask for with `length`. */
export const MAX_PADDING = 256 * 2 ** 20;
/** Every request is checked against all the filters that are in force. */
export const MAX_FILTERS = 4096;

/** Requests and frames that the repeats and bursts of one vector come to. */
const MAX_PLAYED = 10_000_000;

/** About the length of a table with every row filled in. */
export function expansionOf({ cases, ...template }: Record<string, unknown>): number {
  const text = JSON.stringify(template);
  const uses = new Map<string, number>();
  for (const [, name] of text.matchAll(/\$([A-Za-z_]\w*)/g)) uses.set(name!, (uses.get(name!) ?? 0) + 1);
  let size = 0;
  for (const row of Object.values(cases as Record<string, object>)) {
    size += text.length;
    for (const [name, value] of Object.entries(row)) size += (uses.get(name) ?? 0) * JSON.stringify(value).length;
  }
  return size;
}

function lengthsIn(frame: FrameJson | undefined): number {
  if (typeof frame !== 'object') return 0;
  return (
    (typeof frame.length === 'string' ? MAX_FRAME : (frame.length ?? 0)) +
    (Number(Object.keys(frame.overwrite ?? {}).at(-1)) || 0) +
    lengthsIn((frame.nvgre ?? frame.vxlan)?.inner)
  );
}

export function paddingOf({ steps }: VectorJson): number {
  return writtenSteps(steps)
    .flatMap(({ receive, burst }) => burst?.frames ?? receive)
    .reduce((sum, frame) => sum + lengthsIn(frame), 0);
}

/** @param padded What the file's earlier vectors have asked for. */
export function excessIn(vector: VectorJson, padded: number): Mistake | undefined {
  const excess = (cause: string): Mistake => ({ path: ['steps'], cause });
  if (padded + paddingOf(vector) > MAX_PADDING)
    return excess(`by "length", the file's frames pass the limit of ${MAX_PADDING / 2 ** 20} MiB`);
  if (playedIn(vector.steps) > MAX_PLAYED)
    return excess(`with its repeats and bursts, the vector passes the limit of ${MAX_PLAYED} requests and frames`);
  const ids = new Set(writtenSteps(vector.steps).flatMap(({ setFilter }) => setFilter?.id ?? []));
  return ids.size > MAX_FILTERS ? excess(`more than the limit of ${MAX_FILTERS} filters`) : undefined;
}
