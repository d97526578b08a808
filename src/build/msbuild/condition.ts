const TOKEN = /\s*('[^']*'|[=!<>]=|[()!<>]|(?:\$\([^)]*\)|[\w.])+)/y;

export interface ConditionContext {
  expand(text: string): string;
  exists(path: string): boolean;
}

function compare(left: string, operator: string, right: string): boolean {
  const order = left.localeCompare(right, 'en', { numeric: true, sensitivity: 'accent' });
  return { '==': order === 0, '!=': order !== 0, '<': order < 0, '>': order > 0, '<=': order <= 0, '>=': order >= 0 }[
    operator
  ]!;
}

/** Evaluates an MSBuild condition. Returns undefined for syntax beyond comparisons, and, or, ! and Exists. */
export function evaluateCondition(text: string, context: ConditionContext): boolean | undefined {
  const tokens: string[] = [];
  const source = text.trimEnd();
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < source.length;) {
    const match = TOKEN.exec(source);
    if (!match) return undefined;
    tokens.push(match[1]!);
  }
  if (tokens.length === 0) return true;
  // Property functions, such as $([System.String]::…), would need .NET.
  let understood = !/\$\((\[|\w+\.)/.test(source) && tokens.length < 1000;

  const accept = (token: string): boolean => tokens[0]?.toLowerCase() === token && tokens.shift() !== undefined;
  const expect = (token: string): void => void (understood &&= accept(token));
  const operand = (): string => {
    understood &&= /^['$\w]/.test(tokens[0] ?? '');
    return context.expand((tokens.shift() ?? '').replace(/^'|'$/g, ''));
  };
  const enclosed = <T>(read: () => T): T => {
    expect('(');
    const value = read();
    expect(')');
    return value;
  };
  const primary = (): boolean => {
    if (!understood) return false;
    if (accept('!')) return !primary();
    if (tokens[0] === '(') return enclosed(anyOf);
    if (accept('exists')) return context.exists(enclosed(operand));
    if (accept('hastrailingslash')) return /[\\/]$/.test(enclosed(operand));
    const left = operand();
    return /^([=!<>]=|[<>])$/.test(tokens[0] ?? '')
      ? compare(left, tokens.shift()!, operand())
      : /^(true|on|yes)$/i.test(left);
  };
  const allOf = (): boolean => {
    let value = primary();
    while (accept('and')) value = primary() && value;
    return value;
  };
  const anyOf = (): boolean => {
    let value = allOf();
    while (accept('or')) value = allOf() || value;
    return value;
  };
  const result = anyOf();
  return understood && tokens.length === 0 ? result : undefined;
}
