// Turns a mutant into a library by compiling one file and linking it with the objects of the others.
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compile, LIBRARY_EXTENSION } from '#dist/build/compiler.js';
import { SetupError } from '#dist/files/errors.js';
import { packagePath } from '#dist/files/package.js';
import { filesEnding, type Mutant } from './generator.js';

const FLAGS = [
  '-c',
  '-pipe',
  '-fPIC',
  '-O2',
  '-fvisibility=hidden',
  // These two keep a verdict from resting on what happens to lie in a register or on the stack.
  '-Werror=return-type',
  '-ftrivial-auto-var-init=pattern',
];

export interface ObjectFile {
  /** The C file that it stands for. */
  readonly file: string;
  readonly path: string;
  readonly hash: string;
}

/** Works in a temporary folder, which `close` removes. */
export class Builder {
  private readonly scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-mutants-'));
  private readonly originals: ObjectFile[] = [];
  private count = 0;

  constructor(private readonly folder: string) {
    process.on('exit', this.close);
  }

  /** Compiles the unchanged files, and returns their library. Call it first. */
  async prepare(): Promise<string> {
    for (const file of filesEnding(this.folder, '.c'))
      this.originals.push(await this.compileText(file, readFileSync(join(this.folder, file), 'utf8')));
    return this.link(this.originals[0]!);
  }

  /** Undefined if the compiler rejects the mutant. */
  async compile({ file, source }: Pick<Mutant, 'file' | 'source'>): Promise<ObjectFile | undefined> {
    try {
      return await this.compileText(file, source);
    } catch (error) {
      if (error instanceof SetupError) return undefined;
      throw error;
    }
  }

  /** The library of the driver with new texts for some of its files, which may be headers. */
  async buildWith(texts: ReadonlyMap<string, string>): Promise<string> {
    const place = join(this.scratch, String(this.count++));
    cpSync(this.folder, place, { recursive: true });
    for (const [file, text] of texts) writeFileSync(join(place, file), text);
    const headerChanged = [...texts.keys()].some((file) => file.endsWith('.h'));
    const objects: string[] = [];
    for (const { file, path } of this.originals) {
      const stale = headerChanged || texts.has(file);
      objects.push(stale ? (await this.compileText(file, readFileSync(join(place, file), 'utf8'), place)).path : path);
    }
    const library = place + LIBRARY_EXTENSION;
    await compile(['-shared', ...objects, '-o', library]);
    return library;
  }

  isOriginal({ hash }: ObjectFile): boolean {
    return this.originals.some((original) => original.hash === hash);
  }

  async link(object: ObjectFile): Promise<string> {
    const library = object.path + LIBRARY_EXTENSION;
    const objects = this.originals.map((original) => (original.file === object.file ? object : original).path);
    await compile(['-shared', ...objects, '-o', library]);
    return library;
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  };

  private async compileText(file: string, source: string, headers = this.folder): Promise<ObjectFile> {
    // An object records the name of its source, so each copy keeps that name in a folder of its own.
    const place = join(this.scratch, String(this.count++));
    const [input, path] = [join(place, file), join(place, 'object.o')];
    mkdirSync(place);
    writeFileSync(input, source);
    await compile([...FLAGS, '-I', headers, '-I', packagePath('native/include'), input, '-o', path]);
    return { file, path, hash: createHash('sha256').update(readFileSync(path)).digest('hex') };
  }
}
