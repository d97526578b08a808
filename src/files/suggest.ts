import { distance } from 'fastest-levenshtein';

/** `; did you mean "…"?` for the known word nearest to a misspelt one, or nothing if none is near. */
export function didYouMean(word: string, known: Iterable<string>): string {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(word.length / 3));
  for (const candidate of word.length > 200 ? [] : known) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best === undefined ? '' : `; did you mean "${best}"?`;
}
