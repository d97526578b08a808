import { homedir } from 'node:os';
import { join } from 'node:path';

/** The user's folder for what we can make again. It may not exist, and this throws for a user without a home. */
export function userCachePath(...parts: string[]): string {
  const { NDIS_CONFORM_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  const folder =
    NDIS_CONFORM_CACHE || join(LOCALAPPDATA || XDG_CACHE_HOME || join(homedir(), '.cache'), 'ndis-conform');
  return join(folder, ...parts);
}
