import { SetupError } from '../../files/errors.js';

const PREFIX = 'exec:';

/** A program that speaks the protocol of docs/exec.md. It is plain JSON, as it crosses processes. */
export interface Program {
  /** The target as the user wrote it. */
  readonly name: string;
  readonly words: readonly string[];
  readonly folder: string;
  /** How long it may take to start and answer `hello`. */
  readonly helloMs: number;
}

export function isExecTarget(target: string): boolean {
  return target.startsWith(PREFIX);
}

/** Splits at white space outside quotes. A backslash is an ordinary character, so that Windows paths survive. */
export function wordsOf(target: string): string[] {
  const command = target.slice(PREFIX.length);
  const quoted = /"([^"]*)"|'([^']*)'/g;
  const unclosed = /["']/.exec(command.replace(quoted, ''));
  if (unclosed) throw new SetupError(`cannot start ${target}: the quote ${unclosed[0]} is not closed`);
  const words = (command.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? []).map((word) => word.replace(quoted, '$1$2'));
  if (!words[0]) throw new SetupError(`${PREFIX} needs a command after it, as in "${PREFIX}python3 adapter.py"`);
  return words;
}

/** @param timeoutMs How long one call may take. Starting an interpreter or reaching a lab gets five times that. */
export function programOf(target: string, folder: string, timeoutMs: number): Program {
  return { name: target, words: wordsOf(target), folder, helloMs: 5 * timeoutMs };
}
