// What a command is going to write. It is looked at before the work, and kept apart from all that the command reads.
import { accessSync, constants, statSync, writeSync, type BigIntStats } from 'node:fs';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { reasonOf, SetupError } from './errors.js';
import { tryFolder } from './folders.js';
import { isBelow, isSameFile, isSameLocation, locate, type Location } from './location.js';
import { locateOutput } from './write.js';

export interface Use {
  /** What stands before the path in a message, such as `--json` or `the config`. */
  readonly role: string;
  readonly path: string;
}

export interface Output extends Use {
  /** `folder`: one that takes files with names of their own. `update`: a file that is read first. */
  readonly kind?: 'folder' | 'update';
}

type Claim = Output & { readonly location: Location };

let claims: readonly Claim[] = [];

function isNull({ path, stats }: Location): boolean {
  if (process.platform === 'win32') return path.toLowerCase() === devNull;
  return stats?.isCharacterDevice() === true && stats.rdev === statSync(devNull, { bigint: true }).rdev;
}

/** Opens no pipe, since its reader would take the closing for the end. */
function examine(output: Output): Claim {
  const { path, kind } = output;
  try {
    const location = kind === 'folder' ? locate(path) : locateOutput(path);
    if (kind === 'folder') tryFolder(location.path);
    else if (!location.isStream) tryFolder(dirname(location.path));
    else if (kind === 'update') throw new Error('a pipe or a device cannot be updated');
    else if (location.descriptor !== undefined) writeSync(location.descriptor, '');
    else if (location.stats) accessSync(location.path, constants.W_OK);
    return { ...output, location };
  } catch (error) {
    throw new SetupError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}

function requireApart(claim: Claim, other: Use & Pick<Claim, 'location'>): void {
  const [mine, theirs] = [claim.location.descriptor, other.location.descriptor];
  // Stdout and stderr are two places to the user, also where both lead to one terminal.
  if (mine !== undefined && theirs !== undefined && mine !== theirs) return;
  const [one, another] = [claim, other].map(({ role, path }) => `${role} ${path}`);
  if (isSameLocation(claim.location, other.location))
    throw new SetupError(`${one} and ${another} are the same file; give each a path of its own`);
  if (isBelow(other.location, claim.location))
    throw new SetupError(`${one} would be a file, and ${another} needs it as a folder`);
}

function locateInput(input: Use): (Use & Pick<Claim, 'location'>)[] {
  try {
    return [{ ...input, location: locate(input.path) }];
  } catch {
    // Its reader says what is wrong with it.
    return [];
  }
}

/**
 * Throws a {@link SetupError} for an output that cannot be written, or that is also another output or an input.
 * From here on, a file that is claimed cannot be read either.
 * @param inputs Those that have been read already, are read late, or are read by another process.
 */
export function claim(outputs: readonly Output[], inputs: readonly Use[]): void {
  const all = outputs.map(examine).filter(({ location }) => !isNull(location));
  const files = all.filter(({ kind }) => kind !== 'folder');
  const others = [...all, ...(files.length > 0 ? inputs.flatMap(locateInput) : [])];
  for (const file of files) for (const other of others) if (other !== file) requireApart(file, other);
  claims = files.filter(({ kind }) => kind !== 'update');
}

export function refuseIfClaimed(stats: BigIntStats): void {
  // A terminal or a socket has two directions.
  const found = claims.find(({ location }) => (stats.isFile() || stats.isFIFO()) && isSameFile(stats, location.stats));
  if (found) throw new Error(`${found.role} ${found.path} would overwrite it; give each a path of its own`);
}
