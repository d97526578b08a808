import { MAX_LINE_BYTES } from './protocol.js';

const LINE_FEED = 10;
/** How much of a line past the limit is kept, to be quoted. */
const QUOTED_BYTES = 1024;

export interface Line {
  /** Counts from 1, blank lines included. */
  readonly number: number;
  readonly text: string;
  readonly tooLong?: boolean;
}

/** Cuts a program's output into lines, however it is chunked. Nothing follows a line that is too long. */
export class LineSplitter {
  private parts: Buffer[] = [];
  private size = 0;
  private number = 1;

  constructor(private readonly limit = MAX_LINE_BYTES) {}

  /** The lines that the chunk completes, but for blank ones. */
  push(chunk: Buffer): Line[] {
    const lines: Line[] = [];
    for (let start = 0; start < chunk.length && this.size <= this.limit;) {
      const feed = chunk.indexOf(LINE_FEED, start);
      const end = feed < 0 ? chunk.length : feed;
      this.parts.push(chunk.subarray(start, end));
      this.size += end - start;
      start = end + 1;
      if (this.size > this.limit) {
        const text = Buffer.concat(this.parts, Math.min(this.limit, QUOTED_BYTES)).toString();
        lines.push({ number: this.number, text, tooLong: true });
      } else if (feed >= 0) {
        const line = this.unfinished();
        if (line) lines.push(line);
        [this.parts, this.size, this.number] = [[], 0, this.number + 1];
      }
    }
    return lines;
  }

  /** What stands behind the last line feed. */
  unfinished(): Line | undefined {
    // Trimming also removes a carriage return and a byte-order mark.
    const text = Buffer.concat(this.parts).toString().trim();
    return text ? { number: this.number, text } : undefined;
  }
}
