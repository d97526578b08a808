// MSBuild's first pass over a project: properties, conditions and imports, in the order in which they stand.
import { dirname } from 'node:path';
import { displayPath } from '../../files/paths.js';
import { findAbove, findFiles, findPath } from '../windows-path.js';
import { evaluateCondition } from './condition.js';
import { lacksFolder, Properties, withoutGaps, type Gap } from './properties.js';
import { escape, unescape, Unevaluable } from './syntax.js';
import { FORCED_IMPORTS, impliedProperties, TARGET_VERSIONS } from './toolset.js';
import { attributeOf, childrenOf, parseProjectFile, type Located } from './xml.js';

/** In a condition of these, a relative path starts at their own file. Elsewhere it starts at the project. */
const RELATIVE_TO_FILE = ['Import', 'ImportGroup', 'PropertyGroup'];

export class Evaluation {
  readonly notes = new Set<string>();
  readonly project: string;
  readonly folder: string;
  readonly properties: Properties;
  /** The item groups and item definition groups, which MSBuild reads after all properties. */
  readonly groups: Located[] = [];
  private readonly imported = new Set<string>();

  /** @param configuration Such as `Debug|x64`. */
  constructor(root: Located, configuration: string) {
    const [Configuration = '', Platform = 'x64'] = configuration.split('|');
    const implied = Object.entries(impliedProperties(root.file, Configuration, Platform));
    const initial = { ...process.env, ...Object.fromEntries(implied.map(([name, value]) => [name, escape(value)])) };
    this.project = root.file;
    this.folder = dirname(root.file);
    this.properties = new Properties(root.file, initial, { Configuration, Platform });
    const importsDefaults = childrenOf(root).some((node) => /Cpp\.Default\.props$/i.test(attributeOf(node, 'Project')));
    if (!importsDefaults) this.importShared('Props');
    this.readFile(root);
    this.importShared('Targets');
  }

  /** A property as plain text; empty if a part of it is unknown. */
  text(name: string): string {
    const value = this.properties.get(name);
    return this.unknownIn(value) ? '' : unescape(withoutGaps(value)).trim();
  }

  /** The first gap that has a value in MSBuild. */
  unknownIn(text: string): Gap | undefined {
    return this.properties.gapsIn(text).find(({ kind }) => kind !== 'unset');
  }

  /**
   * Expanded text without its gaps, which are reported. Undefined if a part of it is unknown.
   * @param what Such as `the define`.
   * @param isPath A path into Visual Studio or the WDK goes without a note: the host stands in for those.
   */
  settle(text: string, what: string, isPath: boolean): string | undefined {
    const unknown = this.unknownIn(text) ?? (lacksFolder(text) ? this.properties.gapsIn(text)[0] : undefined);
    const subject = `${what} ${this.properties.shown(text)}`;
    if (unknown) {
      if (!isPath || unknown.kind !== 'toolset') this.note(unknown.node, `${subject} is left out: ${unknown.cause}`);
      return undefined;
    }
    for (const { node, cause } of this.properties.gapsIn(text))
      this.note(node, `${cause}, and is empty in ${subject}; an environment variable of that name sets it`);
    return withoutGaps(text).trim();
  }

  /** @param expand For a condition that may refer to items or metadata too. */
  holds(node: Located, expand = (text: string): string => this.properties.expand(text, node)): boolean {
    const condition = attributeOf(node, 'Condition');
    const base = RELATIVE_TO_FILE.includes(node.element.localName!) ? dirname(node.file) : this.folder;
    let assumed: Gap | undefined;
    const operand = (text: string): { value: string; unknown?: Gap } => {
      const expanded = expand(text);
      const unknown = this.unknownIn(expanded);
      if (unknown?.kind === 'unevaluable') throw new Unevaluable(unknown.cause);
      return { value: unescape(withoutGaps(expanded)), unknown };
    };
    try {
      const truth = evaluateCondition(condition, {
        expand(text) {
          const { value, unknown } = operand(text);
          assumed ??= unknown;
          return value;
        },
        exists(text) {
          const { value, unknown } = operand(text);
          const paths = value.split(';').filter((path) => path.trim() !== '');
          if (unknown || lacksFolder(expand(text))) return false;
          return paths.length > 0 && paths.every((path) => findPath(base, path) !== undefined);
        },
      });
      // A comparison with '' asks whether the toolset is there, and gets the right answer.
      if (assumed && !/[=!]=\s*''|''\s*[=!]=/.test(condition))
        this.note(node, `${assumed.cause}; with it empty, this condition is ${truth}: ${condition.trim()}`);
      return truth;
    } catch (error) {
      if (!(error instanceof Unevaluable)) throw error;
      this.note(node, `the condition ${condition.trim()} is taken as false: ${assumed?.cause ?? error.message}`);
      return false;
    }
  }

