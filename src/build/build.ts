import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import { cached, digestOf, folderDigest } from './cache.js';
import { compile, compileAll, compilesForWindows, LIBRARY_EXTENSION } from './compiler.js';
import {
  DEVICE_SYMBOL,
  HOST_INCLUDES,
  hostObjects,
  KERNEL_FLAGS,
  linkSource,
  TOLERANCE_FLAGS,
  undefinedSymbols,
} from './host/link.js';
import type { Keywords } from './inf/registry.js';
import { COVERAGE_FLAGS, COVERAGE_SOURCE, sanitizerFlags, type Sanitizer } from './instrumentation.js';
import { readKeywords } from './keywords.js';
import { bridgeConflicts } from './prototypes.js';
import { readProject, type Source } from './project.js';
import { sourcesOf } from './sources.js';
import { Staging } from './staging.js';

export interface BuildOptions {
  /** Of the vcxproj, such as `Release` or `Debug|x64`. */
  readonly configuration?: string;
  /** More C files, or folders of them: a device model, say. */
  readonly sources?: readonly string[];
  readonly defines?: readonly string[];
  readonly includes?: readonly string[];
  /** For the compiler and the linker, after ours. */
  readonly flags?: readonly string[];
  /** Where the keywords' defaults come from, if not from the project's own INF. */
  readonly inf?: string;
  /** Configuration keywords that win over the INF and over those that the host sets. */
  readonly keywords?: Readonly<Record<string, string>>;
  readonly sanitize?: readonly Sanitizer[];
  /** Instruments the code to guide the fuzzer; on by default. */
  readonly coverage?: boolean;
}

export interface Build {
  /** In the cache. */
  readonly library: string;
  readonly name: string;
  readonly configuration?: string;
  /** `abi`: code that implements the driver ABI itself. The others run in the NDIS host. */
  readonly kind: 'abi' | 'software miniport' | 'hardware miniport';
  readonly sources: number;
  /** Functions that the driver refers to, and that neither it nor the host has. */
  readonly missing: readonly string[];
  readonly notes: readonly string[];
  /** What the compiler printed. */
  readonly warnings: string;
}

type Outcome = Pick<Build, 'kind' | 'missing' | 'warnings'>;

interface Recipe {
  readonly miniport: boolean;
  readonly extension: string;
  /** For every file and the link; for the driver's files, before and after their own. */
  readonly flags: { readonly all: string[]; readonly driver: string[]; readonly user: readonly string[] };
  readonly units: readonly { readonly copy: string; readonly file: string; readonly flags: string[] }[];
  readonly coverage: boolean;
  readonly defaults: Keywords;
  readonly overrides: Keywords;
}

