// What passes between the parent and the child.
import type { Readable, Writable } from 'node:stream';
import type { Program } from '../targets/exec/command.js';
import type { Attachments } from '../targets/native/hosted.js';
import type { Entry } from './journal.js';

/** What the child inherits beyond 0 to 2, which are the driver's to do with as it likes. */
export const DESCRIPTOR = { channel: 3, journal: 4, output: 5 } as const;

export interface NativeSubject extends Attachments {
  readonly library: string;
}

/** What a child holds. */
export type Subject = NativeSubject | Program;

/** The child's one argument. */
export interface Charter {
  /** See descendants.ts. */
  readonly badge: number;
  /** A file that does not exist. A child that has lost its descriptors says there why it ends. */
  readonly lastWords: string;
}

/** From the parent. The first has no job, and the subject as its parameter: that may be too long for an argument. */
export interface Order {
  readonly job?: string;
  readonly parameters: unknown[];
}

export interface Answer {
  readonly value?: unknown;
  readonly setupError?: string;
  /** The program of an `exec:` target has ended. The child is of no more use. */
  readonly crash?: { readonly how: string; readonly journal: Entry };
  /** A fault of ours, never to be held against the driver. */
  readonly internalError?: string;
}

/** Begins a message, and never stands in JSON. */
const START = '\x1e';

export function send(channel: Writable, message: Order | Answer): void {
  channel.write(`${START}${JSON.stringify(message)}\n`);
}

function parse(line: string): unknown {
  try {
    return line.startsWith('{') ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}

/** Passes over whatever else a driver writes to the channel. Node's own channel would end this process at that. */
export function receive(channel: Readable, onMessage: (message: unknown) => void): void {
  let line: string | undefined;
  channel.setEncoding('utf8').on('data', (chunk: string) => {
    for (const [index, piece] of chunk.split(START).entries()) {
      if (index > 0) line = '';
      if (line === undefined) continue;
      const end = piece.indexOf('\n');
      line += end < 0 ? piece : piece.slice(0, end);
      if (end < 0) continue;
      const message = parse(line);
      line = undefined;
      if (message) onMessage(message);
    }
  });
}
