import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, LIBRARY_EXTENSION } from '#dist/build/compiler.js';
import { SetupError } from '#dist/files/errors.js';
import { packagePath } from '#dist/files/package.js';
import type { Fault } from './fault.js';

type Variant = Pick<Fault, 'name' | 'edits'>;

const EXAMPLE = packagePath('native/example');
const FLAGS = ['-fPIC', '-O2', '-fvisibility=hidden', '-Wall', '-Wextra', '-I', packagePath('native/include')];

function exampleText(file: string): string {
  return readFileSync(join(EXAMPLE, file), 'utf8');
}

/** The new text of each file that the edits change. */
export function applyEdits({ name, edits }: Variant): Map<string, string> {
  const changed = new Map<string, string>();
  for (const { file, from, to } of edits) {
    const parts = (changed.get(file) ?? exampleText(file)).split(from);
    if (parts.length !== 2)
      throw new SetupError(
        `${name}: native/example/${file} has this text ${parts.length - 1} times, not once: ${from}`,
      );
    changed.set(file, parts.join(to));
  }
  return changed;
}

/** Builds altered copies of the C example. A file that a fault leaves alone is compiled once for all of them. */
export class FaultBuilder {
  private readonly objects = new Map<string, Promise<string>>();

  /**
   * @param folder Takes the copies and the libraries. The caller removes it.
   * @param flags For the compiler and the linker, after the usual ones.
   */
  constructor(
    private readonly folder: string,
    private readonly flags: readonly string[] = [],
  ) {}

  /** Returns the path of the library. With no edits it is the correct driver. */
  async build(variant: Variant): Promise<string> {
    const changed = applyEdits(variant);
    const copy = join(this.folder, variant.name);
    const files = readdirSync(EXAMPLE).sort();
    mkdirSync(copy, { recursive: true });
    for (const file of files) writeFileSync(join(copy, file), changed.get(file) ?? exampleText(file));
    const headerChanged = [...changed.keys()].some((file) => file.endsWith('.h'));
    const inputs = await Promise.all(
      files
        .filter((file) => file.endsWith('.c'))
        .map(async (file) => (headerChanged || changed.has(file) ? join(copy, file) : this.objectOf(file))),
    );
    const library = `${copy}${LIBRARY_EXTENSION}`;
    await compile(['-shared', ...FLAGS, ...this.flags, ...inputs, '-o', library]);
    return library;
  }

  private objectOf(file: string): Promise<string> {
    const path = join(this.folder, `${file}.o`);
    const object =
      this.objects.get(file) ??
      compile(['-c', ...FLAGS, ...this.flags, join(EXAMPLE, file), '-o', path]).then(() => path);
    this.objects.set(file, object);
    return object;
  }
}
