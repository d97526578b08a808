// MSVC only warns when a function's definition has other parameter types than its prototype; gcc and clang stop.
// Such a definition gets another name in our copy of the source, and the prototype's name becomes an alias of it.
import { codeIn } from '../outline.js';
import type { Bridge } from './bridge.js';

export const bridgePrototypes: Bridge = (copies, { copy, file, language }, errors) => {
  if (language !== 'c') return undefined;
  const lines = copies.get(copy)!.split('\n');
  const code = codeIn(copies.get(copy)!).split('\n');
  const start = lines.findIndex((line) => line.startsWith('#line 1 '));
  const names: string[] = [];
  for (const error of errors) {
    const name = /^conflicting types for '(\w+)'/.exec(error.text)?.[1];
    if (!name || error.file !== file) continue;
    const index = start + error.line;
    const [before, rest] = [code.slice(0, index).join('\n'), code.slice(index).join('\n')];
    const at = rest.search(new RegExp(`\\b${name}\\s*\\(`));
    // A type or a variable under another name would silently change what the rest of the file means.
    if (
      at < 0 ||
      at > code[index]!.length ||
      /\btypedef\b/.test(`${before}\n${rest.slice(0, at)}`.split(/[;}]/).at(-1)!)
    )
      continue;
    const alias = `ndc_${error.line}_${name}`;
    lines[index] = lines[index]!.replace(new RegExp(`\\b${name}\\b`), alias);
    if (/^[^;]*\{/.test(rest.slice(at)))
      lines.push(`extern __typeof__(${name}) ${name} __attribute__((alias("${alias}")));`);
    names.push(name);
  }
  if (names.length === 0) return undefined;
  return {
    copies: new Map([...copies, [copy, `${lines.join('\n')}\n`]]),
    warning: `the parameter types of ${names.join(', ')} differ from the prototype's`,
  };
};