  note(node: Located, text: string): void {
    this.notes.add(`${displayPath(node.file)}:${node.element.lineNumber}: ${text}`);
  }

  private readFile(root: Located): void {
    this.imported.add(root.file);
    for (const name of attributeOf(root, 'TreatAsLocalProperty').split(';')) this.properties.treatAsLocal(name.trim());
    this.read(root);
  }

  private read(parent: Located): void {
    for (const node of childrenOf(parent)) {
      const kind = node.element.localName;
      if (kind === 'ItemGroup' || kind === 'ItemDefinitionGroup') this.groups.push(node);
      else if (kind === 'Target') this.passOver(node);
      else if (!this.holds(node)) continue;
      else if (kind === 'PropertyGroup') this.setProperties(node);
      else if (kind === 'ImportGroup') this.read(node);
      else if (kind === 'Import') this.import(node, this.properties.expand(attributeOf(node, 'Project'), node));
      else if (kind === 'Choose') {
        const chosen = childrenOf(node).find((branch) => this.holds(branch));
        if (chosen) this.read(chosen);
      }
    }
  }

  private passOver(target: Located): void {
    if (target.element.getElementsByTagName('ClCompile').length > 0)
      this.note(
        target,
        `the target ${attributeOf(target, 'Name')} is not run, so its changes to ClCompile are left out`,
      );
  }

  private setProperties(group: Located): void {
    for (const node of childrenOf(group)) {
      const text = node.element.textContent ?? '';
      if (this.holds(node))
        this.properties.set(node.element.localName!, text.trim() === '' ? '' : this.properties.expand(text, node));
    }
  }

  private import(node: Located, list: string): void {
    for (const item of list.split(';')) {
      const written = this.settle(item, 'the import', true);
      if (written === undefined)
        this.standIn(
          node,
          withoutGaps(item)
            .replace(/.*[\\/]/, '')
            .trim()
            .toLowerCase(),
        );
      if (!written) continue;
      const paths = findFiles(dirname(node.file), unescape(written));
      if (paths.length === 0 && !/[*?]/.test(written))
        this.note(node, `the import ${unescape(written)} does not exist`);
      for (const path of paths) if (!this.imported.has(path)) this.readFile(parseProjectFile(path));
    }
  }

  /** Does what one of Visual Studio's own files would do with the project's files and properties. */
  private standIn(node: Located, name: string): void {
    const forced = FORCED_IMPORTS.get(name);
    if (!forced || this.imported.has(name)) return;
    this.imported.add(name);
    if (name === 'microsoft.cpp.default.props') this.importShared('Props');
    if (name === 'microsoft.cpp.props') {
      this.setDefault('TargetName', this.properties.get('MSBuildProjectName'));
      this.setDefault('_NT_TARGET_VERSION', TARGET_VERSIONS.get(this.text('TargetVersion').toLowerCase()));
    }
    for (const property of forced) this.import(node, this.properties.get(property));
    if (name === 'microsoft.cpp.targets') this.importShared('Targets');
  }

  private setDefault(name: string, value: string | undefined): void {
    if (value !== undefined && this.properties.get(name) === '') this.properties.set(name, value);
  }

  /** The nearest Directory.Build.props or Directory.Build.targets. */
  private importShared(kind: 'Props' | 'Targets'): void {
    if (/^false$/i.test(this.text(`ImportDirectoryBuild${kind}`))) return;
    const path = findAbove(this.folder, (folder) => findPath(folder, `Directory.Build.${kind.toLowerCase()}`));
    if (path && !this.imported.has(path)) this.readFile(parseProjectFile(path));
  }
}
