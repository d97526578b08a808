// gcc compiles a project's C files alone. What the others define must not pass for a gap of the host.
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import { NeedsCppError } from './failure/errors.js';
import { codeIn, functionsIn } from './outline.js';
import { languageOf, type Source } from './project.js';

/** A .c file is tried as C whatever the project says, since many are both. */
export function isTriedAsC(source: Source): boolean {
  return languageOf(source) === 'c' || /\.c$/i.test(source.path);
}

/**
 * Sorts out the symbols that a link lacks. A function in C++ gets a stand-in, whose call is a limit. Nothing can stand
 * in for a variable or for DriverEntry.
 */
export function leaveOutCpp(
  sources: readonly Source[],
  lacking: readonly string[],
): { inCpp: string[]; notes: string[] } {
  const inCpp: string[] = [];
  const notes = sources
    .filter((source) => languageOf(source) === 'c++')
    .map((source) => {
      const file = displayPath(source.path);
      if (isTriedAsC(source)) return `${file} is compiled as C, not as C++`;
      const text = readText(source.path);
      const defined = functionsIn(text).map(({ name }) => name);
      const code = codeIn(text);
      const isVariable = (name: string): boolean => new RegExp(`\\b${name}\\s*[=;,[{]`).test(code);
      const vital = lacking.filter((name) => (defined.includes(name) ? name === 'DriverEntry' : isVariable(name)));
      if (vital.length > 0)
        throw new NeedsCppError(
          `it needs ${vital.join(', ')} from ${file}, which is C++, and without --sys only C is compiled`,
        );
      const needed = lacking.filter((name) => defined.includes(name));
      inCpp.push(...needed);
      const loss =
        needed.length > 0
          ? `. The driver needs its ${needed.join(', ')}, and a vector that calls one ends as a limit`
          : '';
      return `${file} is left out: it is C++, which only build --sys compiles${loss}`;
    });
  return { inCpp, notes };
}
