import { closeSync, openSync, readSync, statSync, type BigIntStats } from 'node:fs';
import { refuseIfClaimed } from './claims.js';
import { locate } from './location.js';
import { retrying, stoppably } from './waiting.js';

/** A file, a device or a pipe, open for reading. */
export class Input {
  readonly stats: BigIntStats;
  private readonly descriptor: number;
  /** A socket behind /dev/stdin cannot be opened again, and is read where it is. */
  private readonly borrowed: number | undefined;

  constructor(path: string) {
    this.stats = statSync(path, { bigint: true });
    refuseIfClaimed(this.stats);
    this.borrowed = this.stats.isSocket() ? locate(path).descriptor : undefined;
    this.descriptor = this.borrowed ?? this.waiting(() => openSync(path, 'r'));
  }

  /** Fills some of the buffer from `start` on, and returns how much; 0 at the end. */
  read(buffer: Buffer, start: number): number {
    return retrying('EAGAIN', () => readSync(this.descriptor, buffer, start, buffer.length - start, null));
  }

  /** Does some reading so that a signal ends the process, should the other end of a pipe never write. */
  waiting<T>(reading: () => T): T {
    return this.stats.isFile() ? reading() : stoppably(reading);
  }

  close(): void {
    if (this.borrowed === undefined) closeSync(this.descriptor);
  }
}
