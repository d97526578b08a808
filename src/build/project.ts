import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { readVcxproj } from './msbuild/vcxproj.js';
import { filesMatching } from './windows-path.js';

/** How sources are compiled. Paths are absolute. */
export interface Settings {
  /** `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  readonly includes: readonly string[];
  readonly forcedIncludes: readonly string[];
  /** Names of WPP trace functions. */
  readonly traceFunctions: readonly string[];
  /** Headers with a WPP configuration block, beyond those that the source includes. */
  readonly traceHeaders: readonly string[];
  /** MSBuild's word for it in lower case, such as `maxspeed`. */
  readonly optimization?: string;
  /** Of C++, such as `17`. */
  readonly standard?: string;
}

export interface Source extends Settings {
  readonly path: string;
  /** If the project sets it. Otherwise the file's extension tells. */
  readonly language?: Language;
}

export type Language = 'c' | 'c++';

export const SOURCE_FILES = '**/*.{c,cpp,cc,cxx}';

export function languageOf({ path, language }: Source): Language {
  return language ?? (/\.c$/i.test(path) ? 'c' : 'c++');
}

export interface Project {
  readonly name: string;
  /** Such as `Debug|x64`; absent for a plain folder. */
  readonly configuration?: string;
  readonly debug: boolean;
  readonly sources: readonly Source[];
  readonly infs: readonly string[];
  /** What was passed over, for the user to know. */
  readonly notes: readonly string[];
}

/** Without a project, every folder that holds a header is an include folder. */
export function folderSettings(folder: string): Settings {
  const includes = [...new Set([folder, ...filesMatching(folder, '**/*.{h,hpp}').map((path) => resolve(path, '..'))])];
  return { defines: [], includes, forcedIncludes: [], traceFunctions: [], traceHeaders: [] };
}

function readFolder(folder: string, configuration: string | undefined): Project {
  const own = filesMatching(folder, '*.vcxproj');
  const projects = own.length > 0 ? own : filesMatching(folder, '**/*.vcxproj');
  if (projects.length === 1) return readVcxproj(projects[0]!, configuration);
  if (projects.length > 1) {
    throw new SetupError(
      `${displayPath(folder)} has several projects; name one of them:\n${projects.map((path) => `  ${displayPath(path)}`).join('\n')}`,
    );
  }
  const settings = folderSettings(folder);
  return {
    name: basename(folder),
    debug: !/release/i.test(configuration ?? ''),
    sources: filesMatching(folder, SOURCE_FILES).map((path) => ({ ...settings, path })),
    infs: filesMatching(folder, '**/*.{inf,inx}'),
    notes: filesMatching(folder, '**/*.asm').map(
      (path) => `${displayPath(path)} is left out: assembly is not compiled`,
    ),
  };
}

/** @param path A vcxproj, a folder that holds just one, or a folder of sources. */
export function readProject(path: string, configuration?: string): Project {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new SetupError(`cannot build ${path}: no such file or folder`);
  if (!stats.isDirectory() && !/\.vcxproj$/i.test(path))
    throw new SetupError(`cannot build ${path}: name a .vcxproj file or a folder`);
  const project = stats.isDirectory()
    ? readFolder(resolve(path), configuration)
    : readVcxproj(resolve(path), configuration);
  if (project.sources.length === 0)
    throw new SetupError([`cannot build ${path}: it has no C source, nor any in C++`, ...project.notes].join('\n'));
  return project;
}
