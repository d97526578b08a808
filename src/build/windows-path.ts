import { existsSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve } from 'node:path';
import { globSync } from 'tinyglobby';

/** The names in a folder; none if it cannot be read. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The files that match a wildcard in any letter case, as absolute paths in a stable order. */
export function filesMatching(folder: string, pattern: string): string[] {
  const found = globSync(pattern, {
    cwd: folder,
    absolute: true,
    caseSensitiveMatch: false,
    ignore: ['**/node_modules/**'],
  });
  return found.map((path) => resolve(path)).sort();
}

/** Finds a path as Windows would: backslashes separate, and letter case does not count. */
export function findPath(base: string, written: string): string | undefined {
  const path = written.trim().replaceAll('\\', '/');
  if (existsSync(resolve(base, path))) return resolve(base, path);
  let found = isAbsolute(path) ? parse(resolve(path)).root : resolve(base);
  for (const part of path.replace(/^[a-z]:/i, '').split('/')) {
    if (part === '' || part === '.') continue;
    const entry =
      part === '..' || existsSync(join(found, part))
        ? part
        : entriesOf(found).find((name) => name.toLowerCase() === part.toLowerCase());
    if (entry === undefined) return undefined;
    found = entry === '..' ? dirname(found) : join(found, entry);
  }
  return found;
}

/** The files that a Windows path stands for, in which only `*`, `**` and `?` are wildcards. */
export function findFiles(base: string, written: string): string[] {
  const wildcard = written.search(/[^\\/]*[*?]/);
  const path = findPath(base, wildcard < 0 ? written : written.slice(0, wildcard) || '.');
  if (path === undefined) return [];
  if (wildcard < 0) return [path];
  const pattern = written
    .slice(wildcard)
    .replace(/[\\/]+/g, '/')
    .replace(/(^|\/)\*\.\*$/, '$1*');
  return filesMatching(path, pattern.replace(/[()[\]{}!+@|]/g, '\\$&'));
}

/** The first thing found in a folder or in those above it. */
export function findAbove(start: string, find: (folder: string) => string | undefined): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    const found = find(folder);
    if (found !== undefined || folder === dirname(folder)) return found;
  }
}
