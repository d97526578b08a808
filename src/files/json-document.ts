import { createScanner, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { InputError, type Diagnostic } from './errors.js';

export type JsonPath = readonly (string | number)[];

export const MAX_NESTING = 64;

/** A table may have a great many rows, and each is looked up. */
const INDEX_FROM = 16;

// jsonc-parser's token kinds, which it declares as a const enum.
const OPENERS = [1, 3];
const CLOSERS = [2, 4];
const END_OF_FILE = 17;

const SYNTAX_ERRORS: Record<string, string> = {
  InvalidSymbol: 'this is not JSON; names and text need double quotes, and so do hex numbers',
  ValueExpected: 'expected a value',
  CloseBraceExpected: 'expected }',
  CloseBracketExpected: 'expected ]',
  CommaExpected: 'expected a comma before this',
  ColonExpected: 'expected a colon before this',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfString: 'the string is not closed',
  InvalidEscapeCharacter: 'a backslash in a string has to be doubled',
};

/** A JSON file, with comments and trailing commas allowed, that can say where each of its values stands. */
export class JsonDocument {
  value: unknown;
  private readonly root: Node;
  private readonly lineStarts = [0];
  private readonly indexes = new Map<Node, Map<string, Node>>();

  /** Throws an {@link InputError} for a syntax error or a duplicate key. */
  constructor(
    readonly file: string,
    text: string,
  ) {
    for (const match of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
    this.checkNesting(text);
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true });
    if (errors[0] ?? !root) {
      const code = errors[0] ? printParseErrorCode(errors[0].error) : 'ValueExpected';
      const cause =
        text.trim() === ''
          ? 'the file is empty'
          : (SYNTAX_ERRORS[code] ?? code.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase());
      const { offset = 0, length = 0 } = errors[0] ?? {};
      // In Shift-JIS, GBK and Big5 a character's second byte may be that of a backslash.
      const doubleByte = /\P{ASCII}\\/u.test(text.slice(offset, offset + length));
      const hint = doubleByte ? '; if the file is in an East Asian code page, save it as UTF-8' : '';
      throw new InputError([this.at(offset, cause + hint)]);
    }
    this.root = root!;
    this.value = this.valueOf(this.root);
  }

  /** Places a cause at a value, or at its key; at the nearest thing that exists if the path leads nowhere. */
  diagnostic(path: JsonPath, cause: string, atKey = false): Diagnostic {
    let node = this.root;
    for (const segment of path) {
      const child = node.type === 'array' ? node.children![Number(segment)] : this.member(node, String(segment));
      if (!child) return this.at(node.offset, cause);
      node = child;
    }
    return this.at(atKey && node.parent?.type === 'property' ? node.parent.offset : node.offset, cause);
  }

  lineOf(path: JsonPath): number {
    return this.diagnostic(path, '').line;
  }

  /** The path may have the schema's spelling of a key, and the file another. */
  private member({ children: pairs = [] }: Node, key: string): Node | undefined {
    const keyOf = (pair: Node): string => pair.children![0]!.value as string;
    const [first] = pairs;
    if (first && pairs.length > INDEX_FROM && !this.indexes.has(first))
      this.indexes.set(first, new Map(pairs.map((pair) => [keyOf(pair), pair])));
    const pair =
      (first && this.indexes.get(first)?.get(key)) ??
      pairs.find((each) => keyOf(each) === key) ??
      pairs.find((each) => keyOf(each).toLowerCase() === key.toLowerCase());
    return pair?.children![1];
  }

  private at(offset: number, cause: string): Diagnostic {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: offset - this.lineStarts[low]! + 1, cause };
  }

  /** Before parsing, since the parser recurses. */
  private checkNesting(text: string): void {
    const scanner = createScanner(text, true);
    for (let depth = 0, token: number = scanner.scan(); token !== END_OF_FILE; token = scanner.scan()) {
      if (CLOSERS.includes(token)) depth = Math.max(0, depth - 1);
      else if (OPENERS.includes(token) && ++depth > MAX_NESTING) {
        throw new InputError([
          this.at(scanner.getTokenOffset(), `nested deeper than the limit of ${MAX_NESTING} levels`),
        ]);
      }
    }
  }

  private valueOf(node: Node): unknown {
    if (node.type === 'array') return node.children!.map((child) => this.valueOf(child));
    if (node.type !== 'object') return node.value;
    const entries = new Map<string, unknown>();
    for (const pair of node.children!) {
      const key = pair.children![0]!.value as string;
      if (entries.has(key)) throw new InputError([this.at(pair.offset, `duplicate key "${key}"`)]);
      entries.set(key, this.valueOf(pair.children![1]!));
    }
    return Object.fromEntries(entries);
  }
}
