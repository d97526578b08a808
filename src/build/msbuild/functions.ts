// The property functions that driver projects use: those on strings, paths and versions.
import { statSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { findAbove, findPath } from '../windows-path.js';
import { compareVersions, endOfParentheses, Unevaluable } from './syntax.js';

type Value = string | number | boolean | string[];

export interface FunctionContext {
  /** The project's folder. */
  readonly folder: string;
  /** The file that the call stands in. */
  readonly file: string;
  /** Gives an argument's text, unescaped. */
  expand(text: string): string;
}

/** The least and the most arguments, and the function. */
type Definition<Subject> = readonly [number, number, (subject: Subject, ...given: string[]) => Value];

function integerOf(text = ''): number {
  if (!/^[+-]?\d+$/.test(text)) throw new Unevaluable(`"${text}" is not a whole number`);
  return Number(text);
}

function trimmed(text: string, sets: string[], start: boolean, end: boolean): string {
  const goes = (character: string): boolean =>
    sets.length > 0 ? sets.join('').includes(character) : /\s/.test(character);
  let [from, to] = [0, text.length];
  while (start && from < to && goes(text[from]!)) from++;
  while (end && from < to && goes(text[to - 1]!)) to--;
  return text.slice(from, to);
}

function substring(text: string, start: string, length?: string): string {
  const from = integerOf(start);
  const to = length === undefined ? text.length : from + integerOf(length);
  if (from < 0 || from > to || to > text.length) throw new Unevaluable(`Substring reaches outside "${text}"`);
  return text.slice(from, to);
}

const METHODS: Record<string, Definition<string>> = {
  contains: [1, 1, (text, part) => text.includes(part)],
  endswith: [1, 1, (text, part) => text.endsWith(part)],
  equals: [1, 1, (text, other) => text === other],
  indexof: [1, 1, (text, part) => text.indexOf(part)],
  lastindexof: [1, 1, (text, part) => text.lastIndexOf(part)],
  length: [0, 0, (text) => text.length],
  replace: [2, 2, (text, old, replacement) => (old === '' ? text : text.split(old).join(replacement))],
  split: [
    1,
    1,
    (text, marks) => marks.split('').reduce((parts, mark) => parts.flatMap((part) => part.split(mark)), [text]),
  ],
  startswith: [1, 1, (text, part) => text.startsWith(part)],
  substring: [1, 2, substring],
  tolower: [0, 0, (text) => text.toLowerCase()],
  tolowerinvariant: [0, 0, (text) => text.toLowerCase()],
  tostring: [0, 0, (text) => text],
  toupper: [0, 0, (text) => text.toUpperCase()],
  toupperinvariant: [0, 0, (text) => text.toUpperCase()],
  trim: [0, Infinity, (text, ...sets) => trimmed(text, sets, true, true)],
  trimend: [0, Infinity, (text, ...sets) => trimmed(text, sets, false, true)],
  trimstart: [0, Infinity, (text, ...sets) => trimmed(text, sets, true, false)],
};

const slashed = (path: string): string => path.replaceAll('\\', '/');
const withSlash = (path: string): string => path.replace(/[^\\/]$/, '$&\\');

function combine(parts: string[]): string {
  return parts.reduce((path, part) => (/^([a-z]:|[\\/])/i.test(part) ? part : withSlash(path) + part));
}

function fullPath({ folder }: FunctionContext, ...parts: string[]): string {
  const path = combine(parts);
  return resolve(folder, slashed(path)) + (/[\\/]$/.test(path) ? '\\' : '');
}

function folderAbove(context: FunctionContext, start: string, name: string): string {
  const folder = findPath(context.folder, start) ?? fullPath(context, start);
  return findAbove(folder, (candidate) => findPath(candidate, name) && candidate) ?? '';
}

function fileAbove(context: FunctionContext, name: string, start = dirname(context.file)): string {
  const folder = folderAbove(context, start, name);
  return folder && findPath(folder, name)!;
}

function exists({ folder }: FunctionContext, written: string, asFolder: boolean): boolean {
  const path = written === '' ? undefined : findPath(folder, written);
  return path !== undefined && statSync(path, { throwIfNoEntry: false })?.isDirectory() === asFolder;
}

function versionTest(holds: (order: number) => boolean): Definition<FunctionContext> {
  const partsOf = (text: string): number[] => {
    const digits = /^v?(\d+(?:\.\d+){0,3})(?:[-+].*)?$/i.exec(text.trim())?.[1];
    if (digits === undefined) throw new Unevaluable(`"${text}" is not a version`);
    return digits.split('.').map(Number);
  };
  return [2, 2, (_, left, right) => holds(compareVersions(partsOf(left), partsOf(right), 0))];
}

const STATIC_FUNCTIONS: Record<string, Definition<FunctionContext>> = {
  'msbuild::add': [2, 2, (_, a, b) => integerOf(a) + integerOf(b)],
  'msbuild::subtract': [2, 2, (_, a, b) => integerOf(a) - integerOf(b)],
  'msbuild::multiply': [2, 2, (_, a, b) => integerOf(a) * integerOf(b)],
  'msbuild::ensuretrailingslash': [1, 1, (_, path) => withSlash(path)],
  'msbuild::getdirectorynameoffileabove': [2, 2, folderAbove],
  'msbuild::getpathoffileabove': [1, 2, fileAbove],
  'msbuild::normalizedirectory': [1, Infinity, (context, ...parts) => withSlash(fullPath(context, ...parts))],
  'msbuild::normalizepath': [1, Infinity, fullPath],
  'msbuild::valueordefault': [2, 2, (_, value, otherwise) => value || otherwise],
  'msbuild::versionequals': versionTest((order) => order === 0),
  'msbuild::versionnotequals': versionTest((order) => order !== 0),
  'msbuild::versiongreaterthan': versionTest((order) => order > 0),
  'msbuild::versiongreaterthanorequals': versionTest((order) => order >= 0),
  'msbuild::versionlessthan': versionTest((order) => order < 0),
  'msbuild::versionlessthanorequals': versionTest((order) => order <= 0),
  'system.io.directory::exists': [1, 1, (context, path) => exists(context, path, true)],
  'system.io.file::exists': [1, 1, (context, path) => exists(context, path, false)],
  'system.io.path::combine': [1, Infinity, (_, ...parts) => combine(parts)],
  'system.io.path::getdirectoryname': [1, 1, (_, path) => path.replace(/[\\/]?[^\\/]*$/, '')],
  'system.io.path::getfilename': [1, 1, (_, path) => slashed(path).split('/').at(-1)!],
  'system.io.path::getfilenamewithoutextension': [1, 1, (_, path) => posix.parse(slashed(path)).name],
  'system.io.path::getfullpath': [1, 1, fullPath],
  'system.string::copy': [1, 1, (_, text) => text],
  'system.string::isnullorempty': [1, 1, (_, text) => text === ''],
  'system.string::isnullorwhitespace': [1, 1, (_, text) => text.trim() === ''],
};

/** Splits at the commas outside quotes and parentheses, and takes off the quotes. */
function argumentsOf(list: string): string[] {
  if (list.trim() === '') return [];
  const commas = [-1];
  for (let at = 0; at < list.length; at++) {
    const character = list[at]!;
    if (character === ',') commas.push(at);
    else if (character === '(') at = Math.max(at, endOfParentheses(list, at) - 1);
    else if ('\'"`'.includes(character)) at = Math.max(at, list.indexOf(character, at + 1));
  }
  return commas.map((comma, index) =>
    list
      .slice(comma + 1, commas[index + 1])
      .trim()
      .replace(/^(['"`])(.*)\1$/s, '$2'),
  );
}

function textOf(value: Value): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return Array.isArray(value) ? value.join(';') : String(value);
}

/**
 * @param body What stands inside `$(…)`, such as `Name.Trim().Length` or `[MSBuild]::Add(1, 2)`.
 * @returns The items of the result, unescaped: one, unless it is that of Split.
 */
export function callFunction(body: string, context: FunctionContext): string[] {
  let rest = body;
  const take = (pattern: RegExp): string | undefined => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length).trimStart();
    return match?.[1];
  };
  const call = <Subject>(table: Record<string, Definition<Subject>>, name: string, subject: Subject): Value => {
    const end = rest.startsWith('(') ? endOfParentheses(rest, 0) : 0;
    const given = end > 0 ? argumentsOf(rest.slice(1, end - 1)) : [];
    rest = rest.slice(Math.max(end, 0)).trimStart();
    if (!Object.hasOwn(table, name.toLowerCase())) throw new Unevaluable(`the function ${name} is not supported`);
    const [least, most, run] = table[name.toLowerCase()]!;
    if (given.length < least || given.length > most)
      throw new Unevaluable(`the function ${name} is not supported with these arguments`);
    return run(subject, ...given.map((text) => context.expand(text)));
  };

  const type = take(/^\[([\w.]+)\]\s*::/);
  const first = take(/^([\w-]+)/) ?? '';
  let value = type ? call(STATIC_FUNCTIONS, `${type}::${first}`, context) : context.expand(`$(${first})`);
  while (rest !== '') {
    const method = Array.isArray(value) ? undefined : take(/^\.\s*(\w+)/);
    const parts: string[] = Array.isArray(value) ? value : textOf(value).split('');
    const next: Value | undefined = method ? call(METHODS, method, textOf(value)) : parts[Number(take(/^\[(\d+)\]/))];
    if (next === undefined) throw new Unevaluable('this form is not supported');
    value = next;
  }
  return Array.isArray(value) ? value : [textOf(value)];
}
