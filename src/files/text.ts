import { readFileSync, statSync } from 'node:fs';
import { reasonOf, SetupError } from './errors.js';

export const MAX_FILE_BYTES = 32 * 2 ** 20;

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

export function readText(path: string): string {
  try {
    const { size } = statSync(path);
    if (size > MAX_FILE_BYTES)
      throw new Error(`it has ${size} bytes, and the limit is ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new SetupError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}
