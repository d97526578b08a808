// A driver may declare a name that our headers have too: in a shim, or for a WDK that lacks it. Its own then stands.
// The name changes in our copies of the driver's files, and the linker still sees the one that was written.
import { liesIn, subjectOf, type CompilerError } from '../diagnostics.js';
import { OUR_INCLUDES } from '../headers.js';
import { declaresFunction, functionsIn } from '../outline.js';
import type { Bridge } from './bridge.js';

const CLASH =
  /^(conflicting type|(typedef )?redefinition|redeclaration of|(non-)?static declaration of|functions that differ only|'\w+' (redeclared as|defined as wrong kind))/;
const TOKEN = /\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\\n])*"|'(?:\\[^]|[^'\\\n])*'|^[ \t]*#[ \t]*include.*|\w+/gm;

function clashIn(error: CompilerError, texts: readonly string[]): string[] {
  const places = [error, ...error.notes];
  if (!places.some((place) => liesIn(place, OUR_INCLUDES))) return [];
  // Where ours is a macro, it has garbled the driver's declaration.
  const macros = places
    .filter(({ text }) => /\bmacro ['"]/.test(text))
    .flatMap((place) => subjectOf(place) ?? [])
    .filter((name) => texts.some((text) => declaresFunction(text, name)));
  if (macros.length > 0) return macros;
  return CLASH.test(error.text) && !places.every((place) => liesIn(place, OUR_INCLUDES))
    ? [subjectOf(error) ?? []].flat()
    : [];
}

/** gcc heeds the pragma at a declaration, and not at a definition. */
function withPrototypes(text: string, names: ReadonlySet<string>): string {
  return functionsIn(text)
    .filter(({ name, isStatic }) => !isStatic && [...names].some((own) => name === `ndc_own_${own}`))
    .reduceRight((edited, { heading, start }) => `${edited.slice(0, start)};${heading}${edited.slice(start)}`, text);
}

export const bridgeOwnNames: Bridge = (copies, { copy, language }, errors) => {
  const names = new Set(errors.flatMap((error) => clashIn(error, [...copies.values()])));
  const renamed = (text: string): string =>
    text.replace(TOKEN, (token) => (names.has(token) ? `ndc_own_${token}` : token));
  const edited = new Map([...copies].map(([name, text]) => [name, renamed(text)]));
  if ([...copies].every(([name, text]) => edited.get(name) === text)) return undefined;
  const linkNames = [...names].map((name) => `#pragma redefine_extname ndc_own_${name} ${name}\n`);
  const own = edited.get(copy)!;
  edited.set(copy, linkNames.join('') + (language === 'c' ? withPrototypes(own, names) : own));
  return { copies: edited, warning: `the driver's own ${[...names].join(', ')} takes the place of ours` };
};
