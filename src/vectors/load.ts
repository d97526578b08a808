import { InputError, type Diagnostic } from '../files/errors.js';
import { JsonDocument, type JsonPath } from '../files/json-document.js';
import { displayPath } from '../files/paths.js';
import { requireValid, validator, type Mistake } from '../files/schema.js';
import { readText } from '../files/text.js';
import { NDIS_VERSIONS } from '../ndis/versions.js';
import { checkVector } from './check.js';
import type { Vector, VectorJson } from './format.js';
import { ENVELOPE_SCHEMA, TABLE_SCHEMA, VECTOR_SCHEMA } from './schema.js';
import { fillRow, type Row } from './table.js';

const envelopeMistake = validator(ENVELOPE_SCHEMA);
const tableMistake = validator(TABLE_SCHEMA);
const vectorMistake = validator(VECTOR_SCHEMA);

const MAX_DIAGNOSTICS = 50;

function* rowsOf(entry: Record<string, unknown>): Generator<Row> {
  const mistake = 'cases' in entry ? tableMistake(entry) : undefined;
  if (mistake ?? !('cases' in entry)) yield { vector: entry, origin: (path) => path, mistake };
  else for (const name of Object.keys(entry.cases as object)) yield fillRow(entry, name);
}

/** The first mistake in a row, with the path at which it was written. */
function mistakeIn(row: Row, known: ReadonlyMap<string, Vector>): Mistake | undefined {
  if (row.mistake) return row.mistake;
  const json = row.vector as VectorJson;
  const mistake = vectorMistake(json) ?? checkVector(json);
  if (mistake) {
    const path = row.origin(mistake.path);
    // Steps that all rows share may be wrong in one of them only.
    const which = row.name === undefined || path[0] === 'cases' ? '' : ` (in row "${row.name}")`;
    return { ...mistake, path, cause: mistake.cause + which };
  }
  const first = known.get(json.id);
  if (!first) return undefined;
  const cause = `duplicate id "${json.id}"; the first is at ${first.file}:${first.line}`;
  return row.name === undefined ? { path: ['id'], cause } : { path: ['cases', row.name], cause, atKey: true };
}

/** Adds a file's vectors to those that are known, by id. */
function addVectors(text: string, file: string, known: Map<string, Vector>): void {
  const document = new JsonDocument(file, text);
  requireValid(document, envelopeMistake);
  const diagnostics: Diagnostic[] = [];
  for (const [index, entry] of (document.value as { vectors: Record<string, unknown>[] }).vectors.entries()) {
    for (const row of rowsOf(entry)) {
      const inFile = (path: JsonPath): JsonPath => ['vectors', index, ...path];
      const mistake = mistakeIn(row, known);
      if (mistake) {
        diagnostics.push(document.diagnostic(inFile(mistake.path), mistake.cause, mistake.atKey));
        break;
      }
      const json = row.vector as VectorJson;
      const versions = NDIS_VERSIONS.filter(
        (version) => (json.ndis?.includes(version) ?? true) && (json.interface === 'vmq' || version === '6.30'),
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

/** Reads vector files. Throws an {@link InputError} with the mistakes of all of them. */
export function loadVectorFiles(paths: readonly string[]): Vector[] {
  const vectors = new Map<string, Vector>();
  const diagnostics: Diagnostic[] = [];
  for (const path of paths) {
    try {
      addVectors(readText(path), displayPath(path), vectors);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.push(...error.diagnostics);
    }
  }
  if (diagnostics.length > 0) throw new InputError(diagnostics);
  return [...vectors.values()];
}
