import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import { cachedFolder, digestOf, folderDigest, withScratch } from './cache.js';
import { compile, libraryExtension, sharedFlags, ToolError } from './compiler.js';
import { isTriedAsC, leaveOutCpp } from './cpp.js';
import { translateDialect } from './dialect.js';
import { accountFor } from './failure/account.js';
import { NeedsCppError } from './failure/errors.js';
import {
  DEVICE_SYMBOL,
  HOST_INCLUDES,
  hostObjects,
  KERNEL_FLAGS,
  linkSource,
  TOLERANCE_FLAGS,
  undefinedSymbols,
} from './host/link.js';
import { duplicatesIn, renamingHeader } from './host/shadowing.js';
import type { Keywords } from './inf/registry.js';
import { COVERAGE_FLAGS, COVERAGE_SOURCE, sanitizerFlags, type Sanitizer } from './instrumentation.js';
import { readKeywords } from './keywords.js';
import { readProject, type Source } from './project.js';
import { sourcesOf } from './sources.js';
import { Staging } from './staging.js';
import { UnitCompiler, unitOf, type Unit } from './units.js';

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
  /** The one that holds the keywords' defaults. */
  readonly inf?: string;
  readonly notes: readonly string[];
  /** What the compiler printed. */
  readonly warnings: string;
}

interface Outcome extends Pick<Build, 'kind' | 'notes' | 'warnings'> {
  /** What neither the driver's C files nor the host define. */
  readonly lacking: readonly string[];
}

interface Recipe {
  readonly miniport: boolean;
  /** The library's file name. */
  readonly library: string;
  /** For every file and the link; for the driver's files, before and after their own. */
  readonly flags: { readonly all: string[]; readonly driver: string[]; readonly user: readonly string[] };
  readonly units: readonly Unit[];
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

async function coverageObject(scratch: string): Promise<string> {
  const [include, object] = [packagePath('native/include'), join(scratch, 'coverage.o')];
  await compile(['-O2', '-fPIC', '-fvisibility=hidden', '-I', include, '-c', COVERAGE_SOURCE, '-o', object]);
  return object;
}

async function make(recipe: Recipe, staging: Staging, scratch: string, output: string): Promise<Outcome> {
  const { all, driver, user } = recipe.flags;
  const compiler = new UnitCompiler(recipe.units, staging, scratch, ({ flags }, path, object, more) =>
    compile([...all, ...driver, ...flags, ...more, ...user, '-x', 'c', '-c', path, '-o', object]),
  );
  const { objects, warnings, notes } = await (recipe.miniport ? compiler.compileDriver() : compiler.compile());
  const glue = join(scratch, 'link.c');
  const link = [
    ...sharedFlags(recipe.library),
    ...all,
    ...objects,
    ...(recipe.coverage ? [await coverageObject(scratch)] : []),
    ...(recipe.miniport ? [...(await hostObjects(all)), '-fno-builtin', glue] : []),
    ...user,
  ];
  writeFileSync(glue, linkSource(recipe.defaults, recipe.overrides));
  const undefinedNames = await undefinedSymbols(link, scratch).catch(async (error: unknown) => {
    const shadowed = recipe.miniport && error instanceof ToolError ? duplicatesIn(error.output) : [];
    if (shadowed.length === 0) throw error;
    await compiler.compileDriver(['-include', renamingHeader(shadowed, scratch)]);
    return undefinedSymbols(link, scratch).catch(() => Promise.reject(error as Error));
  });
  const lacking = undefinedNames.filter((name) => name !== DEVICE_SYMBOL);
  const hasDevice = !undefinedNames.includes(DEVICE_SYMBOL);
  writeFileSync(glue, linkSource(recipe.defaults, recipe.overrides, lacking, hasDevice));
  if (!recipe.miniport && lacking.length > 0) throw new SetupError(`nothing defines ${lacking.join(', ')}`);
  return {
    kind: !recipe.miniport ? 'abi' : hasDevice ? 'hardware miniport' : 'software miniport',
    lacking,
    notes,
    warnings: warnings + (await compile([...link, '-o', join(output, recipe.library)])),
  };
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
  const staging = new Staging(ownIncludes, miniport ? translateDialect : undefined);
  const keywords = miniport ? readKeywords(options.inf ? [options.inf] : project.infs, options.keywords) : undefined;
  const coverage = options.coverage ?? true;
  const recipe: Recipe = {
    miniport,
    library: `${project.name.replace(/[^\w-]/g, '_')}${libraryExtension()}`,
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
    units: sources.filter(isTriedAsC).map((source) => unitOf(source, staging)),
    coverage,
    defaults: keywords?.defaults ?? new Map(),
    overrides: keywords?.overrides ?? new Map(),
  };

  // Flags can name files that the staging does not see, so a build with any is never reused.
  const unseen = recipe.flags.user.length > 0 || staging.hasComputedIncludes ? Date.now() : 0;
  const ours = ['include', 'coverage', ...(miniport ? ['host'] : [])].map((name) =>
    folderDigest(packagePath('native', name)),
  );
  const key = digestOf(recipe, [...recipe.defaults], [...recipe.overrides], staging.digest(), ours, unseen);
  try {
    if (recipe.units.length === 0)
      throw new NeedsCppError(
        `its sources (${sources.map((source) => displayPath(source.path)).join(', ')}) are C++, and without --sys only C is compiled`,
      );
    const built = await cachedFolder(`${project.name}-${key}`, (output) =>
      withScratch((scratch) => make(recipe, staging, scratch, output)),
    );
    const { kind, lacking, notes, warnings } = built.outcome;
    const cpp = leaveOutCpp(sources, lacking);
    if (lacking.includes('DriverEntry')) throw new SetupError('nothing defines DriverEntry');
    return {
      library: join(built.path, recipe.library),
      name: project.name,
      configuration: project.configuration,
      kind,
      sources: recipe.units.length,
      missing: lacking.filter((name) => !cpp.inCpp.includes(name)),
      inf: keywords?.inf,
      notes: [...project.notes, ...cpp.notes, ...notes, ...(keywords?.notes ?? [])],
      warnings,
    };
  } catch (error) {
    const defines = sources.flatMap((source) => source.defines);
    throw accountFor(error, { path, route: 'gcc', miniport, defines, notes: project.notes });
  }
}
