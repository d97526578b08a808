// Loading ajv and compiling the vector schema would be a third of a short run, so the build does it ahead.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Ajv, SchemaObject, ValidateFunction } from 'ajv';
import { packagePath } from './package.js';

const require = createRequire(import.meta.url);
const declared: SchemaObject[] = [];

function newAjv(source: boolean): Ajv {
  return new (require('ajv') as typeof import('ajv')).Ajv({
    verbose: true,
    strict: false,
    // The schemas are ours, and a test checks them.
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    code: { optimize: false, source },
  });
}

/** Named by content, so that the code for another version of a schema is never used. */
function fileFor(schema: SchemaObject): string {
  const digest = createHash('sha256').update(JSON.stringify(schema)).digest('hex');
  return packagePath('dist/bundle', `schema-${digest.slice(0, 16)}.cjs`);
}

/** Gives a schema's validating function on first use: the one that the build made, or else a new one. */
export function declareSchema(schema: SchemaObject): () => ValidateFunction {
  let validate: ValidateFunction | undefined;
  const load = (file: string): ValidateFunction =>
    existsSync(file) ? (require(file) as ValidateFunction) : newAjv(false).compile(schema);
  declared.push(schema);
  return () => (validate ??= load(fileFor(schema)));
}

/** For the build: the code for every schema that has been declared, by file. */
export function compileDeclaredSchemas(): [file: string, code: string][] {
  const standalone = require('ajv/dist/standalone/index.js') as (ajv: Ajv, validate: ValidateFunction) => string;
  return declared.map((schema) => {
    const ajv = newAjv(true);
    return [fileFor(schema), standalone(ajv, ajv.compile(schema))];
  });
}
