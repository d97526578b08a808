// As much of C's structure as mutation needs: tokens, and the statements and functions that they lie in.

export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A simple statement, the head of an `if` or a loop, or a line outside all functions. */
export interface Passage {
  readonly kind: 'statement' | 'declaration' | 'head' | 'line';
  /** The function's name. */
  readonly scope: string;
  readonly tokens: readonly Token[];
  /** Where a quotation starts: at the `if` of an unbraced statement, since that tells one `return` from another. */
  readonly quoteFrom: number;
}

const FILE_SCOPE = '(file)';
const IGNORED = /\/\*[^]*?\*\/|\/\/.*|#include.*/;
const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\w+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/;

function tokenize(source: string): Token[] {
  return [...source.matchAll(new RegExp(`(${IGNORED.source})|${TOKEN.source}`, 'g'))]
    .filter(([, ignored]) => ignored === undefined)
    .map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
}

/** 1 for an opening bracket, -1 for a closing one, and otherwise 0. */
export function nesting({ text }: Token): number {
  return Number(['(', '[', '{'].includes(text)) - Number([')', ']', '}'].includes(text));
}

/** The index of the bracket that pairs with the one at `from`. */
function partner(tokens: readonly Token[], from: number): number {
  const step = nesting(tokens[from]!);
  let at = from;
  for (let depth = step; depth !== 0; depth += nesting(tokens[at]!)) at += step;
  return at;
}

function isDeclaration([first, second]: readonly Token[]): boolean {
  return first!.text !== 'return' && /^\w/.test(first!.text) && /^(\w+|\*)$/.test(second!.text);
}

function* passagesOfBody(tokens: readonly Token[], scope: string): Generator<Passage> {
  let headStart: number | undefined;
  for (let at = 0; at < tokens.length; at++) {
    const { text, start } = tokens[at]!;
    if (text === '{' || text === '}') headStart = undefined;
    else if (text === 'else') headStart = start;
    else {
      const isHead = ['if', 'for', 'while', 'switch'].includes(text);
      const last = isHead ? partner(tokens, at + 1) : tokens.findIndex((token, i) => i >= at && token.text === ';');
      const own = tokens.slice(at, last + 1);
      const kind = isHead ? 'head' : isDeclaration(own) ? 'declaration' : 'statement';
      yield { kind, scope, tokens: own, quoteFrom: headStart ?? start };
      [headStart, at] = [isHead ? start : undefined, last];
    }
  }
}

export function* passagesOf(source: string): Generator<Passage> {
  const tokens = tokenize(source);
  for (let at = 0; at < tokens.length; at++) {
    const { text, start } = tokens[at]!;
    if (text === '{' && tokens[at - 1]?.text === ')') {
      const end = partner(tokens, at);
      yield* passagesOfBody(tokens.slice(at + 1, end), tokens[partner(tokens, at - 1) - 1]!.text);
      at = end;
    } else {
      const lineEnd = `${source}\n`.indexOf('\n', start);
      const next = tokens.findIndex(
        (token, i) => i > at && (token.start > lineEnd || (token.text === '{' && tokens[i - 1]!.text === ')')),
      );
      const line = tokens.slice(at, next === -1 ? undefined : next);
      yield { kind: 'line', scope: FILE_SCOPE, tokens: line, quoteFrom: start };
      at += line.length - 1;
    }
  }
}
