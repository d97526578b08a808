import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeFolder, tryFolder } from '../files/folders.js';
import { packageVersion } from '../files/package.js';
import { userCachePath } from '../files/user-cache.js';

const LONGEST_NAME = 64;
const OUTCOME = 'outcome.json';

let folder: string | undefined;

/** Where compiled drivers are kept: the user's cache folder, or a private temporary one if that cannot be written. */
export function cacheFolder(): string {
  if (folder) return folder;
  try {
    folder = userCachePath();
    makeFolder(folder);
    tryFolder(folder);
  } catch {
    folder = mkdtempSync(join(tmpdir(), 'ndis-conform-cache-'));
  }
  return folder;
}

/** A short name for everything that goes into a compilation. */
export function digestOf(...inputs: unknown[]): string {
  const machine = [packageVersion(), process.platform, process.arch, process.env.CC];
  return createHash('sha256')
    .update(JSON.stringify([machine, inputs]))
    .digest('hex')
    .slice(0, 16);
}

export function folderDigest(path: string): string {
  const hash = createHash('sha256');
  for (const entry of readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const child = join(path, entry.name);
    hash.update(entry.name).update(entry.isDirectory() ? folderDigest(child) : readFileSync(child));
  }
  return hash.digest('hex');
}

let drafts = 0;

/** The path of a file in the cache, made first if it is not there. Another process never sees half of it. */
export async function cached(name: string, make: (output: string) => unknown): Promise<string> {
  const path = join(cacheFolder(), name);
  if (existsSync(path)) return path;
  const draft = join(cacheFolder(), `draft-${process.pid}-${drafts++}-${name}`);
  try {
    await make(draft);
    if (!existsSync(path)) renameSync(draft, path);
  } catch (error) {
    // Another process may have got there first.
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return path;
}

/** Lends a folder for intermediate files. */
export async function withScratch<T>(use: (scratch: string) => Promise<T>): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-build-'));
  try {
    return await use(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** A folder in the cache, with what `make` had to say when it filled it. Its name ends in a digest. */
export async function cachedFolder<T>(
  name: string,
  make: (output: string) => Promise<T>,
): Promise<{ path: string; outcome: T }> {
  const path = await cached(name.slice(-LONGEST_NAME).replace(/[^\w-]/g, '_'), async (output) => {
    mkdirSync(output);
    writeFileSync(join(output, OUTCOME), JSON.stringify(await make(output)));
  });
  return { path, outcome: JSON.parse(readFileSync(join(path, OUTCOME), 'utf8')) as T };
}
