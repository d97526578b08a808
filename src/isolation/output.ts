import { closeSync, fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { DESCRIPTOR } from './messages.js';
import { namelessFile } from './nameless.js';

/** Of long output, this much is kept from the start and as much from the end. */
const KEPT = 8192;
/** A driver that prints without end must not fill the disk while it is waited for. */
const MAX_SIZE = 64 * 2 ** 20;

/** For the child: whether the driver has printed during this job, whatever it has since done to stdout and stderr. */
export function hasPrinted(): boolean {
  try {
    return fstatSync(DESCRIPTOR.output).size > 0;
  } catch {
    return false;
  }
}

/** The file that takes a child's stdout and stderr. Unlike a pipe it never blocks the driver, and loses nothing in a crash. */
export class OutputFile {
  readonly descriptor: number;
  /** A descriptor that appends cannot truncate on Windows. */
  private readonly control: number;
  private trimmed = 0;

  constructor() {
    [this.control, this.descriptor] = namelessFile('a');
  }

  private get size(): number {
    return fstatSync(this.control).size;
  }

  clear(): void {
    if (this.size > 0) ftruncateSync(this.control, 0);
    this.trimmed = 0;
  }

  /** Cuts the middle out of a file that has grown too large. */
  trim(): void {
    const { size } = this;
    if (size <= MAX_SIZE) return;
    writeSync(this.control, this.part(size - KEPT, KEPT), 0, KEPT, KEPT);
    ftruncateSync(this.control, 2 * KEPT);
    this.trimmed += size - 2 * KEPT;
  }

  read(): string {
    const { size } = this;
    const leftOut = size + this.trimmed - 2 * KEPT;
    return leftOut <= 0
      ? this.part(0, size).toString()
      : `${this.part(0, KEPT).toString()}\n[${leftOut} bytes left out]\n${this.part(size - KEPT, KEPT).toString()}`;
  }

  private part(start: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(this.control, bytes, 0, length, start));
  }

  close(): void {
    closeSync(this.descriptor);
    closeSync(this.control);
  }
}
