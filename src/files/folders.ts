import { mkdirSync, mkdtempSync, rmdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, reasonOf } from './errors.js';

/** The nearest part of a path that exists, which has to be a folder, and the parts below it from the top down. */
function split(path: string): { existing: string; missing: string[] } {
  const missing: string[] = [];
  for (let part = path; ; part = dirname(part)) {
    const stats = statSync(part, { throwIfNoEntry: false });
    if (stats && !stats.isDirectory()) throw new Error(reasonOf({ code: 'ENOTDIR' }));
    if (stats) return { existing: part, missing };
    if (dirname(part) === part) throw new Error(`there is no ${part}`);
    missing.unshift(part);
  }
}

/** A folder such as /proc, or one that has been deleted, says of a new name that there is no such file. */
export function refusalBy(folder: string, error: unknown): unknown {
  return codeOf(error) === 'ENOENT' ? new Error(`nothing can be created in ${folder}`) : error;
}

/** Makes a folder and those above it. Node's recursive `mkdir` tries for ever where a folder refuses in that way. */
export function makeFolder(path: string): void {
  for (const part of split(path).missing) {
    try {
      mkdirSync(part);
    } catch (error) {
      // Another process may have been quicker.
      if (!statSync(part, { throwIfNoEntry: false })?.isDirectory()) throw refusalBy(dirname(part), error);
    }
  }
}

/** Throws unless a folder can be made and written to, and leaves nothing behind. Permissions alone do not tell. */
export function tryFolder(path: string): void {
  const { existing } = split(path);
  try {
    rmdirSync(mkdtempSync(join(existing, '.ndis-conform-')));
  } catch (error) {
    throw refusalBy(existing, error);
  }
}
