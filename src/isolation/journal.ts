// A file in which the child notes what it is about to do. It outlives a crash, and its changing shows that there is no hang.
import { closeSync, fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';

/** The pulse and the position as doubles, then the counts, then the time waited. */
const MARK_BYTES = 32;
/** The NDIS host writes here how many milliseconds it has waited for QEMU in all, as a double. */
export const WAITED_AT = 24;
const COUNT_AT = { allocation: 16, round: 20 };
/** Follows the last record. Cutting the file instead could wait for the disk, which would look like a hang. */
const END = '\0';
const BEAT_MS = 10;

export interface Entry {
  /** A step's or a scenario's number. */
  readonly position: number;
  /** As they were at the last sign of life; 0 where nothing is counted. */
  readonly counts?: Readonly<Record<keyof typeof COUNT_AT, number>>;
  /** What was appended since the call began. */
  readonly records: unknown[];
}

/** Up to the first line that is damaged, as by a driver that writes to a descriptor which is not its own. */
function recordsIn(lines: readonly string[]): unknown[] {
  const records: unknown[] = [];
  try {
    for (const line of lines) records.push(JSON.parse(line));
  } catch {
    // The rest is lost.
  }
  return records;
}

export class Journal {
  private readonly mark = Buffer.alloc(MARK_BYTES);
  private beats = 0;
  private lastBeat = 0;
  private end = MARK_BYTES;

  /** @param beforeWrite Called while the journal still names what was done last. */
  constructor(
    readonly file: number,
    private readonly beforeWrite?: () => void,
  ) {}

  /** For the reader, before a new writer starts. */
  erase(): void {
    ftruncateSync(this.file, 0);
  }

  /** Forgets the records, and sets the position. */
  restart(position: number): void {
    this.write(Buffer.concat([this.markAt(position), Buffer.from(END)]), 0);
    this.end = MARK_BYTES;
  }

  moveTo(position: number): void {
    this.write(this.markAt(position), 0);
  }

  /** The reader sees it once the writer moves on or beats. */
  count(what: keyof typeof COUNT_AT, number: number): void {
    this.mark.writeUInt32LE(number, COUNT_AT[what]);
  }

  /** Shows life without moving on. It is cheap enough to call for every frame. */
  beat(): void {
    const now = Date.now();
    if (Math.abs(now - this.lastBeat) < BEAT_MS) return;
    this.lastBeat = now;
    this.moveTo(this.mark.readDoubleLE(8));
  }

  /** Until the writer next moves on, the time that passes is its own and not the driver's. */
  rest(): void {
    this.mark.writeDoubleLE(-++this.beats, 0);
    this.write(this.mark, 0);
    this.lastBeat = 0;
  }

  append(record: unknown): void {
    this.end += this.write(Buffer.from(`${JSON.stringify(record)}\n${END}`), this.end) - END.length;
  }

  /** Changes whenever the writer moves on, and is negative while it rests. */
  pulse(): number {
    return readSync(this.file, this.mark, 0, MARK_BYTES, 0) === 0 ? 0 : this.mark.readDoubleLE(0);
  }

  /** As of the last {@link pulse}. It is 0 again whenever the writer moves on, until the host next writes it. */
  waited(): number {
    return this.mark.readDoubleLE(WAITED_AT);
  }

  read(): Entry {
    const bytes = Buffer.alloc(fstatSync(this.file).size);
    readSync(this.file, bytes, 0, bytes.length, 0);
    const lines = bytes.toString('utf8', MARK_BYTES).split(END, 1)[0]!.split('\n').slice(0, -1);
    const mark = Buffer.concat([bytes.subarray(0, MARK_BYTES)], MARK_BYTES);
    const [allocation, round] = [mark.readUInt32LE(COUNT_AT.allocation), mark.readUInt32LE(COUNT_AT.round)];
    return {
      position: mark.readDoubleLE(8),
      ...(allocation + round > 0 && { counts: { allocation, round } }),
      records: recordsIn(lines),
    };
  }

  close(): void {
    closeSync(this.file);
  }

  private write(bytes: Buffer, position: number): number {
    this.beforeWrite?.();
    return writeSync(this.file, bytes, 0, bytes.length, position);
  }

  private markAt(position: number): Buffer {
    this.mark.writeDoubleLE(++this.beats, 0);
    this.mark.writeDoubleLE(position, 8);
    return this.mark;
  }
}
