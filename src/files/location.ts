// Where a path leads, whatever its spelling and its links, and whether or not anything is there yet.
import { fstatSync, lstatSync, readlinkSync, realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';

const MAX_LINKS = 40;
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid})/fd/(\\d+)$`);
const WINDOWS_DEVICE = /^(\\\\[.?]\\(?![a-z]:|unc\\)|(nul|con)$)/i;

export interface Location {
  /** Absolute, and free of links. */
  readonly path: string;
  /** Of what is there. */
  readonly stats?: BigIntStats;
  /** Set for a name of one of this process's descriptors, such as /dev/stdout. */
  readonly descriptor?: number;
  /** A device, a pipe or a descriptor: what is written goes through it, and nothing may take its place. */
  readonly isStream: boolean;
}

/** Goes part by part, since `..` after a link does not undo the link. */
function follow(path: string, links: number): string {
  const parent = dirname(path);
  if (parent === path) return path === '.' ? realpathSync(path) : resolve(path);
  const here = join(follow(parent, links), basename(path));
  if (DESCRIPTOR.test(here) && !statSync(here, { throwIfNoEntry: false })?.isDirectory()) return here;
  if (!lstatSync(here, { throwIfNoEntry: false })?.isSymbolicLink()) return here;
  if (links >= MAX_LINKS) throw Object.assign(new Error(), { code: 'ELOOP' });
  const target = readlinkSync(here);
  return follow(isAbsolute(target) ? target : dirname(here) + sep + target, links + 1);
}

export function locate(written: string): Location {
  const windows = process.platform === 'win32';
  if (windows && WINDOWS_DEVICE.test(written))
    return { path: written.includes('\\') ? written : `\\\\.\\${written}`, isStream: true };
  const path = follow(windows ? resolve(written) : written, 0);
  const number = DESCRIPTOR.exec(path)?.[1];
  if (number !== undefined)
    return { path, stats: fstatSync(Number(number), { bigint: true }), descriptor: Number(number), isStream: true };
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return { path, stats, isStream: stats !== undefined && !stats.isFile() && !stats.isDirectory() };
}

/** Some file systems number no file. */
export function isSameFile(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a !== undefined && a.ino !== 0n && a.ino === b?.ino && a.dev === b.dev;
}

function folded({ path }: Location): string {
  return process.platform === 'win32' || process.platform === 'darwin' ? path.toLowerCase() : path;
}

export function isSameLocation(a: Location, b: Location): boolean {
  return isSameFile(a.stats, b.stats) || folded(a) === folded(b);
}

export function isBelow(inner: Location, outer: Location): boolean {
  return folded(inner).startsWith(folded(outer) + sep);
}
