// The compiler reads copies of the sources: in UTF-8, and with every #include spelt as this system needs it.
// A #line at the top of each keeps messages, __FILE__ and debug information pointing at the originals.
import { createHash } from 'node:crypto';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import type { Source } from './project.js';
import { findPath } from './windows-path.js';
import { traceFunctionsIn, traceHeader } from './wpp.js';

const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(?:"([^"\n]+)"|<([^>\n]+)>)/gm;
const TRACE_HEADER = 'wpp.tmh';

export function cString(text: string | Uint8Array): string {
  const escape = (byte: number): string =>
    byte >= 0x20 && byte < 0x7f && !'"\\?'.includes(String.fromCharCode(byte))
      ? String.fromCharCode(byte)
      : `\\${byte.toString(8).padStart(3, '0')}`;
  return `"${[...Buffer.from(text)].map(escape).join('')}"`;
}

function findFile(folders: readonly string[], name: string): { folder: string; path: string } | undefined {
  for (const folder of folders) {
    const path = findPath(folder, name);
    if (path && statSync(path).isFile()) return { folder, path };
  }
  return undefined;
}

/** Texts by their file names. */
export type Copies = ReadonlyMap<string, string>;

export function writeCopies(copies: Copies, folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of copies) writeFileSync(join(folder, name), text);
}

export class Staging {
  /** An `#include MACRO` was met; the compiler resolves that one by itself, among the originals. */
  hasComputedIncludes = false;
  /** The text of each copy, by its name. */
  private readonly copies = new Map<string, string>();
  private readonly traceFunctions = new Set<string>();

  /**
   * @param ownIncludes The folders of our headers, which come before any copy of the WDK's that a project points to.
   * @param translate Makes a file's text fit for the compiler, and keeps its line numbers.
   * @param lastIncludes The folders of those of our headers that give way to a project's own.
   */
  constructor(
    private readonly ownIncludes: readonly string[],
    private readonly translate: (text: string) => string = (text) => text,
    private readonly lastIncludes: readonly string[] = [],
  ) {}

  /** Takes in a source and all that it includes. Returns the name of its copy. */
  add(source: Source): string {
    for (const name of [
      ...source.traceFunctions,
      ...source.traceHeaders.flatMap((path) => traceFunctionsIn(readText(path))),
    ])
      this.traceFunctions.add(name);
    const forced = source.forcedIncludes.map(
      (name) => `#include ${this.resolve(name, true, source, [dirname(source.path)])}\n`,
    );
    return this.copy(source.path, source, [], forced.join(''));
  }

  /** Changes whenever anything that the compiler will read here does. */
  digest(): string {
    return createHash('sha256')
      .update(JSON.stringify([[...this.copies], [...this.traceFunctions]]))
      .digest('hex');
  }

  /** A source's copy, and those that it may include. */
  copiesFor(name: string): Copies {
    const all = this.all();
    const reached = new Map([[name, all.get(name)!]]);
    for (const text of reached.values())
      for (const [, , quoted = ''] of text.matchAll(INCLUDE))
        if (all.has(quoted)) reached.set(quoted, all.get(quoted)!);
    return reached;
  }

  writeTo(folder: string): void {
    writeCopies(this.all(), folder);
  }

  private all(): Copies {
    return new Map([...this.copies, [TRACE_HEADER, traceHeader(this.traceFunctions)]]);
  }

  /** @param includers The folders of the files that led here, nearest first; MSVC searches them all. */
  private copy(path: string, source: Source, includers: readonly string[], prologue = ''): string {
    const key = createHash('sha256')
      .update(JSON.stringify([path, source.includes, prologue]))
      .digest('hex');
    const name = `${key.slice(0, 12)}-${basename(path).replace(/[^\w.]/g, '_')}`;
    if (this.copies.has(name)) return name;
    this.copies.set(name, '');
    const original = readText(path).replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
    for (const found of traceFunctionsIn(original)) this.traceFunctions.add(found);
    this.hasComputedIncludes ||= /^[ \t]*#[ \t]*include[ \t]+\w/m.test(original);
    const folders = [dirname(path), ...includers];
    const text = this.translate(original).replace(
      INCLUDE,
      (_, directive: string, quoted?: string, bracketed?: string) =>
        directive + this.resolve((quoted ?? bracketed)!, quoted !== undefined, source, folders),
    );
    this.copies.set(name, `${prologue}#line 1 ${cString(displayPath(path))}\n${text}\n`);
    return name;
  }

  private resolve(name: string, quoted: boolean, source: Source, folders: readonly string[]): string {
    if (/\.tmh$/i.test(name)) return `"${TRACE_HEADER}"`;
    const beside = quoted ? findFile(folders, name) : undefined;
    const own = beside ? undefined : findFile(this.ownIncludes, name);
    const found = beside ?? (own ? undefined : findFile(source.includes, name));
    if (found) return `"${this.copy(found.path, source, folders)}"`;
    const ours = own ?? findFile(this.lastIncludes, name);
    // What is nowhere may be the system's, or stand in a branch that is not compiled. The compiler knows.
    return `<${ours ? relative(ours.folder, ours.path).replaceAll('\\', '/') : name}>`;
  }
}
