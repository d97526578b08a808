import { compareVersions, endOfParentheses, numberOf, truthOf, Unevaluable } from './syntax.js';

const MAX_TOKENS = 1000;
const SYMBOL = /^([=!<>]=|[()!<>])/;
const RELATIONS = new Map<string, (order: number) => boolean>([
  ['<', (order) => order < 0],
  ['>', (order) => order > 0],
  ['<=', (order) => order <= 0],
  ['>=', (order) => order >= 0],
]);

/** Both take an operand as it is written, less its quotes. */
export interface ConditionContext {
  expand(text: string): string;
  exists(text: string): boolean;
}

/** Parsing comes first, since an operand that And or Or does not need may be one that cannot be evaluated. */
type Term = () => string;

/** The length of the operand or word that a text starts with. Quotes inside a `$(…)` do not end it. */
function operandLength(text: string): number {
  const quoted = text.startsWith("'");
  let at = Number(quoted);
  while (at < text.length) {
    const end = /^[$@%]\(/.test(text.slice(at, at + 2)) ? endOfParentheses(text, at + 1) : -1;
    if (end > 0) at = end;
    else if (quoted && text[at] === "'") return at + 1;
    else if (quoted || /[\w.+-]/.test(text[at]!)) at++;
    else break;
  }
  if (quoted) throw new Unevaluable('a quotation mark is not closed');
  if (at === 0) throw new Unevaluable(`${text[0]} is out of place`);
  return at;
}

function tokensOf(text: string): string[] {
  const tokens: string[] = [];
  for (let rest = text.trim(); rest !== ''; rest = rest.slice(tokens.at(-1)!.length).trimStart()) {
    if (tokens.push(SYMBOL.exec(rest)?.[0] ?? rest.slice(0, operandLength(rest))) > MAX_TOKENS)
      throw new Unevaluable(`it has over ${MAX_TOKENS} parts`);
  }
  return tokens;
}

function isTrue(term: Term): boolean {
  const text = term();
  const truth = truthOf(text);
  if (truth === undefined) throw new Unevaluable(`"${text}" is neither true nor false`);
  return truth;
}

/** As numbers if both are, else as truth values, else as text in any letter case. */
function areEqual(left: string, right: string): boolean {
  for (const read of [numberOf, truthOf]) {
    if (read(left) !== undefined && read(right) !== undefined) return read(left) === read(right);
  }
  return left.toUpperCase() === right.toUpperCase();
}

/** As numbers if both are, else as versions, where 1.1 comes before 1.1.0 and a number stands for a major version. */
function orderOf(left: string, right: string): number {
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a !== undefined && b !== undefined) return a - b;
  const versionOf = (text: string, number: number | undefined): number[] => {
    if (/^\d+(\.\d+){1,3}$/.test(text.trim())) return text.split('.').map(Number);
    if (number === undefined) throw new Unevaluable(`"${text}" is neither a number nor a version`);
    return [number];
  };
  return compareVersions(versionOf(left, a), versionOf(right, b), -1);
}

/** @throws Unevaluable where MSBuild would refuse the condition. */
export function evaluateCondition(text: string, context: ConditionContext): boolean {
  const tokens = tokensOf(text);
  if (tokens.length === 0) return true;

  const unexpected = (): Unevaluable => new Unevaluable(tokens[0] ? `${tokens[0]} is out of place` : 'it ends early');
  const accept = (token: string): boolean => tokens[0]?.toLowerCase() === token && tokens.shift() !== undefined;
  const operand = (): string => {
    if (tokens.length === 0 || SYMBOL.test(tokens[0]!) || /^(and|or)$/i.test(tokens[0]!)) throw unexpected();
    return tokens.shift()!.replace(/^'|'$/g, '');
  };
  const closed = <T>(inner: T): T => {
    if (!accept(')')) throw unexpected();
    return inner;
  };
  const factor = (): Term => {
    if (accept('(')) return closed(anyOf());
    if (accept('!')) {
      const negated = factor();
      return () => String(!isTrue(negated));
    }
    const written = operand();
    if (!accept('(')) return () => context.expand(written);
    if (!/^(exists|hastrailingslash)$/i.test(written)) throw new Unevaluable(`there is no function ${written}`);
    const path = closed(operand());
    return () => String(/^exists$/i.test(written) ? context.exists(path) : /[\\/]$/.test(context.expand(path)));
  };
  const comparison = (): Term => {
    const left = factor();
    if (!/^([=!<>]=|[<>])$/.test(tokens[0] ?? '')) return left;
    const operator = tokens.shift()!;
    const right = factor();
    const relation = RELATIONS.get(operator);
    return () =>
      String(relation ? relation(orderOf(left(), right())) : areEqual(left(), right()) === (operator === '=='));
  };
  const chain = (word: 'and' | 'or', read: () => Term): Term => {
    const terms = [read()];
    while (accept(word)) terms.push(read());
    return terms.length === 1 ? terms[0]! : () => String(word === 'and' ? terms.every(isTrue) : terms.some(isTrue));
  };
  const anyOf = (): Term => chain('or', () => chain('and', comparison));

  const whole = anyOf();
  if (tokens.length > 0) throw unexpected();
  return isTrue(whole);
}
