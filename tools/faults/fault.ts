import type { RuleId } from '#dist/rules/catalogue.js';

/** In a file of native/example, `from` occurs exactly once and becomes `to`. */
export interface Edit {
  readonly file: string;
  readonly from: string;
  readonly to: string;
}

/** A bug that can be put into a copy of the C example. */
export interface Fault {
  readonly name: string;
  readonly description: string;
  readonly rule: RuleId;
  /** The vectors have to catch an ordinary fault. A deep one shows so rarely that it measures a fuzzer. */
  readonly depth: 'ordinary' | 'deep';
  readonly edits: readonly Edit[];
}

type Define = (name: string, rule: RuleId, description: string, ...edits: Edit[]) => Fault;

export const ordinary: Define = (name, rule, description, ...edits) => ({
  name,
  description,
  rule,
  depth: 'ordinary',
  edits,
});
export const deep: Define = (name, rule, description, ...edits) => ({ name, description, rule, depth: 'deep', edits });

export function replace(file: string, from: string, to: string): Edit {
  return { file, from, to };
}

export function remove(file: string, text: string): Edit {
  return replace(file, text, '');
}

/** Makes an edit that puts C code in front of a statement. */
export function before(file: string, statement: string): (code: string) => Edit {
  return (code) => replace(file, statement, `${code}\n${statement}`);
}

/** Makes an edit that puts C code behind a statement. */
export function after(file: string, statement: string): (code: string) => Edit {
  return (code) => replace(file, statement, `${statement}\n${code}`);
}
