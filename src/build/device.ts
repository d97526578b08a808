// A device model as a library of its own, for a driver that is already built.
import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import type { BuildOptions } from './build.js';
import { cachedFolder, digestOf, folderDigest, withScratch } from './cache.js';
import { compile, libraryExtension, sharedFlags } from './compiler.js';
import { translateDialect } from './dialect.js';
import { CompileError } from './failure/errors.js';
import { listFailures } from './failure/listing.js';
import { DEVICE_SYMBOL, HOST_INCLUDES, KERNEL_FLAGS, TOLERANCE_FLAGS, undefinedSymbols } from './host/link.js';
import { codeIn } from './outline.js';
import { folderSettings, readProject, SOURCE_FILES, type Settings, type Source } from './project.js';
import { filesAt, withOptions } from './sources.js';
import { Staging } from './staging.js';
import { definesDevice } from './sys/model.js';
import { UnitCompiler, unitOf } from './units.js';
import { filesMatching } from './windows-path.js';

export type DeviceOptions = Pick<BuildOptions, 'defines' | 'includes' | 'flags'>;

export interface DeviceBuild {
  /** In the cache. */
  readonly library: string;
  readonly sources: number;
  /** What the compiler printed. */
  readonly warnings: string;
}

const FLAGS = [
  '-fPIC',
  '-g',
  '-fvisibility=hidden',
  ...KERNEL_FLAGS,
  ...TOLERANCE_FLAGS,
  // A long has 32 bits, as in the driver's headers. Code that counts on 64 must not go wrong in silence.
  '-Werror=shift-count-overflow',
  ...HOST_INCLUDES.map((folder) => `-I${folder}`),
];

/** Those of the project that the model lies in or beside. */
function projectSettings(path: string): Settings | undefined {
  for (const folder of ['..', '../..', '../../..'].map((up) => resolve(path, up))) {
    const [project] = filesMatching(folder, '*.vcxproj');
    if (!project) continue;
    try {
      const { sources } = readProject(project);
      return sources.find((source) => source.path === path) ?? { ...sources[0]!, forcedIncludes: [] };
    } catch (error) {
      // A model seldom needs them, and the compiler will say if this one does.
      if (!(error instanceof SetupError)) throw error;
    }
  }
  return undefined;
}

/** The folders next to a file's own that hold a header which it includes. */
function neighbours(path: string): string[] {
  const wanted = [...readText(path).matchAll(/^\s*#\s*include\s*"([^"\\/]+)"/gm)].map(([, name]) =>
    name!.toLowerCase(),
  );
  return filesMatching(resolve(path, '../..'), '{*,*/*}.h')
    .filter((header) => wanted.includes(basename(header).toLowerCase()))
    .map((header) => dirname(header));
}

function modelSources(paths: readonly string[]): Source[] {
  const files = filesAt(paths, '**/*.c');
  const own = paths.flatMap((path) => (statSync(path).isDirectory() ? folderSettings(resolve(path)).includes : []));
  return files.map((path) => {
    const settings = projectSettings(path) ?? {
      defines: [],
      includes: neighbours(path),
      forcedIncludes: [],
      traceFunctions: [],
      traceHeaders: [],
    };
    return { ...settings, includes: [...own, ...settings.includes], path };
  });
}

/** Whether a folder holds a device model and no driver. */
export function isDeviceModel(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory() || filesMatching(path, '**/*.vcxproj').length > 0)
    return false;
  const texts = filesMatching(path, SOURCE_FILES).map(readText);
  return texts.some(definesDevice) && !texts.some((text) => /\b(DriverEntry|ndc_abi_version)\b/.test(codeIn(text)));
}

/**
 * Compiles a device model into a library that needs no link with the host. It is read as `build --source` reads it,
 * and a library whose inputs have not changed is taken from the cache.
 * @param paths C files, or folders of them.
 */
export async function buildDeviceModel(paths: readonly string[], options: DeviceOptions = {}): Promise<DeviceBuild> {
  const failure = (cause: string): SetupError =>
    new SetupError(`cannot build the device model ${paths.map(displayPath).join(', ')}: ${cause}`);
  const sources = modelSources(paths).map((source) => withOptions(source, options));
  if (sources.length === 0) throw failure('it has no C file');
  const staging = new Staging(HOST_INCLUDES, translateDialect);
  const anchor = { ...sources[0]!, forcedIncludes: [], path: packagePath('native/host/model.c') };
  const units = [...sources, anchor].map((source) => unitOf({ ...source, language: 'c' }, staging));
  const user = options.flags ?? [];
  const name = `device${libraryExtension()}`;
  const unseen = user.length > 0 || staging.hasComputedIncludes ? Date.now() : 0;
  const key = digestOf(name, FLAGS, units, staging.digest(), HOST_INCLUDES.map(folderDigest), unseen);

  const { path, outcome } = await cachedFolder(`device-${key}`, (output) =>
    withScratch(async (scratch) => {
      const compiler = new UnitCompiler(units, staging, scratch, ({ flags }, copy, object, more) =>
        compile([...FLAGS, ...flags, ...more, ...user, '-x', 'c', '-c', copy, '-o', object]),
      );
      const { objects, warnings } = await compiler.compileDriver().catch((error: unknown) => {
        if (!(error instanceof CompileError)) throw error;
        const advice =
          'For more include folders or defines, give -I or -D to `ndis-conform build FOLDER`, and name its library in --device';
        throw failure(['it does not compile', ...listFailures(error.failures), advice].join('\n'));
      });
      const link = [...sharedFlags(name), ...objects, '-lm', ...user];
      const lacking = await undefinedSymbols(link, scratch);
      if (lacking.includes(DEVICE_SYMBOL))
        throw failure(`nothing defines the pointer ${DEVICE_SYMBOL}; docs/devices.md shows how`);
      if (lacking.length > 0) {
        throw failure(
          `nothing defines ${lacking.join(', ')}. A model can call the C library and the functions of ndc_device.h, but not the kernel or the driver`,
        );
      }
      return warnings + (await compile([...link, '-o', join(output, name)]));
    }),
  );
  return { library: join(path, name), sources: sources.length, warnings: outcome };
}
