// Files that only save time. Each starts with a digest, so one that is damaged or out of date counts as missing.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const SEAL_BYTES = 32;

function sealOf(content: Uint8Array, origin: string | Uint8Array): Buffer {
  return createHash('sha256').update(origin).update(content).digest();
}

/** @param origin What the content was made from, or a name for that. */
export function seal(content: Uint8Array, origin: string | Uint8Array): Buffer {
  return Buffer.concat([sealOf(content, origin), content]);
}

/** The content, if the file is whole and was made from this origin. */
export function readSealed(path: string, origin: string | Uint8Array): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const content = bytes.subarray(SEAL_BYTES);
    return sealOf(content, origin).equals(bytes.subarray(0, SEAL_BYTES)) ? content : undefined;
  } catch {
    return undefined;
  }
}
