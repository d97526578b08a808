// What conditions, property functions and item lists share: escapes, nesting, numbers and truth values.

/** An expression that is wrong, or beyond this reader. The message is the cause. */
export class Unevaluable extends Error {}

/** Values stay escaped until they are used, so that a `%3B` does not split a list. */
export function escape(text: string): string {
  return text.replace(/[%*?@$();']/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

export function unescape(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** The index after the parenthesis that closes the one at `open`, or -1. Those in quotes do not count. */
export function endOfParentheses(text: string, open: number): number {
  let depth = 0;
  for (let at = open; at < text.length; at++) {
    const character = text[at]!;
    if ('\'"`'.includes(character)) at = text.indexOf(character, at + 1);
    if (at < 0) break;
    if (character === '(') depth++;
    if (character === ')' && --depth === 0) return at + 1;
  }
  return -1;
}

/** Replaces each outermost `$(…)` or `@(…)`. One that is never closed is plain text. */
export function replaceReferences(text: string, sigil: '$' | '@', replace: (body: string) => string): string {
  let [result, done] = ['', 0];
  for (let start; (start = text.indexOf(`${sigil}(`, done)) >= 0;) {
    const end = endOfParentheses(text, start + 1);
    if (end < 0) break;
    result += text.slice(done, start) + replace(text.slice(start + 2, end - 1).trim());
    done = end;
  }
  return result + text.slice(done);
}

/** A decimal number, or a hexadecimal one after `0x`. */
export function numberOf(text: string): number | undefined {
  return /^(0x[\da-f]+|[+-]?(\d+\.?\d*|\.\d+))$/i.test(text) ? Number(text) : undefined;
}

export function truthOf(text: string): boolean | undefined {
  if (/^(true|on|yes|!false|!off|!no)$/i.test(text)) return true;
  return /^(false|off|no|!true|!on|!yes)$/i.test(text) ? false : undefined;
}

/** Negative, zero or positive. @param absent What a part counts as that a version does not have. */
export function compareVersions(left: readonly number[], right: readonly number[], absent: number): number {
  return [0, 1, 2, 3].map((index) => (left[index] ?? absent) - (right[index] ?? absent)).find(Boolean) ?? 0;
}
