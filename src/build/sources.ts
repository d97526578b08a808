// The files of a build: the project's, and what the user adds to them.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { SetupError } from '../files/errors.js';
import type { BuildOptions } from './build.js';
import { macroName } from './msbuild/settings.js';
import { SOURCE_FILES, type Project, type Source } from './project.js';
import { filesMatching } from './windows-path.js';

/** Each file, and those in each folder that match the wildcard, as absolute paths. */
export function filesAt(paths: readonly string[], wildcard: string): string[] {
  const files = paths.flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new SetupError(`cannot read ${path}: no such file or folder`);
    return stats.isDirectory() ? filesMatching(path, wildcard) : resolve(path);
  });
  return [...new Set(files)];
}

/** The user's defines replace the project's, and their include folders come first. */
export function withOptions(source: Source, { defines = [], includes = [] }: BuildOptions): Source {
  const redefined = defines.map(macroName);
  return {
    ...source,
    defines: [...source.defines.filter((define) => !redefined.includes(macroName(define))), ...defines],
    includes: [...includes.map((folder) => resolve(folder)), ...source.includes],
  };
}

export function sourcesOf(project: Project, options: BuildOptions): Source[] {
  const added = filesAt(options.sources ?? [], SOURCE_FILES)
    .filter((path) => !project.sources.some((source) => source.path === path))
    .map((path): Source => ({
      ...project.sources[0]!,
      forcedIncludes: [],
      path,
      language: /\.(cpp|cc|cxx)$/i.test(path) ? 'c++' : 'c',
    }));
  return [...project.sources, ...added].map((source) => withOptions(source, options));
}
