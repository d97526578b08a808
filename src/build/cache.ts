import { accessSync, constants, mkdirSync, mkdtempSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

let folder: string | undefined;

/** Where compiled drivers are kept: the user's cache folder, or a private temporary one if that cannot be written. */
export function cacheFolder(): string {
  if (folder) return folder;
  const { NDIS_CONFORM_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  try {
    folder = NDIS_CONFORM_CACHE || join(LOCALAPPDATA || XDG_CACHE_HOME || join(homedir(), '.cache'), 'ndis-conform');
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch {
    folder = mkdtempSync(join(tmpdir(), 'ndis-conform-cache-'));
  }
  return folder;
}
