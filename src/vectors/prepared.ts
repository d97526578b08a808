// Vector files that the build has checked and written out. They are found by their text, so an edited one is not.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSealed, seal } from '../files/sealed.js';
import type { Vector } from './format.js';

/** Found from this module and not from the package, so that only the loader which made them meets them. */
const BUILT = fileURLToPath(new URL('../bundle/vectors', import.meta.url));
const INDEX = 'index';

/** The ids in each file, by the digest of its text. */
type Index = Record<string, string[]>;

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

export class PreparedVectors {
  private index: Index | undefined;

  constructor(private readonly folder = BUILT) {}

  /** Undefined for a text that was not prepared. `vectors` gives undefined if they are lost. */
  find(text: string, file: string): { ids: readonly string[]; vectors: () => Vector[] | undefined } | undefined {
    const digest = digestOf(text);
    const ids = (this.index ??= this.read<Index>(INDEX) ?? {})[digest];
    return ids && { ids, vectors: () => this.read<Vector[]>(digest)?.map((vector) => ({ ...vector, file })) };
  }

  /** For the build. */
  save(files: readonly { text: string; vectors: readonly Vector[] }[]): void {
    const index: Index = {};
    mkdirSync(this.folder, { recursive: true });
    for (const { text, vectors } of files) {
      index[digestOf(text)] = vectors.map(({ id }) => id);
      this.write(digestOf(text), vectors);
    }
    this.write(INDEX, index);
  }

  private read<T>(name: string): T | undefined {
    const bytes = readSealed(join(this.folder, name), name);
    return bytes && (JSON.parse(bytes.toString()) as T);
  }

  private write(name: string, value: unknown): void {
    writeFileSync(join(this.folder, name), seal(Buffer.from(JSON.stringify(value)), name));
  }
}
