// Rewrites a value, as people write it, in the one spelling that its schema names. The schema alone drives this.
import type { SchemaObject } from 'ajv';
import type { JsonPath } from './json-document.js';

/** Turns another way to write a text into the schema's own; undefined if it is none. */
type Reader = (written: string) => string | undefined;

// A symbol, so that it stays out of the published schemas.
const READER = Symbol('reader');

type Part = SchemaObject & { [READER]?: Reader };
type Members = Record<string, unknown>;

/** No leading zero: "0800" is more likely hex than eight hundred. */
const NUMBER = /^(-?(0|[1-9]\d{0,15})|0x[\da-f]{1,13})$/i;

/** Lets a text be written in more ways than the schema lists. */
export function alsoWritten(schema: SchemaObject, reader: Reader): SchemaObject {
  const part: Part = { ...schema, [READER]: reader };
  return part;
}

/** Reads each of the words, and the other name that it may have, in any letter case. */
export function anyCase<T extends string>(
  words: readonly T[],
  otherName: (word: T) => string = (word) => word,
): Reader {
  const known = new Map<string, string>();
  for (const word of words) known.set(otherName(word).toLowerCase(), word).set(word.toLowerCase(), word);
  return (written) => known.get(written.toLowerCase());
}

/** The key of an object that is this one, exactly or but for letter case. */
export function keyIn(value: object, key: string): string | undefined {
  return Object.hasOwn(value, key) ? key : Object.keys(value).find((own) => own.toLowerCase() === key.toLowerCase());
}

function isMembers(value: unknown): value is Members {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function hasType({ type }: Part, name: string): boolean {
  return type === name || (Array.isArray(type) && type.includes(name));
}

/** Decides an `if`, which may ask for types, required keys and constants. */
function holds(condition: Part, value: unknown): boolean {
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  if (condition.type && !hasType(condition, type) && !(Number.isInteger(value) && hasType(condition, 'integer')))
    return false;
  if ('const' in condition) return value === condition.const;
  if (condition.enum) return (condition.enum as unknown[]).includes(value);
  if (!isMembers(value)) return true;
  return (
    ((condition.required ?? []) as string[]).every((key) => Object.hasOwn(value, key)) &&
    Object.entries((condition.properties ?? {}) as Record<string, Part>).every(
      ([key, part]) => !Object.hasOwn(value, key) || holds(part, value[key]),
    )
  );
}

function respellScalar(part: Part, value: unknown): unknown {
  const words = ('const' in part ? [part.const] : (part.enum ?? [])) as unknown[];
  if ((typeof value !== 'string' && typeof value !== 'number') || words.includes(value)) return value;
  const text = String(value).toLowerCase();
  const isVersion = /^\d+\.\d+$/.test(text);
  const word =
    (typeof value === 'string' ? part[READER]?.(value) : undefined) ??
    words.find((known) => String(known).toLowerCase() === text || (isVersion && Number(known) === Number(text)));
  if (word !== undefined) return word;
  if (hasType(part, 'boolean') && (text === 'true' || text === 'false')) return text === 'true';
  return (hasType(part, 'integer') || hasType(part, 'number')) && NUMBER.test(text) ? Number(text) : value;
}

export interface Respelt {
  readonly value: unknown;
  /** The first key that is an earlier one in another letter case. */
  readonly duplicate?: JsonPath;
}

/** What fits no spelling is left as it is, for validation to explain. So are keys that the user names. */
export function respell(root: SchemaObject, written: unknown): Respelt {
  let duplicate: JsonPath | undefined;

  const members = (part: Part, value: Members, path: JsonPath): Members => {
    const properties = (part.properties ?? {}) as Record<string, Part>;
    const readKey = (part.propertyNames as Part | undefined)?.[READER];
    const entries = new Map<string, unknown>();
    for (const [own, item] of Object.entries(value)) {
      const known = keyIn(properties, own);
      const key = known ?? readKey?.(own) ?? own;
      if (entries.has(key)) duplicate ??= [...path, own];
      entries.set(key, walk(known ? properties[known] : part.additionalProperties, item, [...path, own]));
    }
    let result: unknown = Object.fromEntries(entries);
    for (const [key, dependent] of Object.entries((part.dependencies ?? {}) as Members))
      if (entries.has(key)) result = walk(dependent, result, path);
    return result as Members;
  };

  const walk = (schema: unknown, given: unknown, path: JsonPath): unknown => {
    if (!isMembers(schema)) return given;
    const part: Part = schema;
    let value = given;
    if (part.$ref) value = walk((root.definitions as Members)[(part.$ref as string).split('/').at(-1)!], value, path);
    if (Array.isArray(value)) value = value.map((item, index) => walk(part.items, item, [...path, index]));
    else if (!isMembers(value)) value = respellScalar(part, value);
    else if (part.properties ?? part.additionalProperties ?? part.dependencies) value = members(part, value, path);
    for (const each of (part.allOf ?? []) as Part[]) value = walk(each, value, path);
    if (!part.if) return value;
    // The condition is about the schema's spelling, which only the branch can give.
    const asThen = walk(part.then, value, path);
    return holds(part.if as Part, asThen) ? asThen : walk(part.else, value, path);
  };

  return { value: walk(root, written, []), duplicate };
}
