import { statSync } from 'node:fs';
import { reasonOf, SetupError } from './errors.js';
import { Input } from './input.js';
import { stoppably } from './waiting.js';

export const MAX_FILE_BYTES = 32 * 2 ** 20;
const LIMIT = `${MAX_FILE_BYTES / 2 ** 20} MiB`;
const CHUNK = 2 ** 16;

/** What pipes gave, by their identity. */
let piped: Map<string, string> | undefined;

/** For the command line, which may come back to an input: a pipe gives its content only once. */
export function rememberPipes(): void {
  piped = new Map();
}

/**
 * Decodes text as editors and PowerShell save it: UTF-8 or UTF-16, with a byte-order mark or without.
 * What is not valid UTF-8 is read as Windows-1252, which loses no byte; only titles and comments can hold such text.
 */
export function decodeText(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Streaming avoids a shortcut in some Node releases that decodes this label as ISO 8859-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** The size is only a hint: a device or a pipe has none, and a file may grow. */
function readToEnd(input: Input): Buffer {
  const { size } = input.stats;
  if (size > MAX_FILE_BYTES) throw new Error(`it has ${size} bytes, and the limit is ${LIMIT}`);
  let buffer = Buffer.allocUnsafe(Number(size) + 1);
  for (let end = 0; end <= MAX_FILE_BYTES;) {
    if (end === buffer.length) buffer = Buffer.concat([buffer], Math.min(2 * end + CHUNK, MAX_FILE_BYTES + 1));
    const count = input.read(buffer, end);
    if (count === 0) return buffer.subarray(0, end);
    end += count;
  }
  throw new Error(`it goes on past the limit of ${LIMIT}`);
}

function readAfresh(path: string): string {
  const input = new Input(path);
  try {
    return decodeText(readToEnd(input));
  } finally {
    input.close();
  }
}

export function readText(path: string): string {
  try {
    const stats = statSync(path);
    if (stats.isFile()) return readAfresh(path);
    const identity = `${stats.dev}:${stats.ino}:${stats.ino === 0 ? path : ''}`;
    // One wait for opening and reading, as a signal between two would go to a handler that cannot run.
    const text = piped?.get(identity) ?? stoppably(() => readAfresh(path));
    piped?.set(identity, text);
    return text;
  } catch (error) {
    throw new SetupError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}
