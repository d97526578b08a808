// A glance at C and C++ text, without preprocessing it. Macros can mislead it, so nothing may depend on it being complete.

const NOT_CODE = /\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|^[ \t]*#(?:\\\n|\/\*[^]*?\*\/|.)*/gm;
const CALL = /([A-Za-z_]\w*)\s*\(/g;
/** Annotations, and what else takes parentheses in a function's heading. */
const DECORATION = /^(_[A-Z]\w*_|__\w+|DECLSPEC_\w+|noexcept|throw|alignas|decltype)$/;

export interface FunctionDefinition {
  readonly name: string;
  readonly isStatic: boolean;
  /** The code before its body, on one line. */
  readonly heading: string;
  /** Where its body starts and ends. */
  readonly start: number;
  readonly end: number;
}

/** The text with blanks for its comments, literals and directives. */
export function codeIn(text: string): string {
  return text.replace(NOT_CODE, (found) => found.replace(/./g, ' '));
}

/** The names in a text, those in its macros included. */
export function namesIn(text: string): Set<string> {
  return new Set(codeIn(text.replace(/^([ \t]*)#(?=[ \t]*define)/gm, '$1 ')).match(/\b[A-Za-z_]\w*/g));
}

export function functionsIn(text: string): FunctionDefinition[] {
  const code = codeIn(text);
  const functions: FunctionDefinition[] = [];
  let open: Omit<FunctionDefinition, 'end'> | undefined;
  let [depth, from] = [0, 0];
  for (const { 0: mark, index } of code.matchAll(/[{};]/g)) {
    if (open) depth += Number(mark === '{') - Number(mark === '}');
    else if (mark === '{') {
      const heading = code.slice(from, index).replace(/\s+/g, ' ');
      const name = [...heading.matchAll(CALL)].find(([, word]) => !DECORATION.test(word!))?.[1];
      if (name && !/=\s*$/.test(heading))
        [open, depth] = [{ name, isStatic: /\bstatic\b/.test(heading), heading, start: index }, 1];
    }
    if (open && depth === 0) {
      functions.push({ ...open, end: index });
      open = undefined;
    }
    from = index + 1;
  }
  return functions;
}

/** Whether a line starts to declare or define a function of this name. */
export function declaresFunction(text: string, name: string): boolean {
  return new RegExp(`^[ \\t]*(?!(?:return|else|do)\\b)\\w+[\\w \\t*]*[\\s*]+${name}\\s*\\(`, 'm').test(codeIn(text));
}
