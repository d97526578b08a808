// MSVC only warns when a function's definition has other parameter types than its prototype; gcc and clang stop.
// Such a definition gets another name in our copy of the source, and the prototype's name becomes an alias of it.

const CONFLICT = /^(.+?):(\d+):\d+: error: conflicting types for '(\w+)'/gm;
const COMMENTS = /\/\*[^]*?\*\/|\/\/.*/g;

/**
 * @param copy The text of a staged source, in which a `#line 1` directive precedes the original's lines.
 * @returns The text with each conflict in `file` that the compiler named bridged; undefined if it named none.
 */
export function bridgeConflicts(copy: string, file: string, errors: string): string | undefined {
  const conflicts = [...errors.matchAll(CONFLICT)].filter(([, where]) => where === file);
  const lines = copy.split('\n');
  const start = lines.findIndex((line) => line.startsWith('#line 1 '));
  for (const [, , line, name] of conflicts) {
    const index = start + Number(line);
    const isDefinition = /^[^;]*\{/.test(lines.slice(index).join('\n').replace(COMMENTS, ''));
    lines[index] = lines[index]!.replace(new RegExp(`\\b${name}\\b`), `ndc_${line}_${name}`);
    if (isDefinition) lines.push(`extern __typeof__(${name}) ${name} __attribute__((alias("ndc_${line}_${name}")));`);
  }
  return conflicts.length > 0 ? `${lines.join('\n')}\n` : undefined;
}
