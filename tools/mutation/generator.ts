// Finds every mutant of a folder of C files. Rules choose the sites; nothing here knows the example.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '#dist/fuzz/random.js';
import { nesting, passagesOf, type Passage, type Token } from './source.js';

export interface Mutant {
  /** `FILE FUNCTION: text «old → new» text`. It outlasts edits elsewhere in the file. */
  readonly key: string;
  readonly file: string;
  readonly scope: string;
  readonly line: number;
  /** The whole file, mutated. */
  readonly source: string;
}

type Edit = readonly [first: Token, last: Token, replacement: string];

const BINARY = new Map(
  Object.entries({
    '==': ['!='],
    '!=': ['=='],
    '<': ['<=', '>='],
    '<=': ['<', '>'],
    '>': ['>=', '<='],
    '>=': ['>', '<'],
    '&&': ['||'],
    '||': ['&&'],
    '+': ['-'],
    '-': ['+'],
    '*': ['/'],
    '/': ['*'],
    '%': ['/'],
    '&': ['|'],
    '|': ['&'],
    '<<': ['>>'],
    '>>': ['<<'],
    '+=': ['-=', '='],
    '-=': ['+=', '='],
    '|=': ['&=', '='],
  }),
);
const OTHER = new Map(Object.entries({ '!': '', '~': '', '++': '--', '--': '++', true: 'false', false: 'true' }));
const OPERAND_BOUNDS = ['&&', '||', '=', '?', ':', ',', ';', 'return'];

/** One more and one less, in the same notation. */
function neighbours(literal: string): string[] {
  const [, digits, suffix] = /^(0x[\da-f]+|\d+)([ul]*)$/i.exec(literal) ?? [];
  if (digits === undefined) return [];
  const write = (value: bigint): string => (/^0x/i.test(digits) ? `0x${value.toString(16).toUpperCase()}` : `${value}`);
  return [BigInt(digits) + 1n, BigInt(digits) - 1n].filter((value) => value >= 0).map((value) => write(value) + suffix);
}

/** The index of the far end of the operand beside the operator at `from`. */
function operandEnd(tokens: readonly Token[], from: number, step: 1 | -1): number {
  let at = from;
  for (let depth = 0, next; (next = tokens[at + step]); at += step) {
    depth += step * nesting(next);
    if (depth < 0 || (depth === 0 && OPERAND_BOUNDS.includes(next.text))) break;
  }
  return at;
}

/** A forgotten condition: an operand of `&&` or `||` gives way to the value that has no effect. */
function* droppedOperands(tokens: readonly Token[], at: number): Generator<Edit> {
  const { text } = tokens[at]!;
  const neutral = text === '&&' ? 'true' : 'false';
  const left = operandEnd(tokens, at, -1);
  if (tokens[left - 1]?.text !== text) yield [tokens[left]!, tokens[at - 1]!, neutral];
  yield [tokens[at + 1]!, tokens[operandEnd(tokens, at, 1)]!, neutral];
}

function* editsOf({ kind, tokens }: Passage, limits: ReadonlySet<string>): Generator<Edit> {
  if (kind === 'statement') yield [tokens[0]!, tokens.at(-1)!, ';'];
  for (const [at, token] of tokens.entries()) {
    const { text } = token;
    // The layout of the code tells a binary `*`, `&` or `-` from a unary one: it has space on both sides.
    const spaced = tokens[at - 1]?.end !== token.start && tokens[at + 1]?.start !== token.end;
    const replacements = [...((spaced && BINARY.get(text)) || []), ...neighbours(text)];
    if (OTHER.has(text)) replacements.push(OTHER.get(text)!);
    if (limits.has(text)) replacements.push(`(${text} - 1)`);
    for (const replacement of replacements) yield [token, token, replacement];
    if (text === '&&' || text === '||') yield* droppedOperands(tokens, at);
  }
}

/** @param limits Names that stand for a number which is defined elsewhere. Each use is lowered by one. */
export function mutantsOf(file: string, source: string, limits: ReadonlySet<string> = new Set()): Mutant[] {
  const seen = new Map<string, number>();
  return [...passagesOf(source)].flatMap((passage) =>
    [...editsOf(passage, limits)].map(([{ start }, { end }, replacement]): Mutant => {
      const { scope, quoteFrom, tokens } = passage;
      const change = `«${source.slice(start, end)} → ${replacement}»`;
      const quote = source.slice(quoteFrom, start) + change + source.slice(end, tokens.at(-1)!.end);
      const key = `${file} ${scope}: ${quote.replace(/\s+/g, ' ')}`;
      const count = (seen.get(key) ?? 0) + 1;
      seen.set(key, count);
      return {
        key: count === 1 ? key : `${key} #${count}`,
        file,
        scope,
        line: source.slice(0, start).split('\n').length,
        source: source.slice(0, start) + replacement + source.slice(end),
      };
    }),
  );
}

export function filesEnding(folder: string, extension: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(extension))
    .sort();
}

export function generate(folder: string): Mutant[] {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  // Headers are not mutated, so their sizes and limits are where they are used.
  const headers = filesEnding(folder, '.h').map(read).join('\n');
  const limits = new Set([...headers.matchAll(/^#define (?!NDIS_)(\w+) +\d+u?\b/gm)].map(([, name]) => name!));
  return filesEnding(folder, '.c').flatMap((file) => mutantsOf(file, read(file), limits));
}

/** Keeps the order, so that the mutants of one function stay together. */
export function sample(mutants: readonly Mutant[], size: number, seed: number): Mutant[] {
  const random = new Random(seed);
  let wanted = size;
  return mutants.filter((_, i) => random.below(mutants.length - i) < wanted && wanted-- > 0);
}
