// Linking a miniport with the NDIS host.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../files/errors.js';
import { packagePath } from '../../files/package.js';
import { cached, digestOf, folderDigest } from '../cache.js';
import { compile, compileAll } from '../compiler.js';
import { exportTableSource } from './exports.js';
import { storedKeywords } from './registry.js';
import { duplicatesIn } from './shadowing.js';
import type { Keywords } from '../inf/registry.js';
import { cString } from '../staging.js';
import { filesMatching } from '../windows-path.js';

const HOST_SOURCE = packagePath('native/host/src');
export const LOADER_FLAG = '-DNDC_LOADER';
export const HOST_INCLUDES = [packagePath('native/host/include'), packagePath('native/include')];

/** C as MSVC compiles it for the kernel. The host and the driver have to agree on these. */
export const KERNEL_FLAGS = [
  '-std=gnu11',
  '-O1',
  '-fshort-wchar',
  '-fms-extensions',
  '-fno-strict-aliasing',
  '-fwrapv',
  ...(process.arch === 'x64' ? ['-mms-bitfields'] : []),
];

/** MSVC accepts all of this, some of it with a warning; newer gcc and clang would stop. */
export const TOLERANCE_FLAGS = [
  '-fcommon',
  '-Wno-unknown-pragmas',
  '-Wno-multichar',
  ...['implicit-function-declaration', 'implicit-int', 'int-conversion', 'incompatible-pointer-types'].map(
    (warning) => `-Wno-error=${warning}`,
  ),
];

/** The pointer that a device model defines. Without one, frames come from a second adapter. */
export const DEVICE_SYMBOL = 'ndc_device';

/** The host's object files, compiled once for each set of flags. Only a host for built drivers has the loader. */
export function hostObjects(flags: readonly string[]): Promise<string[]> {
  const key = digestOf(flags, folderDigest(packagePath('native/host')), folderDigest(packagePath('native/include')));
  const rooms = readdirSync(HOST_SOURCE).filter((room) => room !== 'loader' || flags.includes(LOADER_FLAG));
  const sources = rooms.flatMap((room) => filesMatching(join(HOST_SOURCE, room), '*.c'));
  return compileAll([...sources, undefined], (source, index) =>
    cached(`host-${key}-${index}.o`, async (output) => {
      const path = source ?? (await cached(`host-${key}.c`, (table) => writeFileSync(table, exportTableSource())));
      await compile([...flags, '-Wall', '-Wextra', '-c', path, '-o', output]);
    }),
  );
}

function keywordTable(name: string, keywords: Keywords): string {
  const rows = storedKeywords(keywords).map(
    ([path, type, bytes]) => `    {${cString(path)}, ${type}, ${cString(bytes)}, ${bytes.length}},\n`,
  );
  return `const ndc_keyword ${name}[] = {\n${rows.join('')}    {0},\n};`;
}

/** The C file that completes a link: the keywords, and a function that reports a limit for each one that nothing defines. */
export function linkSource(
  defaults: Keywords,
  overrides: Keywords,
  missing: readonly string[] = [],
  hasDevice = true,
): string {
  return [
    '#include "ndc_link.h"',
    keywordTable('ndc_keywords', defaults),
    keywordTable('ndc_keyword_overrides', overrides),
    ...(hasDevice ? [] : [`const ndc_device_model *const ${DEVICE_SYMBOL} = 0;`]),
    ...missing.map((name) => `void ${name}(void) { ndc_host_missing("${name}"); }`),
    '',
  ].join('\n');
}

/** Tries a link and returns the symbols that it lacks. */
export async function undefinedSymbols(link: readonly string[], folder: string): Promise<string[]> {
  try {
    await compile([
      ...link,
      process.platform === 'darwin' ? '-Wl,-undefined,error' : '-Wl,--no-undefined',
      '-o',
      join(folder, 'trial'),
    ]);
    return [];
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    const complaint =
      /undefined reference to [`'](?:__imp_)?(\w+)'|undefined (?:hidden )?symbol: (\w+)|"_(\w+)", referenced from/g;
    const names = [...error.message.matchAll(complaint)].map((match) => (match[1] ?? match[2] ?? match[3])!);
    if (names.length === 0 || duplicatesIn(error.message).length > 0) throw error;
    // A sanitizer's runtime joins when the library is loaded.
    return [...new Set(names)].filter((name) => !/^__(asan|ubsan|sanitizer)_/.test(name)).sort();
  }
}
