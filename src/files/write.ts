import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reasonOf, SetupError } from './errors.js';

/** A file that is written piece by piece, and takes the old one's place only when it is whole. Creates the folder. */
export class Draft {
  private descriptor: number | undefined;
  private temporary: string | undefined;
  private destination: string;

  constructor(private readonly path: string) {
    this.destination = path;
    this.attempt(() => {
      const existing = statSync(path, { throwIfNoEntry: false });
      // Renaming onto a device or a pipe would replace it.
      if (existing && !existing.isFile()) return void (this.descriptor = openSync(path, 'w'));
      if (existing) this.destination = realpathSync(path);
      mkdirSync(dirname(this.destination), { recursive: true });
      const temporary = `${this.destination}.${process.pid}.tmp`;
      this.descriptor = openSync(temporary, 'w', existing?.mode);
      this.temporary = temporary;
    });
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor!, content));
  }

  finish(): void {
    this.attempt(() => {
      this.close();
      if (this.temporary) renameSync(this.temporary, this.destination);
      this.temporary = undefined;
    });
  }

  /** Leaves the old file. Does nothing after {@link finish}. */
  discard(): void {
    this.close();
    if (this.temporary) rmSync(this.temporary, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw new SetupError(`cannot write ${this.path}: ${reasonOf(error)}`);
    }
  }
}

/** Writes a whole file or leaves the old one: a reader never sees half of it. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const draft = new Draft(path);
  draft.write(content);
  draft.finish();
}
