// Building blocks for JSON Schemas, and validation that explains itself.
// A `title` says what a value has to be, and completes the sentence "expected …".
import type { ErrorObject, SchemaObject } from 'ajv';
import { declareSchema } from './compiled-schema.js';
import { InputError } from './errors.js';
import type { JsonDocument, JsonPath } from './json-document.js';
import { respell } from './spelling.js';
import { didYouMean } from './suggest.js';

export type Schema = SchemaObject;

export const DRAFT = 'http://json-schema.org/draft-07/schema#';
export const BOOLEAN: Schema = { type: 'boolean', title: 'true or false' };
export const TEXT: Schema = { type: 'string', title: 'text' };
export const FORMAT_1: Schema = { const: 1, title: 'format 1, the only one that this release reads' };

export function integer(minimum: number, maximum: number): Schema {
  return { type: 'integer', minimum, maximum, title: `a whole number from ${minimum} to ${maximum}` };
}

export function oneOfWords(words: readonly string[]): Schema {
  return { enum: words };
}

export function object(properties: Record<string, Schema | boolean>, required: string[] = []): Schema {
  return { type: 'object', properties, ...(required.length > 0 && { required }), additionalProperties: false };
}

export function list(items: Schema, minItems = 0, maxItems?: number): Schema {
  return { type: 'array', items, minItems, ...(maxItems !== undefined && { maxItems }) };
}

/** Chooses by a condition. Unlike anyOf, this leaves one error to report and not one for each branch. */
export function when(condition: Schema, then: Schema, otherwise: Schema = {}): Schema {
  // oxlint-disable-next-line unicorn/no-thenable -- JSON Schema's keyword
  return { if: condition, then, else: otherwise };
}

export interface Mistake {
  readonly path: JsonPath;
  readonly cause: string;
  readonly atKey?: boolean;
}

function quoteAll(words: readonly unknown[]): string {
  return words.map((word) => JSON.stringify(word)).join(', ');
}

function explain(error: ErrorObject): Mistake {
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((part) => part.replaceAll('~1', '/').replaceAll('~0', '~'));
  const schema = error.parentSchema as { title?: string; properties?: object; enum?: string[] };
  const params = error.params as {
    additionalProperty: string;
    missingProperty: string;
    property: string;
    limit: number;
    type: string;
  };
  const written = JSON.stringify(error.data);
  const found = written.length > 60 ? `${written.slice(0, 57)}...` : written;
  switch (error.keyword) {
    case 'additionalProperties': {
      const [key, known] = [params.additionalProperty, Object.keys(schema.properties ?? {})];
      const hint = didYouMean(key, known) || `; the keys here are ${quoteAll(known)}`;
      return { path: [...path, key], cause: `unknown key "${key}"${hint}`, atKey: true };
    }
    case 'required': {
      const misspelt = Object.keys(error.data as object).find(
        (key) => !(key in (schema.properties ?? {})) && didYouMean(key, [params.missingProperty]),
      );
      if (misspelt)
        return {
          path: [...path, misspelt],
          cause: `unknown key "${misspelt}"; did you mean "${params.missingProperty}"?`,
          atKey: true,
        };
      return { path, cause: `missing key "${params.missingProperty}"` };
    }
    case 'dependencies':
      return { path, cause: `"${params.property}" needs "${params.missingProperty}" beside it` };
    case 'enum': {
      const hint = typeof error.data === 'string' ? didYouMean(error.data, schema.enum!) : '';
      return { path, cause: `expected ${schema.title ?? `one of ${quoteAll(schema.enum!)}`}, found ${found}${hint}` };
    }
    case 'minItems':
      return { path, cause: `expected at least ${params.limit} here` };
    case 'maxItems':
      return { path, cause: `more than the limit of ${params.limit} items` };
    case 'uniqueItems':
      return { path, cause: 'the same item stands twice in this list' };
    default: {
      const byType = params.type === 'array' ? 'a list' : params.type === 'object' ? 'an object' : undefined;
      const expected = schema.title ?? byType;
      return { path, cause: expected ? `expected ${expected}, found ${found}` : `${found} ${error.message}` };
    }
  }
}

/** A value in its schema's own spelling, and its first mistake. */
export interface Checked {
  readonly value: unknown;
  readonly mistake?: Mistake;
}

type FindMistake = (value: unknown) => Mistake | undefined;

export interface Validator {
  /** @param further Looks for what a schema cannot say, in a value that fits it. */
  read(written: unknown, further?: FindMistake): Checked;
}

/** Takes the schema's own spelling only, as suits what programs write. */
export function exactValidator(schema: Schema): FindMistake {
  const compiled = declareSchema(schema);
  return (value) => {
    const validate = compiled();
    return validate(value) ? undefined : explain(validate.errors![0]!);
  };
}

/** Also accepts the other spellings that people use. */
export function validator(schema: Schema): Validator {
  const findMistake = exactValidator(schema);
  const read: Validator['read'] = (written, further) => {
    const asWritten = findMistake(written) ?? further?.(written);
    // Most input is in the schema's spelling, and is spared the walk.
    if (!asWritten) return { value: written };
    const { value, duplicate } = respell(schema, written);
    if (!duplicate) return { value, mistake: findMistake(value) ?? further?.(value) };
    const cause = `duplicate key "${duplicate.at(-1)}"; letter case does not tell keys apart`;
    return { value, mistake: { path: duplicate, cause, atKey: true } };
  };
  return { read };
}

/** Throws an {@link InputError} unless the whole document is valid. Its value is then in the schema's spelling. */
export function requireValid(document: JsonDocument, validate: Validator): void {
  const { value, mistake } = validate.read(document.value);
  if (mistake) throw new InputError([document.diagnostic(mistake.path, mistake.cause, mistake.atKey)]);
  document.value = value;
}
