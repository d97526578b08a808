// A project's properties, and their expansion in text.
import { dirname } from 'node:path';
import { InputError } from '../../files/errors.js';
import { callFunction } from './functions.js';
import { escape, replaceReferences, unescape, Unevaluable } from './syntax.js';
import { isToolsetProperty, thisFileProperties } from './toolset.js';
import { diagnosticAt, type Located } from './xml.js';

const MAX_LENGTH = 2 ** 20;
const MAX_DEPTH = 32;

/**
 * A reference that gave no text. It leaves a mark in the expanded text, so that it is reported only if it reaches
 * something that the build uses.
 */
export interface Gap {
  /** `unset` is empty in MSBuild too. The others have a value there, which is unknown here. */
  readonly kind: 'unset' | 'toolset' | 'unevaluable';
  readonly written: string;
  readonly cause: string;
  readonly node: Located;
}

/** A gap's index between two noncharacters. */
const MARK = /\ufdd0(\d+)\ufdd1/g;

export function withoutGaps(text: string): string {
  return text.replace(MARK, '');
}

/** Whether a path starts in a folder that has no value, and so would lead to the root of the file system. */
export function lacksFolder(path: string): boolean {
  return /^[\s"]*(\ufdd0\d+\ufdd1)+[\\/]/.test(path);
}

/** Names match in any letter case. Values are escaped, and may hold the marks of gaps. */
export class Properties {
  private readonly values = new Map<string, string>();
  private readonly globals: Set<string>;
  private readonly gaps: Gap[] = [];
  private depth = 0;

  /** @param globals Properties that the project cannot overwrite, as if from MSBuild's command line. */
  constructor(
    private readonly project: string,
    initial: Record<string, string | undefined>,
    globals: Record<string, string>,
  ) {
    for (const [name, value] of Object.entries({ ...initial, ...globals }))
      this.values.set(name.toLowerCase(), value ?? '');
    this.globals = new Set(Object.keys(globals).map((name) => name.toLowerCase()));
  }

  get(name: string): string {
    return this.values.get(name.toLowerCase()) ?? '';
  }

  set(name: string, value: string): void {
    if (!this.globals.has(name.toLowerCase())) this.values.set(name.toLowerCase(), value);
  }

  treatAsLocal(name: string): void {
    this.globals.delete(name.toLowerCase());
  }

  expand(text: string, node: Located): string {
    let length = text.length;
    return replaceReferences(text, '$', (body) => {
      const value = /^[\w-]*$/.test(body) ? this.valueOf(body, node) : this.resultOf(body, node);
      if ((length += value.length) > MAX_LENGTH)
        throw new InputError([diagnosticAt(node, `this expands to over ${MAX_LENGTH} characters`)]);
      return value;
    });
  }

  /** Returns the mark that stands for it. */
  mark(gap: Gap): string {
    return `\ufdd0${this.gaps.push(gap) - 1}\ufdd1`;
  }

  gapsIn(text: string): Gap[] {
    return [...text.matchAll(MARK)].flatMap(([, index]) => this.gaps[Number(index)] ?? []);
  }

  /** For a message: each gap as it was written. */
  shown(text: string): string {
    return unescape(text.replace(MARK, (mark) => this.gapsIn(mark)[0]?.written ?? '')).trim();
  }

  private valueOf(name: string, node: Located): string {
    const key = name.toLowerCase();
    const ofFile = key.startsWith('msbuildthisfile') && thisFileProperties(node.file).get(key);
    const value = ofFile ? escape(ofFile) : this.values.get(key);
    if (value !== undefined) return value;
    // A property that adds to itself starts out empty.
    if (key === node.element.localName?.toLowerCase()) return '';
    const written = `$(${name})`;
    return isToolsetProperty(name)
      ? this.mark({ kind: 'toolset', written, cause: `${written} is set only by Visual Studio or the WDK`, node })
      : this.mark({ kind: 'unset', written, cause: `${written} has no value`, node });
  }

  private resultOf(body: string, node: Located): string {
    const gaps: Gap[] = [];
    const expand = (text: string): string => {
      const expanded = this.expand(text, node);
      gaps.push(...this.gapsIn(expanded));
      return unescape(withoutGaps(expanded));
    };
    const written = `$(${body})`;
    let result = '';
    try {
      if (++this.depth > MAX_DEPTH) throw new Unevaluable('it is nested too deeply');
      result = callFunction(body, { folder: dirname(this.project), file: node.file, expand })
        .map(escape)
        .join(';');
    } catch (error) {
      if (!(error instanceof Unevaluable)) throw error;
      gaps.push({ kind: 'unevaluable', written, cause: `${written} cannot be evaluated: ${error.message}`, node });
    } finally {
      this.depth--;
    }
    const unknown = gaps.find(({ kind }) => kind !== 'unset');
    return unknown ? this.mark({ ...unknown, written }) : result;
  }
}
