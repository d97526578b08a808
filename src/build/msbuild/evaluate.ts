// As much of MSBuild as a driver project needs: properties, conditions, imports, item definitions and items.
import { basename, dirname, extname, sep } from 'node:path';
import { DOMParser, type Element } from '@xmldom/xmldom';
import { InputError, type Diagnostic } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { readText } from '../../files/text.js';
import { entriesOf, findPath } from '../windows-path.js';
import { evaluateCondition } from './condition.js';

/** Keys are in lower case, as MSBuild ignores case in names. */
export type Metadata = Map<string, string>;

/** An element, and the file that it stands in. */
export interface Located {
  readonly element: Element;
  readonly file: string;
}

export function diagnosticAt({ element, file }: Located, cause: string): Diagnostic {
  return { file: displayPath(file), line: element.lineNumber ?? 1, column: element.columnNumber ?? 1, cause };
}

export function parseProjectFile(file: string): Located {
  let problem: Diagnostic | undefined;
  const onError = (
    level: string,
    message: string,
    context: { locator?: { lineNumber?: number; columnNumber?: number } },
  ): void => {
    const { lineNumber = 1, columnNumber = 1 } = context.locator ?? {};
    if (level !== 'warning')
      problem ??= {
        file: displayPath(file),
        line: lineNumber || 1,
        column: columnNumber,
        cause: `this is not well-formed XML: ${message}`,
      };
  };
  const text = readText(file);
  try {
    const element = new DOMParser({ onError }).parseFromString(text.trimStart(), 'text/xml').documentElement!;
    if (!problem && element.localName === 'Project') return { element, file };
  } catch {
    // onError has the place and the cause.
  }
  throw new InputError([
    problem ?? { file: displayPath(file), line: 1, column: 1, cause: 'this is not an MSBuild project' },
  ]);
}

export function childrenOf({ element, file }: Located): Located[] {
  return [...element.childNodes]
    .filter((node) => node.nodeType === node.ELEMENT_NODE)
    .map((node) => ({ element: node as Element, file }));
}

export class Evaluation {
  readonly notes = new Set<string>();
  readonly folder: string;
  private readonly properties = new Map<string, string>();
  private readonly imported = new Set<string>();
  private readonly groups: Located[] = [];

  /** @param globals Properties that the project cannot overwrite, as if from MSBuild's command line. */
  constructor(
    root: Located,
    private readonly globals: Record<string, string>,
  ) {
    this.folder = dirname(root.file);
    const name = basename(root.file, extname(root.file));
    const solution = this.solutionFolder();
    const start = {
      MSBuildProjectName: name,
      ProjectName: name,
      MSBuildProjectDirectory: this.folder,
      ProjectDir: this.folder + sep,
      SolutionDir: solution + sep,
    };
    for (const [key, value] of Object.entries({ ...process.env, ...start, ...globals }))
      this.properties.set(key.toLowerCase(), value ?? '');
    const shared = this.nearestAbove((folder) => findPath(folder, 'Directory.Build.props'));
    if (shared) this.read(parseProjectFile(shared));
    this.read(root);
  }

  property(name: string): string {
    return this.properties.get(name.toLowerCase()) ?? '';
  }

  /** @param keepUnknown Leaves a property that has no value as it is written, so that a path into the WDK can be told. */
  expand(text: string, { file }: Located, metadata?: Metadata, keepUnknown = false): string {
    return text.replace(/([$%])\((?:\w+\.)??(\w+)\)/g, (whole, sigil: string, name: string) => {
      const key = name.toLowerCase();
      if (sigil === '%') return metadata?.get(key) ?? '';
      if (key === 'msbuildthisfiledirectory') return dirname(file) + sep;
      return this.properties.get(key) ?? (keepUnknown ? whole : '');
    });
  }

  holds(node: Located): boolean {
    const condition = node.element.getAttribute('Condition') ?? '';
    const exists = (path: string): boolean => path !== '' && findPath(dirname(node.file), path) !== undefined;
    const value = evaluateCondition(condition, { expand: (text) => this.expand(text, node), exists });
    if (value === undefined) this.note(node, `this condition is not understood, and is taken as false: ${condition}`);
    return value ?? false;
  }

  note(node: Located, text: string): void {
    this.notes.add(`${displayPath(node.file)}:${node.element.lineNumber}: ${text}`);
  }

  /** The elements of one item type in the groups of one kind, in order. MSBuild reads these after all properties. */
  entries(group: 'ItemGroup' | 'ItemDefinitionGroup', type: string): Located[] {
    const groups = this.groups.filter((node) => node.element.localName === group && this.holds(node));
    return groups
      .flatMap(childrenOf)
      .filter((node) => node.element.localName?.toLowerCase() === type.toLowerCase() && this.holds(node));
  }

  applyMetadata(node: Located, metadata: Metadata): Metadata {
    for (const child of childrenOf(node)) {
      if (this.holds(child))
        metadata.set(
          child.element.localName!.toLowerCase(),
          this.expand(child.element.textContent ?? '', child, metadata, true).trim(),
        );
    }
    return metadata;
  }

  private nearestAbove(find: (folder: string) => string | undefined): string | undefined {
    for (let folder = this.folder; ; folder = dirname(folder)) {
      const found = find(folder);
      if (found !== undefined || folder === dirname(folder)) return found;
    }
  }

  private solutionFolder(): string {
    const hasSolution = (folder: string): boolean => entriesOf(folder).some((name) => /\.slnx?$/i.test(name));
    return this.nearestAbove((folder) => (hasSolution(folder) ? folder : undefined)) ?? this.folder;
  }

  private read(parent: Located): void {
    this.imported.add(parent.file);
    for (const node of childrenOf(parent)) {
      const kind = node.element.localName;
      if (kind === 'ItemGroup' || kind === 'ItemDefinitionGroup') this.groups.push(node);
      else if (kind === 'Target' || !this.holds(node)) continue;
      else if (kind === 'PropertyGroup') this.setProperties(node);
      else if (kind === 'ImportGroup') this.read(node);
      else if (kind === 'Import') this.import(node);
      else if (kind === 'Choose') {
        const chosen = childrenOf(node).find((branch) => this.holds(branch));
        if (chosen) this.read(chosen);
      }
    }
  }

  private setProperties(group: Located): void {
    for (const node of childrenOf(group)) {
      const key = node.element.localName!.toLowerCase();
      const isGlobal = Object.keys(this.globals).some((name) => name.toLowerCase() === key);
      const ownValue = new RegExp(`\\$\\(${key}\\)`, 'gi');
      const text = (node.element.textContent ?? '').replace(ownValue, () => this.property(key));
      if (!isGlobal && this.holds(node)) this.properties.set(key, this.expand(text, node, undefined, true).trim());
    }
  }

  private import(node: Located): void {
    const written = this.expand(node.element.getAttribute('Project') ?? '', node, undefined, true);
    // Visual Studio's and the WDK's own files; the host stands in for what they set up.
    if (written.includes('$(')) return;
    const path = findPath(dirname(node.file), written);
    if (!path) this.note(node, `the import ${written} does not exist`);
    else if (!this.imported.has(path)) this.read(parseProjectFile(path));
  }
}
