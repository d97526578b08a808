import { randomUUID } from 'node:crypto';
import { openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { reasonOf, SetupError } from '../files/errors.js';

export function temporaryPath(): string {
  return resolve(tmpdir(), `ndis-conform-${randomUUID()}`);
}

/**
 * Makes a temporary file and removes its name, so that the system frees it however this process ends.
 * Returns a descriptor that reads and writes, and one for each of the further flags.
 */
export function namelessFile<Flags extends string[]>(...flags: Flags): [number, ...{ [I in keyof Flags]: number }] {
  const path = temporaryPath();
  try {
    const descriptors = [openSync(path, 'wx+', 0o600), ...flags.map((flag) => openSync(path, flag))];
    unlinkSync(path);
    return descriptors as [number, ...{ [I in keyof Flags]: number }];
  } catch (error) {
    throw new SetupError(`cannot make a temporary file in ${tmpdir()}: ${reasonOf(error)}`);
  }
}
