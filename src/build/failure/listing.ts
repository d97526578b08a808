// The compiler's errors, cut down to what one can read.
import { plural } from '../../report/text.js';
import { errorsIn, type CompilerError } from '../diagnostics.js';
import type { Failure } from './errors.js';

/** With more than this, errors are shown without the source, and a file shows only its first ones. */
const FEW_ERRORS = 6;
const ASIDE = /^each undeclared identifier|^'\w+' declared here/;

function inFull(error: CompilerError): string[] {
  return [error, ...error.notes.filter(({ text }) => !ASIDE.test(text)).slice(0, 2)].flatMap(({ heading, excerpt }) => [
    heading,
    ...excerpt.slice(0, 2),
  ]);
}

/** Names every file. An error in a header stands once, with the files that it stops. */
export function listFailures(failures: readonly Failure[]): string[] {
  const parsed = failures.map((failure) => ({ ...failure, errors: errorsIn(failure.output) }));
  const total = new Set(parsed.flatMap(({ errors }) => errors.map(({ heading }) => heading))).size;
  const shown = new Map<string, { lines: string[]; files: string[] }>();
  for (const { file, output, errors } of parsed) {
    const entries =
      errors.length === 0
        ? [output.trimEnd().split('\n')]
        : total <= FEW_ERRORS
          ? errors.map(inFull)
          : errors.slice(0, Math.ceil(FEW_ERRORS / failures.length)).map(({ heading }) => [heading]);
    for (const lines of entries) {
      if (!shown.has(lines[0]!)) shown.set(lines[0]!, { lines, files: [] });
      if (!lines[0]!.startsWith(`${file}:`)) shown.get(lines[0]!)!.files.push(file);
    }
  }
  const lines = [...shown.values()].flatMap(({ lines: own, files }) =>
    files.length > 0 ? [...own, `  in ${[...new Set(files)].join(', ')}`] : own,
  );
  const hidden = total - shown.size;
  return hidden > 0 ? [...lines, `and ${plural(hidden, 'more error')}, which build --verbose shows`] : lines;
}
