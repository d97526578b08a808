import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reasonOf, SetupError } from './errors.js';

/** Writes a whole file or leaves the old one: a reader never sees half of it. Creates the folder if need be. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming onto a device or a pipe would replace it.
    if (existing && !existing.isFile()) return writeFileSync(path, content);
    const destination = existing ? realpathSync(path) : path;
    mkdirSync(dirname(destination), { recursive: true });
    draft = `${destination}.${process.pid}.tmp`;
    writeFileSync(draft, content, { mode: existing?.mode });
    renameSync(draft, destination);
  } catch (error) {
    if (draft) rmSync(draft, { force: true });
    throw new SetupError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
