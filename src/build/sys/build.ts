// From a miniport's source to a Windows driver image, with clang and lld-link.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../files/errors.js';
import { packagePath } from '../../files/package.js';
import { displayPath } from '../../files/paths.js';
import { readText } from '../../files/text.js';
import type { Build, BuildOptions } from '../build.js';
import { cachedFolder, digestOf, folderDigest, withScratch } from '../cache.js';
import { runTool } from '../compiler.js';
import { accountFor } from '../failure/account.js';
import { SYS_INCLUDE } from '../headers.js';
import { HOST_INCLUDES } from '../host/link.js';
import { readKeywords } from '../keywords.js';
import { readProject } from '../project.js';
import { sourcesOf } from '../sources.js';
import { Staging } from '../staging.js';
import { UnitCompiler, unitOf, type Compiler, type Unit } from '../units.js';
import { annotationFlags, mayNeedExpansion, translateExpanded, withoutPlacements } from './dialect.js';
import { DRIVER_FLAGS, flagsFor, STARTUP_FLAGS, TARGET_FLAGS } from './flags.js';
import { linkImage } from './link.js';
import { modelPaths, separateModel } from './model.js';
import { findTools, type Tools } from './tools.js';

export interface SysOptions extends Pick<BuildOptions, 'configuration' | 'sources' | 'defines' | 'includes' | 'inf'> {
  /** For the compiler, after ours. */
  readonly flags?: readonly string[];
  /** Of the image and its PDB, without an extension; the project's by default. The image names its PDB. */
  readonly name?: string;
}

export interface SysBuild extends Omit<Build, 'library' | 'kind'> {
  /** Both are in the cache, side by side. */
  readonly image: string;
  readonly pdb: string;
  /** The folder or the files of a device model that was left out of the image; empty if there is none. */
  readonly device: readonly string[];
}

interface Recipe {
  readonly tools: Tools;
  readonly units: readonly Unit[];
  readonly user: readonly string[];
}

type Outcome = Pick<Build, 'missing' | 'notes' | 'warnings'>;

function clangFor({ tools, user }: Recipe, staging: Staging): Compiler {
  return async ({ copy, language, flags }, path, object, more) => {
    const clang = (...parameters: string[]): Promise<string> =>
      runTool('clang', [
        ...tools.clang.command,
        ...TARGET_FLAGS,
        ...DRIVER_FLAGS,
        ...flags,
        ...more,
        ...user,
        ...parameters,
      ]);
    try {
      return await clang('-x', language, '-c', path, '-o', object);
    } catch (error) {
      if (!mayNeedExpansion([...staging.copiesFor(copy).values()], (error as Error).message)) throw error;
      const expanded = `${path}.i`;
      await clang('-x', language, '-E', path, '-o', expanded);
      writeFileSync(expanded, translateExpanded(readFileSync(expanded, 'latin1')), 'latin1');
      return clang(
        '-Qunused-arguments',
        '-x',
        language === 'c' ? 'cpp-output' : 'c++-cpp-output',
        '-c',
        expanded,
        '-o',
        object,
      );
    }
  };
}

async function make(recipe: Recipe, staging: Staging, scratch: string, image: string): Promise<Outcome> {
  const { clang, linker } = recipe.tools;
  const compiled = await new UnitCompiler(recipe.units, staging, scratch, clangFor(recipe, staging)).compileDriver();
  const [source, startup] = [packagePath('native/sys/startup.c'), join(scratch, 'startup.o')];
  await runTool('clang', [...clang.command, ...TARGET_FLAGS, ...STARTUP_FLAGS, '-c', source, '-o', startup]);
  const { missing, warnings } = await linkImage(linker, [...compiled.objects, startup], scratch, image);
  return { missing, notes: compiled.notes, warnings: compiled.warnings + warnings };
}

/**
 * Compiles a miniport's source, unedited, into an x64 driver image. Nothing is written beside the source, and an image
 * whose inputs have not changed is taken from the cache.
 * @param path A vcxproj, or a folder.
 */
export async function buildSys(path: string, options: SysOptions = {}): Promise<SysBuild> {
  const project = readProject(path, options.configuration);
  const { driver, model } = separateModel(sourcesOf(project, options));
  if (!driver.some((source) => /\bDriverEntry\b/.test(readText(source.path))))
    throw new SetupError(
      `cannot build ${path} with --sys: it has no DriverEntry. Driver ABI code and device models are built without --sys`,
    );
  const keywords = readKeywords(options.inf ? [options.inf] : project.infs);
  const staging = new Staging(HOST_INCLUDES, withoutPlacements, [SYS_INCLUDE]);
  const units = driver.map((source): Unit => {
    const unit = unitOf(source, staging);
    const annotations = annotationFlags([...staging.copiesFor(unit.copy).values()]);
    return { ...unit, flags: [...flagsFor(source, project.debug), ...annotations, ...unit.flags] };
  });
  const recipe: Recipe = { tools: findTools(), units, user: options.flags ?? [] };
  const name = (options.name ?? project.name).replace(/[\\/"]/g, '_');

  // A flag with a path can name a file that the staging does not see, so a build with one is never reused.
  const unseen =
    staging.hasComputedIncludes || !recipe.user.every((flag) => /^-[DUOW][^/\\,]*$/.test(flag)) ? Date.now() : 0;
  const ours = ['host', 'sys'].map((folder) => folderDigest(packagePath('native', folder)));
  // The PDB holds the working folder, since the sources' paths are relative to it.
  const key = digestOf(name, recipe, TARGET_FLAGS, DRIVER_FLAGS, staging.digest(), ours, process.cwd(), unseen);
  const built = await cachedFolder(`${name}-sys-${key}`, (output) =>
    withScratch((scratch) => make(recipe, staging, scratch, join(output, `${name}.sys`))),
  ).catch((error: unknown) => {
    const defines = driver.flatMap((source) => source.defines);
    throw accountFor(error, { path, route: 'sys', miniport: true, defines, notes: project.notes });
  });

  const leftOut = model.filter((source) => !driver.includes(source)).map((source) => displayPath(source.path));
  return {
    ...built.outcome,
    image: join(built.path, `${name}.sys`),
    pdb: join(built.path, `${name}.pdb`),
    inf: keywords.inf,
    device: modelPaths(model),
    name: project.name,
    configuration: project.configuration,
    sources: units.length,
    notes: [
      ...project.notes,
      ...(leftOut.length > 0 ? [`the device model is left out of the image: ${leftOut.join(', ')}`] : []),
      ...built.outcome.notes,
      ...keywords.notes,
    ],
  };
}
