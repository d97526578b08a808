// The little of MSVC's dialect that clang lacks, or takes differently from one release to the next.
import { functionsIn } from '../outline.js';

/** Nothing is paged or discarded here, and some releases refuse placements that MSVC takes. */
export function withoutPlacements(text: string): string {
  return text.replace(/^[ \t]*#[ \t]*pragma[ \t]+alloc_text\b[^\n\\]*?\)/gm, '');
}

/** In MSVC `__FUNCTION__` is a string literal, which joins its neighbours. This makes it one in preprocessed text. */
export function withFunctionLiterals(text: string): string {
  const functions = functionsIn(text);
  return text.replace(
    /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\b(L?)__FUNCTION__\b/g,
    (token, wide: string | undefined, at: number) =>
      wide === undefined ? token : `${wide}"${functions.find(({ end }) => at < end)?.name ?? ''}"`,
  );
}
