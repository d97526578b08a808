// The little of MSVC's dialect that clang lacks, or takes differently from one release to the next.
import { codeIn, functionsIn } from '../outline.js';

/** Such as `x = unsigned short(y)`, and not the parameter `unsigned short (*y)(void)`. */
const CAST_OF_TWO_WORDS =
  /(?<=(?:[-=+*/%|&^?(,]|\breturn)\s{0,80})\b(?:(?:un)?signed|long)(?: +(?:char|short|int|long|__int\d+))+(?= *\((?![^()]*\) *[([]))/g;

/** Nothing is paged or discarded here, and some releases refuse placements that MSVC takes. */
export function withoutPlacements(text: string): string {
  return text.replace(/^[ \t]*#[ \t]*pragma[ \t]+alloc_text\b[^\n\\]*?\)/gm, '');
}

function withPlainCasts(text: string): string {
  const code = codeIn(text);
  return text.replace(CAST_OF_TWO_WORDS, (type, at: number) => (code.startsWith(type, at) ? `(${type})` : type));
}

/** In MSVC `__FUNCTION__` is a string literal, which joins its neighbours. */
function withFunctionLiterals(text: string): string {
  const functions = functionsIn(text);
  return text.replace(
    /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\b(L?)__FUNCTION__\b/g,
    (token, wide: string | undefined, at: number) =>
      wide === undefined ? token : `${wide}"${functions.find(({ end }) => at < end)?.name ?? ''}"`,
  );
}

/** For preprocessed text, since macros hide these constructs. */
export function translateExpanded(text: string): string {
  return withPlainCasts(withFunctionLiterals(text));
}

/** Whether {@link translateExpanded} might get a file past the compiler's errors. */
export function mayNeedExpansion(texts: readonly string[], errors: string): boolean {
  return errors.includes('for function-style cast') || texts.some((text) => /__FUNCTIONW?__/.test(text));
}

const ANNOTATION =
  /\b(_(?:In|Out|Inout|Outptr|Outref|COM|Deref|Ret|Pre|Post|Prepost|Field|Analysis|Acquires|Releases|Requires|IRQL|Kernel|Printf|Scanf|Function|Maybe|Raises)_\w+_|__(?:drv|deref|field|analysis)_\w+|__(?:in|out|inout)_(?:[bex]count|opt|n?z)\w*)\b(\s*\()?/g;

/** Annotations have more forms than a header can list. These flags define as nothing each that the texts use. */
export function annotationFlags(texts: readonly string[]): string[] {
  const all = texts.join('\n');
  const defined = new Set([...all.matchAll(/#[ \t]*define[ \t]+(\w+)/g)].map(([, name]) => name));
  const used = new Map(
    [...all.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').matchAll(ANNOTATION)].map(([, name, parenthesis]) => [
      name!,
      parenthesis,
    ]),
  );
  return [...used].flatMap(([name, parenthesis]) =>
    defined.has(name) ? [] : `-D${name}${parenthesis ? '(...)' : ''}=`,
  );
}
