import { InputError, type Diagnostic } from '../files/errors.js';
import { JsonDocument, type JsonPath } from '../files/json-document.js';
import { displayPath } from '../files/paths.js';
import { requireValid, validator } from '../files/schema.js';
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

/** Reads the text of a vector file. Throws an {@link InputError} with the first mistake in each vector. */
export function parseVectors(text: string, file: string): Vector[] {
  const document = new JsonDocument(file, text);
  requireValid(document, envelopeMistake);
  const vectors: Vector[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const [index, entry] of (document.value as { vectors: Record<string, unknown>[] }).vectors.entries()) {
    for (const row of rowsOf(entry)) {
      const inFile = (path: JsonPath): JsonPath => ['vectors', index, ...path];
      const json = row.vector as VectorJson;
      const mistake = row.mistake ?? vectorMistake(json) ?? checkVector(json);
      if (mistake) {
        diagnostics.push(
          document.diagnostic(
            inFile(row.mistake ? mistake.path : row.origin(mistake.path)),
            mistake.cause,
            mistake.atKey,
          ),
        );
        break;
      }
      const versions = NDIS_VERSIONS.filter(
        (version) => (json.ndis?.includes(version) ?? true) && (json.interface === 'vmq' || version === '6.30'),
      );
      vectors.push({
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
  return vectors;
}

function duplicates(vectors: readonly Vector[]): Diagnostic[] {
  const first = new Map<string, Vector>();
  return vectors.flatMap((vector) => {
    const earlier = first.get(vector.id);
    if (!earlier) first.set(vector.id, vector);
    const cause = `duplicate id "${vector.id}"; the first is at ${earlier?.file}:${earlier?.line}`;
    return earlier ? [{ file: vector.file, line: vector.line, column: 1, cause }] : [];
  });
}

/** Reads vector files. Throws an {@link InputError} with the mistakes of all of them. */
export function loadVectorFiles(paths: readonly string[]): Vector[] {
  const diagnostics: Diagnostic[] = [];
  const vectors = paths.flatMap((path) => {
    try {
      return parseVectors(readText(path), displayPath(path));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      diagnostics.push(...error.diagnostics);
      return [];
    }
  });
  const all = [...diagnostics, ...duplicates(vectors).slice(0, MAX_DIAGNOSTICS)];
  if (all.length > 0) throw new InputError(all);
  return vectors;
}
