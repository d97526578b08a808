import { InputError, type Diagnostic } from '../files/errors.js';
import { JsonDocument, type JsonPath } from '../files/json-document.js';
import { displayPath } from '../files/paths.js';
import { requireValid, validator, type Checked } from '../files/schema.js';
import { keyIn } from '../files/spelling.js';
import { readText } from '../files/text.js';
import { isMode, NDIS_VERSIONS } from '../ndis/versions.js';
import { checkVector } from './check.js';
import type { Vector, VectorJson } from './format.js';
import { excessIn, expansionOf, MAX_EXPANSION, MAX_VECTORS, paddingOf } from './growth.js';
import { PreparedVectors } from './prepared.js';
import { ENVELOPE_SCHEMA, TABLE_SCHEMA, VECTOR_SCHEMA } from './schema.js';
import { fillRow, type Row } from './table.js';

const validateEnvelope = validator(ENVELOPE_SCHEMA);
const validateTable = validator(TABLE_SCHEMA);
const validateVector = validator(VECTOR_SCHEMA);

const MAX_DIAGNOSTICS = 50;
const MIB = 2 ** 20;

type Entry = Record<string, unknown>;

/** Checks an entry's table, if it has one, and leaves the rows to be filled in later. */
function checkTable(entry: Entry): Checked {
  return keyIn(entry, 'cases') === undefined ? { value: entry } : validateTable.read(entry);
}

function* rowsOf({ value, mistake }: Checked): Generator<Row> {
  const entry = value as Entry;
  if (mistake ?? !('cases' in entry)) yield { vector: entry, origin: (path) => path, mistake };
  else for (const name of Object.keys(entry.cases as object)) yield fillRow(entry, name);
}

/** Refuses a file that stands for too much, before any row is filled in. */
function requireModest(document: JsonDocument, entries: readonly Checked[]): void {
  let [vectors, expansion] = [0, 0];
  for (const [index, { value, mistake }] of entries.entries()) {
    const cases = mistake ? undefined : ((value as Entry).cases as object | undefined);
    vectors += cases ? Object.keys(cases).length : 1;
    expansion += cases ? expansionOf(value as Entry) : 0;
    if (vectors <= MAX_VECTORS && expansion <= MAX_EXPANSION) continue;
    const cause =
      vectors > MAX_VECTORS
        ? `the file has more than the limit of ${MAX_VECTORS} vectors`
        : `written out, the file's tables pass the limit of ${MAX_EXPANSION / MIB} MiB`;
    throw new InputError([document.diagnostic(['vectors', index, 'cases'], cause, true)]);
  }
}

/**
 * A row in the schema's spelling, and its first mistake with the path at which that was written.
 * @param padded How many bytes the file's frames have asked for so far.
 */
function checkRow(row: Row, known: ReadonlyMap<string, Vector>, padded: number): Checked {
  if (row.mistake) return { value: row.vector, mistake: row.mistake };
  const { value, mistake } = validateVector.read(
    row.vector,
    (vector) => excessIn(vector as VectorJson, padded) ?? checkVector(vector as VectorJson),
  );
  if (mistake) {
    const path = row.origin(mistake.path);
    // Steps that all rows share may be wrong in one of them only.
    const which = row.name === undefined || path[0] === 'cases' ? '' : ` (in row "${row.name}")`;
    return { value, mistake: { ...mistake, path, cause: mistake.cause + which } };
  }
  const { id } = value as VectorJson;
  const first = known.get(id);
  if (!first) return { value };
  const cause = `duplicate id "${id}"; the first is at ${first.file}:${first.line}`;
  const place = row.name === undefined ? { path: ['id'] } : { path: ['cases', row.name], atKey: true };
  return { value, mistake: { ...place, cause } };
}

