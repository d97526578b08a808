import { closeSync, fstatSync, ftruncateSync, openSync, readSync } from 'node:fs';

/** Of long output, this much is kept from the start and as much from the end. */
const KEPT = 8192;

/** The file that takes a child's stdout and stderr. Unlike a pipe it never blocks the driver, and loses nothing in a crash. */
export class OutputFile {
  readonly descriptor: number;
  /** A descriptor that appends cannot truncate on Windows. */
  private readonly control: number;

  constructor(path: string) {
    this.descriptor = openSync(path, 'a');
    this.control = openSync(path, 'r+');
  }

  get size(): number {
    return fstatSync(this.control).size;
  }

  clear(): void {
    if (this.size > 0) ftruncateSync(this.control, 0);
  }

  read(): string {
    const { size } = this;
    const part = (start: number, length: number): string => {
      const bytes = Buffer.alloc(length);
      return bytes.toString('utf8', 0, readSync(this.control, bytes, 0, length, start));
    };
    return size <= 2 * KEPT
      ? part(0, size)
      : `${part(0, KEPT)}\n[${size - 2 * KEPT} bytes left out]\n${part(size - KEPT, KEPT)}`;
  }

  close(): void {
    closeSync(this.descriptor);
    closeSync(this.control);
  }
}
