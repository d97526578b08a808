import { randomUUID } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { codeOf, reasonOf, SetupError } from './errors.js';
import { makeFolder, refusalBy } from './folders.js';
import { isSameFile, locate, type Location } from './location.js';
import { retrying, stoppably } from './waiting.js';

const READER_PATIENCE_MS = 5000;

/** Where a file is to be written. Throws if the path cannot be a file's. */
export function locateOutput(path: string): Location {
  if (path === '') throw new Error('the path is empty');
  const location = locate(path);
  if (location.stats?.isDirectory() || path.endsWith('/') || path.endsWith(sep)) throw new Error('it is a folder');
  if (!location.stats || location.descriptor !== undefined || process.platform === 'win32') return location;
  // Replacing the file that stdout has been sent to would lose all that is printed.
  const descriptor = [1, 2].find((each) => isSameFile(location.stats, fstatSync(each, { bigint: true })));
  return descriptor === undefined ? location : { ...location, descriptor, isStream: true };
}

/** A plain `open` would wait for ever for a pipe's reader. */
function openStream({ path, stats }: Location): number {
  if (!stats?.isFIFO()) return openSync(path, 'w');
  try {
    return retrying('ENXIO', () => openSync(path, constants.O_WRONLY | constants.O_NONBLOCK), READER_PATIENCE_MS);
  } catch (error) {
    throw codeOf(error) === 'ENXIO' ? new Error('it is a pipe that nothing reads') : error;
  }
}

/**
 * A file that is written piece by piece, and takes the old one's place only when it is whole. Creates the folder.
 * A device or a pipe gets the pieces as they come. A failure is kept for {@link finish}, so that other work goes on.
 */
export class Draft {
  private location: Location | undefined;
  /** One that was opened here. */
  private descriptor: number | undefined;
  private temporary: string | undefined;
  private failure: SetupError | undefined;

  constructor(private readonly path: string) {}

  write(content: string | Uint8Array): void {
    this.attempt(({ isStream, descriptor = this.descriptor!, stats }) => {
      // Node queues what it prints to a pipe, and this must not overtake that.
      if (!this.temporary && (stats?.isFIFO() || stats?.isSocket()) && (descriptor === 1 || descriptor === 2))
        return void (descriptor === 1 ? process.stdout : process.stderr).write(content);
      const bytes = typeof content === 'string' ? Buffer.from(content) : content;
      const writeAll = (): void => {
        for (let done = 0; done < bytes.length;) done += retrying('EAGAIN', () => writeSync(descriptor, bytes, done));
      };
      return isStream ? stoppably(writeAll) : writeAll();
    });
  }

  finish(): void {
    this.attempt(({ path }) => {
      this.close();
      if (this.temporary) renameSync(this.temporary, path);
      this.temporary = undefined;
    });
    if (this.failure) throw this.failure;
  }

  /** Leaves the old file. Does nothing after {@link finish}. */
  discard(): void {
    this.close();
    if (this.temporary) rmSync(this.temporary, { force: true });
  }

  private open(): Location {
    const location = locateOutput(this.path);
    if (location.isStream) {
      if (location.descriptor === undefined) this.descriptor = openStream(location);
      return location;
    }
    const folder = dirname(location.path);
    makeFolder(folder);
    const temporary = join(folder, `.ndis-conform-${randomUUID()}.tmp`);
    try {
      this.descriptor = openSync(temporary, 'wx', location.stats && Number(location.stats.mode));
    } catch (error) {
      throw refusalBy(folder, error);
    }
    this.temporary = temporary;
    return location;
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: (location: Location) => void): void {
    try {
      if (!this.failure) action((this.location ??= this.open()));
    } catch (error) {
      this.discard();
      this.failure = new SetupError(`cannot write ${this.path}: ${reasonOf(error)}`);
    }
  }
}

/** Writes a whole file or leaves the old one: a reader never sees half of it. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = new Draft(path);
  draft.write(content);
  draft.finish();
}
