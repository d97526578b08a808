import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../files/package.js';
import { cacheFolder } from './cache.js';
import { compile, LIBRARY_EXTENSION } from './compiler.js';

const FLAGS = ['-shared', '-fPIC', '-O2', '-fvisibility=hidden', '-Wall', '-Wextra'];

function filesIn(folder: string): string[] {
  return readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
}

/** Compiles a folder of C files that implement the driver ABI. */
export async function compileFolder(folder: string, output: string, flags: readonly string[] = []): Promise<void> {
  await compile([
    ...FLAGS,
    ...flags,
    '-I',
    packagePath('native/include'),
    ...filesIn(folder).filter((file) => file.endsWith('.c')),
    '-o',
    output,
  ]);
}

/** The bundled C driver, compiled unless the cache has it. */
export async function exampleLibrary(): Promise<string> {
  const folder = packagePath('native/example');
  const hash = createHash('sha256').update(`${FLAGS.join()} ${process.arch} ${process.env.CC}`);
  for (const file of [...filesIn(folder), ...filesIn(packagePath('native/include'))]) hash.update(readFileSync(file));
  const library = join(cacheFolder(), `example-${hash.digest('hex').slice(0, 16)}${LIBRARY_EXTENSION}`);
  if (!existsSync(library)) {
    const draft = `${library}.${process.pid}${LIBRARY_EXTENSION}`;
    await compileFolder(folder, draft);
    renameSync(draft, library);
  }
  return library;
}
