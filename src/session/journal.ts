// A file in which the child notes what it is about to do. It outlives a crash, and its changing shows that there is no hang.
import { closeSync, ftruncateSync, openSync, readFileSync, readSync, writeSync } from 'node:fs';

const MARK_BYTES = 16;

export interface Entry {
  /** A step's or a scenario's number. */
  readonly position: number;
  /** What was appended since the call began. */
  readonly records: unknown[];
}

export class Journal {
  private readonly file: number;
  private readonly mark = Buffer.alloc(MARK_BYTES);
  private beats = 0;
  private end = MARK_BYTES;

  constructor(private readonly path: string) {
    this.file = openSync(path, 'r+');
  }

  /** Forgets the records, and sets the position. */
  restart(position: number): void {
    if (this.end > MARK_BYTES) ftruncateSync(this.file, MARK_BYTES);
    this.end = MARK_BYTES;
    this.moveTo(position);
  }

  moveTo(position: number): void {
    this.mark.writeDoubleLE(++this.beats, 0);
    this.mark.writeDoubleLE(position, 8);
    writeSync(this.file, this.mark, 0, MARK_BYTES, 0);
  }

  append(record: unknown): void {
    this.end += writeSync(this.file, `${JSON.stringify(record)}\n`, this.end);
  }

  /** Changes whenever the writer moves on. */
  pulse(): number {
    readSync(this.file, this.mark, 0, MARK_BYTES, 0);
    return this.mark.readDoubleLE(0);
  }

  read(): Entry {
    const bytes = readFileSync(this.path);
    const lines = bytes.toString('utf8', MARK_BYTES).split('\n').slice(0, -1);
    return {
      position: bytes.length < MARK_BYTES ? 0 : bytes.readDoubleLE(8),
      records: lines.map((line): unknown => JSON.parse(line)),
    };
  }

  close(): void {
    closeSync(this.file);
  }
}
