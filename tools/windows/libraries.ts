// The libraries that the Windows checks load, or must refuse to.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import { execute } from '../support/programs.js';

const MINGW = 'x86_64-w64-mingw32-gcc';
const STRICT = ['-Wall', '-Wextra', '-Werror', '-I', packagePath('native/include')];

const EXAMPLE = readdirSync(packagePath('native/example'))
  .filter((name) => name.endsWith('.c'))
  .map((name) => packagePath('native/example', name));

/** Has `ndis-conform build` cross-compile a folder of native/, and choose the library's name. */
export function crossBuild(name: string, folder: string): string {
  const command = [packagePath('bin/ndis-conform.js'), 'build', packagePath('native', name)];
  return execute(process.execPath, command, { cwd: folder, env: { ...process.env, CC: MINGW } });
}

/** Makes mishaps.dll: the example, dying on demand. */
export function buildMishaps(folder: string): void {
  const renames = ['abi_version', 'open', 'close', 'oid_request', 'receive'].map(
    (name) => `-Dndc_${name}=example_${name}`,
  );
  const sources = [...EXAMPLE, packagePath('test/support/mishaps.c')];
  execute(MINGW, ['-shared', ...STRICT, ...renames, ...sources, '-o', 'mishaps.dll'], { cwd: folder });
}

/** Makes files that are no target. Returns their names, each with the cause that has to be given. */
export function buildUnloadable(folder: string): [string, RegExp][] {
  const library = (compiler: string, name: string, source: string, ...flags: string[]): string => {
    writeFileSync(join(folder, 'part.c'), source);
    execute(compiler, ['-shared', 'part.c', ...flags, '-o', name], { cwd: folder });
    return name;
  };
  const version = 'unsigned ndc_abi_version(void) { return 1; }';
  const helper = library(MINGW, 'helper.dll', 'int help(void) { return 1; }');
  const needy = library(MINGW, 'needy.dll', 'int help(void); int ndc_abi_version(void) { return help(); }', helper);
  rmSync(join(folder, helper));
  // This MinGW cannot link for x86, so a DLL's header is given that machine type.
  const x86 = readFileSync(join(folder, needy));
  x86.writeUInt16LE(0x14c, x86.readUInt32LE(0x3c) + 4);
  writeFileSync(join(folder, 'x86.dll'), x86);
  return [
    ['absent.dll', /no such file/],
    [library(MINGW, 'partial.dll', version), /does not export the symbol ndc_open/],
    ['x86.dll', /built for ia32/],
    [library('cc', 'linux.so', version), /it is a Linux library/],
    [needy, /a DLL that it needs/],
  ];
}

/** MSVC is not at hand. This holds the code to the standards that it implements, without GNU extensions. */
export function checkDialect(): void {
  const pedantic = ['-fsyntax-only', '-pedantic-errors', ...STRICT];
  // MSVC has no variable-length arrays, and warns of narrowing and of shadowing at /W4.
  execute(MINGW, ['-std=c11', '-Wvla', '-Wshadow', '-Wconversion', '-Wno-sign-conversion', ...pedantic, ...EXAMPLE]);
  execute('c++', ['-std=c++11', ...pedantic, '-x', 'c++', packagePath('native/include/ndis_conform.h')]);
}