/** Adds a file's vectors to those that are known, by id. */
function addVectors(text: string, file: string, known: Map<string, Vector>): void {
  const document = new JsonDocument(file, text);
  requireValid(document, validateEnvelope);
  const entries = (document.value as { vectors: Entry[] }).vectors.map(checkTable);
  requireModest(document, entries);
  const diagnostics: Diagnostic[] = [];
  let padded = 0;
  for (const [index, entry] of entries.entries()) {
    for (const row of rowsOf(entry)) {
      const inFile = (path: JsonPath): JsonPath => ['vectors', index, ...path];
      const { value, mistake } = checkRow(row, known, padded);
      if (mistake) {
        diagnostics.push(document.diagnostic(inFile(mistake.path), mistake.cause, mistake.atKey));
        break;
      }
      const json = value as VectorJson;
      padded += paddingOf(json);
      const versions = NDIS_VERSIONS.filter(
        (version) => (json.ndis?.includes(version) ?? true) && isMode({ ndis: version, interface: json.interface }),
      );
      known.set(json.id, {
        id: json.id,
        title: json.title ?? '',
        ndis: versions,
        interface: json.interface,
        rules: json.rules ?? [],
        steps: json.steps,
        file,
        line: document.lineOf(inFile(['id'])),
        stepLines: json.steps.map((_, step) => document.lineOf(inFile(row.origin(['steps', step])))),
      });
    }
    if (diagnostics.length >= MAX_DIAGNOSTICS) break;
  }
  if (diagnostics.length > 0) throw new InputError(diagnostics);
}

/** Reads the text of a vector file. Throws an {@link InputError} with the first mistake in each vector. */
export function parseVectors(text: string, file: string): Vector[] {
  const vectors = new Map<string, Vector>();
  addVectors(text, file, vectors);
  return [...vectors.values()];
}

interface VectorFile {
  readonly text: string;
  readonly file: string;
}

/** Throws an {@link InputError} with the mistakes of all the files. */
function parseAll(files: readonly VectorFile[]): Vector[] {
  const vectors = new Map<string, Vector>();
  const diagnostics: Diagnostic[] = [];
  for (const { text, file } of files) {
    try {
      addVectors(text, file, vectors);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.push(...error.diagnostics);
    }
  }
  if (diagnostics.length > 0) throw new InputError(diagnostics);
  return [...vectors.values()];
}

/** Undefined for a file with a mistake. */
function parseIfSound({ text, file }: VectorFile): Vector[] | undefined {
  try {
    return parseVectors(text, file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function readAll(paths: readonly string[]): VectorFile[] {
  return paths.map((path) => ({ text: readText(path), file: displayPath(path) }));
}

/** For the build. A file with a mistake is left out, to be reported when it is used. */
export function prepareVectorFiles(paths: readonly string[], prepared = new PreparedVectors()): void {
  prepared.save(
    readAll(paths).flatMap(({ text }) => {
      const vectors = parseIfSound({ text, file: '' });
      return vectors ? { text, vectors } : [];
    }),
  );
}

/**
 * Reads vector files. Throws an {@link InputError} with the mistakes of all of them.
 * @param choose Given every id in the files, it tells which vectors are wanted.
 */
export function loadVectorFiles(
  paths: readonly string[],
  choose: (ids: readonly string[]) => (id: string) => boolean = () => () => true,
  prepared = new PreparedVectors(),
): Vector[] {
  const files = readAll(paths);
  const contents = files.map((each) => {
    const found = prepared.find(each.text, each.file);
    if (found) return { ids: found.ids, vectors: () => found.vectors() ?? parseAll([each]) };
    const vectors = parseIfSound(each);
    return vectors && { ids: vectors.map(({ id }) => id), vectors: () => vectors };
  });
  const sound = contents.filter((content) => content !== undefined);
  const ids = sound.flatMap((content) => content.ids);
  // Only a reading of all files together reports each mistake in its order, and where an id stood first.
  if (sound.length < files.length || new Set(ids).size < ids.length) return parseAll(files);
  const isWanted = choose(ids);
  return sound.flatMap((content) =>
    content.ids.some(isWanted) ? content.vectors().filter(({ id }) => isWanted(id)) : [],
  );
}
