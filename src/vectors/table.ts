import type { JsonPath } from '../files/json-document.js';
import { keyIn } from '../files/spelling.js';
import { didYouMean } from '../files/suggest.js';
import type { Mistake } from '../files/schema.js';

type Values = Record<string, unknown>;

/** One row of a table, filled in. */
export interface Row {
  /** Undefined for a vector that has no table. */
  readonly name?: string;
  readonly vector: unknown;
  /** Where a path in the filled-in vector was written: in the steps, or in the row. */
  origin(path: JsonPath): JsonPath;
  readonly mistake?: Mistake;
}

const PLACEHOLDER = /^\$([A-Za-z_]\w*)$/;

function placeholderIn(value: unknown): string | undefined {
  return typeof value === 'string' ? PLACEHOLDER.exec(value)?.[1] : undefined;
}

function isObject(value: unknown): value is Values {
  return typeof value === 'object' && value !== null;
}

/** Fills in one row of a vector that has `cases`. */
export function fillRow(table: Values, name: string): Row {
  const { cases, ...template } = table;
  const values = (cases as Record<string, Values>)[name]!;
  const isLeftOut = (value: unknown): boolean => {
    const variable = placeholderIn(value);
    return variable !== undefined && values[variable] === null;
  };
  let mistake: Mistake | undefined;

  const fill = (value: unknown, path: JsonPath): unknown => {
    const variable = placeholderIn(value);
    if (variable !== undefined) {
      if (Object.hasOwn(values, variable)) return values[variable];
      mistake ??= {
        path,
        cause: `row "${name}" has no value for $${variable}${didYouMean(variable, Object.keys(values))}`,
      };
    }
    if (!isObject(value)) return value;
    const entries = Object.entries(value)
      .filter(([, item]) => !isLeftOut(item))
      .map(([key, item]) => [key, fill(item, [...path, key])] as const);
    return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  };

  const kept = new Map<Values, string[]>();
  const keptIn = (items: Values): string[] =>
    kept.get(items) ??
    kept
      .set(
        items,
        Object.keys(items).filter((index) => !isLeftOut(items[index])),
      )
      .get(items)!;

  const origin = (path: JsonPath): JsonPath => {
    const written: (string | number)[] = [];
    let value: unknown = template;
    for (const segment of path) {
      if (!isObject(value)) break;
      const key = Array.isArray(value) ? keptIn(value)[Number(segment)]! : (keyIn(value, String(segment)) ?? segment);
      written.push(key);
      value = value[key];
    }
    const variable = placeholderIn(value);
    return variable === undefined ? written : ['cases', name, variable, ...path.slice(written.length)];
  };

  const vector = fill(template, []) as Values;
  const inText = (whole: string, variable: string): string => {
    const value = values[variable];
    return !Object.hasOwn(values, variable) ? whole : typeof value === 'string' ? value : JSON.stringify(value);
  };
  if (typeof template.title === 'string') vector.title = template.title.replace(/\$([A-Za-z_]\w*)/g, inText);
  vector.id = `${String(template.id)}/${name}`;
  return { name, vector, origin, mistake };
}
