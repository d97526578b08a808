import { existsSync, readdirSync, readFileSync, statSync, type Dirent } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { reasonOf, SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { didYouMean } from '../files/suggest.js';
import { type InterfaceName, type NdisVersion } from '../ndis/versions.js';
import { isRobustness, playedIn, type Vector } from './format.js';
import { loadVectorFiles } from './load.js';

export interface Suite {
  readonly name: string;
  readonly title: string;
  /** Both versions, if it is left out. */
  readonly ndis?: NdisVersion;
  /** A suite has either the vectors that send what NDIS would stop, or the others. */
  readonly robustness?: boolean;
  /** Folders and files below `vectors/`. */
  readonly include: readonly string[];
}

export function listSuites(): Suite[] {
  return readdirSync(packagePath('suites'))
    .sort()
    .map((file) => ({
      ...(JSON.parse(readFileSync(packagePath('suites', file), 'utf8')) as Omit<Suite, 'name'>),
      name: basename(file, '.json'),
    }));
}

/** What a folder holds; undefined for a file. */
function entriesOf(path: string): Dirent[] | undefined {
  try {
    return statSync(path).isDirectory() ? readdirSync(path, { withFileTypes: true }) : undefined;
  } catch (error) {
    throw new SetupError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

function filesAt(path: string): string[] {
  const entries = entriesOf(path);
  if (!entries) return [resolve(path)];
  return entries
    .filter(
      (entry) =>
        !entry.name.startsWith('.') &&
        (entry.isDirectory() ? entry.name !== 'node_modules' : /\.jsonc?$/i.test(entry.name)),
    )
    .map((entry) => entry.name)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

function resolveSource(source: string, suites: readonly Suite[]): { files: string[]; suite?: Suite } {
  const suite = suites.find(({ name }) => name === source);
  if (suite) return { files: suite.include.flatMap((path) => filesAt(packagePath('vectors', path))), suite };
  if (!existsSync(source)) {
    const names = suites.map(({ name }) => name);
    throw new SetupError(
      `${source} is no file, folder or suite${didYouMean(source, names) || `; the suites are ${names.join(', ')}`}`,
    );
  }
  const files = filesAt(source);
  if (files.length === 0) throw new SetupError(`${source} holds no .json file`);
  return { files };
}

/** A file that is named directly, and not through a suite, gives all that it has. */
function takes(suite: Suite | undefined, vector: Vector, version: NdisVersion): boolean {
  return !suite || ((suite.ndis ?? version) === version && isRobustness(vector) === (suite.robustness ?? false));
}

/** Narrows a selection. Within a key any item will do; every key that is given has to fit. */
export interface Criteria {
  /** An id, the id of a table, or a pattern in which `*` stands for any text. */
  readonly ids?: readonly string[];
  readonly rules?: readonly string[];
  readonly interfaces?: readonly InterfaceName[];
  readonly ndis?: NdisVersion;
  /** Leaves out the vectors that play more than {@link SHORT} requests and frames, and those that play every sequence. */
  readonly short?: boolean;
}

const SHORT = 500;

function idPattern(id: string): RegExp {
  return new RegExp(`^${id.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replace(/\*+/g, '.*')}(/|$)`, 'su');
}

/** Tells the ids that are asked for. Throws if one that is asked for fits none of those known. */
function chooseIds(asked: readonly string[], known: readonly string[]): (id: string) => boolean {
  const patterns = asked.map(idPattern);
  const unmatched = asked.find((_, i) => !known.some((id) => patterns[i]!.test(id)));
  if (unmatched) throw new SetupError(`no vector has the id ${unmatched}${didYouMean(unmatched, known)}`);
  return (id) => asked.length === 0 || patterns.some((pattern) => pattern.test(id));
}

function fits(vector: Vector, { rules = [], interfaces = [], short }: Criteria): boolean {
  return (
    (!short || (!vector.steps[0]!.everySequence && playedIn(vector.steps) <= SHORT)) &&
    (rules.length === 0 || vector.rules.some((rule) => rules.includes(rule))) &&
    (interfaces.length === 0 || interfaces.includes(vector.interface))
  );
}

export function shippedFiles(): string[] {
  return filesAt(packagePath('vectors'));
}

/** For each file, the suites through which it is named; undefined stands for its own name or its folder's. */
function suitesByFile(sources: readonly string[], suites: readonly Suite[]): Map<string, (Suite | undefined)[]> {
  const byFile = new Map<string, (Suite | undefined)[]>();
  for (const { files, suite } of sources.map((source) => resolveSource(source, suites)))
    for (const path of files) byFile.set(path, [...(byFile.get(path) ?? []), suite]);
  return byFile;
}

/**
 * Loads vectors, each once and in a stable order.
 * @param sources Names of suites, files and folders; with none, every vector that ships.
 */
export function selectVectors(sources: readonly string[] = [], criteria: Criteria = {}): Vector[] {
  const all = listSuites();
  const wanted = suitesByFile(sources.length > 0 ? sources : [packagePath('vectors')], all);
  // With no selection, every suite is meant.
  const meant =
    sources.length > 0
      ? wanted
      : suitesByFile(
          all.map(({ name }) => name),
          all,
        );
  return loadVectorFiles([...wanted.keys()], (ids) => chooseIds(criteria.ids ?? [], ids))
    .map((vector): Vector => {
      const path = resolve(vector.file);
      const ndis = vector.ndis.filter(
        (version) =>
          wanted.get(path)!.some((suite) => takes(suite, vector, version)) && version === (criteria.ndis ?? version),
      );
      const suites = (meant.get(path) ?? []).filter((suite) => ndis.some((version) => takes(suite, vector, version)));
      return { ...vector, ndis, suites: suites.flatMap((suite) => suite?.name ?? []) };
    })
    .filter((vector) => vector.ndis.length > 0 && fits(vector, criteria));
}