function isMiniport(sources: readonly Source[], path: string): boolean {
  const texts = sources.map((source) => readText(source.path));
  if (texts.some((text) => /\bndc_abi_version\s*\(/.test(text))) return false;
  if (texts.some((text) => /\bDriverEntry\b/.test(text))) return true;
  throw new SetupError(`cannot build ${path}: it has neither a DriverEntry nor the ndc_abi_version of the driver ABI`);
}

async function make(recipe: Recipe, staging: Staging, output: string): Promise<Outcome> {
  const { all, driver, user } = recipe.flags;
  const folder = mkdtempSync(join(tmpdir(), 'ndis-conform-build-'));
  try {
    staging.writeTo(folder);
    const objects = recipe.units.map(({ copy }) => join(folder, `${copy}.o`));
    const printed = await compileAll(recipe.units, async ({ copy, file, flags }, index) => {
      const path = join(folder, copy);
      const command = [...all, ...driver, ...flags, ...user, '-x', 'c', '-c', path, '-o', objects[index]!];
      try {
        return await compile(command);
      } catch (error) {
        const bridged = recipe.miniport
          ? bridgeConflicts(readFileSync(path, 'utf8'), file, (error as Error).message)
          : undefined;
        if (bridged === undefined) throw error;
        writeFileSync(path, bridged);
        return `${file}: warning: a function's parameter types differ from its prototype's\n${await compile(command)}`;
      }
    });
    if (recipe.coverage) {
      objects.push(join(folder, 'coverage.o'));
      await compile([
        '-O2',
        '-fPIC',
        '-fvisibility=hidden',
        '-I',
        packagePath('native/include'),
        '-c',
        COVERAGE_SOURCE,
        '-o',
        objects.at(-1)!,
      ]);
    }
    const glue = join(folder, 'link.c');
    const link = [
      '-shared',
      // MinGW's own runtime DLLs are not on the machine that runs the result.
      ...(recipe.extension === '.dll' ? ['-static'] : []),
      ...all,
      ...objects,
      ...(recipe.miniport ? [...(await hostObjects(all)), '-fno-builtin', glue] : []),
      ...user,
    ];
    writeFileSync(glue, linkSource(recipe.defaults, recipe.overrides));
    const lacking = await undefinedSymbols(link, folder);
    const missing = lacking.filter((name) => name !== DEVICE_SYMBOL);
    if (missing.includes('DriverEntry') || (!recipe.miniport && missing.length > 0))
      throw new SetupError(`nothing defines ${missing.join(', ')}`);
    const hasDevice = !lacking.includes(DEVICE_SYMBOL);
    writeFileSync(glue, linkSource(recipe.defaults, recipe.overrides, missing, hasDevice));
    const linked = join(folder, `driver${recipe.extension}`);
    printed.push(await compile([...link, '-o', linked]));
    copyFileSync(linked, output);
    return {
      kind: !recipe.miniport ? 'abi' : hasDevice ? 'hardware miniport' : 'software miniport',
      missing,
      warnings: printed.join(''),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Compiles a driver's source, unedited, into a library that can be a target. Nothing is written beside the source,
 * and a library whose inputs have not changed is taken from the cache.
 * @param path A vcxproj, or a folder.
 */
export async function buildDriver(path: string, options: BuildOptions = {}): Promise<Build> {
  const project = readProject(path, options.configuration);
  const sources = sourcesOf(project, options);
  const miniport = isMiniport(sources, path);
  const ownIncludes = miniport ? HOST_INCLUDES : [packagePath('native/include')];
  const staging = new Staging(ownIncludes, miniport);
  const keywords = miniport ? readKeywords(options.inf ? [options.inf] : project.infs, options.keywords) : undefined;
  const notes = [...project.notes, ...(keywords?.notes ?? [])];
  const coverage = options.coverage ?? true;
  const recipe: Recipe = {
    miniport,
    extension: compilesForWindows() ? '.dll' : LIBRARY_EXTENSION,
    flags: {
      all: [
        '-fPIC',
        '-g',
        '-fvisibility=hidden',
        ...(miniport ? KERNEL_FLAGS : ['-O2']),
        ...sanitizerFlags(options.sanitize ?? []),
        ...ownIncludes.map((folder) => `-I${folder}`),
      ],
      driver: [
        ...(miniport ? TOLERANCE_FLAGS : []),
        ...(miniport && project.debug ? ['-DDBG=1'] : []),
        ...(coverage ? COVERAGE_FLAGS : []),
      ],
      user: options.flags ?? [],
    },
    units: sources.map((source) => ({
      copy: staging.add(source),
      file: displayPath(source.path),
      flags: [
        ...source.defines.map((define) => `-D${define}`),
        ...source.includes.flatMap((folder) => ['-idirafter', folder]),
      ],
    })),
    coverage,
    defaults: keywords?.defaults ?? new Map(),
    overrides: keywords?.overrides ?? new Map(),
  };

  // Flags can name files that the staging does not see, so a build with any is never reused.
  const unseen = recipe.flags.user.length > 0 || staging.hasComputedIncludes ? Date.now() : 0;
  const ours = ['include', 'coverage', ...(miniport ? ['host'] : [])].map((name) =>
    folderDigest(packagePath('native', name)),
  );
  const stem = `${project.name.replace(/[^\w-]/g, '_')}-${digestOf(recipe, [...recipe.defaults], [...recipe.overrides], staging.digest(), ours, unseen)}`;
  let fresh: Outcome | undefined;
  const library = await cached(stem + recipe.extension, async (output) => {
    fresh = await make(recipe, staging, output).catch((error: unknown) => {
      // What the project's reader passed over is often why the compiler stopped.
      if (error instanceof SetupError) error.message = [error.message.trimEnd(), ...project.notes].join('\nnote: ');
      throw error;
    });
    await cached(`${stem}.json`, (record) => writeFileSync(record, JSON.stringify(fresh)));
  });
  const outcome = fresh ?? (JSON.parse(readFileSync(library.replace(/\.\w+$/, '.json'), 'utf8')) as Outcome);
  return {
    library,
    name: project.name,
    configuration: project.configuration,
    sources: sources.length,
    notes,
    ...outcome,
  };
}
