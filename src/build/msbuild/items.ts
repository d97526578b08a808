// MSBuild's later passes: item definitions, then items.
import { parse, relative, resolve, sep } from 'node:path';
import { InputError } from '../../files/errors.js';
import { findFiles, findPath } from '../windows-path.js';
import type { Evaluation } from './evaluate.js';
import { withoutGaps } from './properties.js';
import { escape, replaceReferences, unescape } from './syntax.js';
import { attributeOf, childrenOf, diagnosticAt, type Located } from './xml.js';

const MAX_ITEMS = 100_000;
const MAX_METADATA_LENGTH = 2 ** 20;
const OWN_ATTRIBUTES =
  /^(Include|Exclude|Update|Remove|Condition|Label|(Keep|Remove|MatchOn)(Metadata|Duplicates)\w*)$/;
const ITEM_REFERENCE = /^(\w+)\s*(?:->\s*'([^']*)'\s*)?(?:,\s*'([^']*)')?$/;

/** Keys are in lower case, as MSBuild ignores case in names. Values are escaped, and may hold the marks of gaps. */
export type Metadata = Map<string, string>;

export interface Item {
  /** As the project spells it; escaped, and with the marks of its gaps. */
  readonly identity: string;
  /** Absolute. The file may not exist. */
  readonly path: string;
  readonly metadata: Metadata;
  readonly node: Located;
}

const typeOf = (node: Located): string => node.element.localName!.toLowerCase();

function wellKnownMetadata({ identity, path }: Item, name: string): string | undefined {
  const { root, dir, name: filename, ext } = parse(path);
  if (name === 'identity') return identity;
  if (name === 'relativedir') return identity.replace(/[^\\/]*$/, '');
  const value = new Map([
    ['fullpath', path],
    ['rootdir', root],
    ['directory', dir.slice(root.length) + sep],
    ['filename', filename],
    ['extension', ext],
  ]).get(name);
  return value && escape(value);
}

export class Items {
  private readonly definitions = new Map<string, Metadata>();
  private readonly lists = new Map<string, Item[]>();

  /** @param wanted Only these types are evaluated, with those that they refer to. */
  constructor(
    private readonly evaluation: Evaluation,
    wanted: readonly string[],
  ) {
    const types = this.withReferences(wanted);
    for (const kind of ['ItemDefinitionGroup', 'ItemGroup']) {
      for (const group of evaluation.groups.filter(({ element }) => element.localName === kind)) {
        const nodes = childrenOf(group).filter((node) => types.has(typeOf(node)));
        if (nodes.length === 0 || !this.holds(group)) continue;
        for (const node of nodes) {
          if (kind === 'ItemDefinitionGroup') this.define(node);
          else if (this.holds(node)) this.change(node);
        }
      }
    }
  }

  of(type: string): Item[] {
    return this.lists.get(type.toLowerCase()) ?? [];
  }

  private withReferences(wanted: readonly string[]): Set<string> {
    const types = new Set(wanted.map((type) => type.toLowerCase()));
    for (const type of types) {
      for (const group of this.evaluation.groups) {
        for (const node of childrenOf(group).filter((child) => typeOf(child) === type)) {
          const attributes = [...node.element.attributes].map(({ value }) => value);
          const conditions = [group, ...childrenOf(node)].map((other) => attributeOf(other, 'Condition'));
          const text = [...attributes, ...conditions, node.element.textContent].join(' ');
          for (const [, name] of this.evaluation.properties.expand(text, node).matchAll(/@\(\s*(\w+)/g))
            types.add(name!.toLowerCase());
        }
      }
    }
    return types;
  }

  private holds(node: Located, metadata?: Metadata, item?: Item): boolean {
    return this.evaluation.holds(node, (text) => this.expand(text, node, metadata, item));
  }

  private withMetadata(text: string, metadata: Metadata, item?: Item): string {
    // The %(…) of a transform belong to the items that it transforms.
    return text.replace(/@\(\s*\w+\s*->\s*'[^']*'|%\(\s*(?:\w+\.)?(\w+)\s*\)/g, (whole, name?: string) => {
      if (name === undefined) return whole;
      const key = name.toLowerCase();
      if (item) return wellKnownMetadata(item, key) ?? metadata.get(key) ?? '';
      // In a definition, those of a file wait for the item.
      return metadata.get(key) ?? (/^(identity|fullpath|filename|extension|\w+dir|directory)$/.test(key) ? whole : '');
    });
  }

  private expand(text: string, node: Located, metadata?: Metadata, item?: Item): string {
    const { properties } = this.evaluation;
    const fill = (part: string): string => (metadata ? this.withMetadata(part, metadata, item) : part);
    // Metadata may be a property function's argument, or come out of a property.
    const expanded = fill(properties.expand(fill(text), node));
    return replaceReferences(expanded, '@', (body) => {
      const [, type, transform = '%(Identity)', separator = ';'] = ITEM_REFERENCE.exec(body) ?? [];
      const written = `@(${body})`;
      if (type === undefined)
        return properties.mark({ kind: 'unevaluable', written, cause: 'item functions are not supported', node });
      return this.of(type)
        .map((source) => this.withMetadata(transform, source.metadata, source))
        .join(separator);
    });
  }

  private applyMetadata(node: Located, metadata: Metadata, item?: Item): void {
    const set = (name: string, text: string, place: Located): void => {
      const value = this.expand(text, place, metadata, item).trim();
      if (value.length > MAX_METADATA_LENGTH)
        throw new InputError([diagnosticAt(place, `this expands to over ${MAX_METADATA_LENGTH} characters`)]);
      metadata.set(name.toLowerCase(), value);
    };
    for (const { name, value } of node.element.attributes) if (!OWN_ATTRIBUTES.test(name)) set(name, value, node);
    for (const child of childrenOf(node))
      if (this.holds(child, metadata, item)) set(child.element.localName!, child.element.textContent ?? '', child);
  }

  private define(node: Located): void {
    const metadata = this.definitions.get(typeOf(node)) ?? new Map<string, string>();
    this.definitions.set(typeOf(node), metadata);
    if (this.holds(node, metadata)) this.applyMetadata(node, metadata);
  }

  /** What an attribute lists. An item that comes from another list brings its metadata along. */
  private listed(node: Located, attribute: string): Item[] {
    const { folder, properties } = this.evaluation;
    const entries = properties.expand(attributeOf(node, attribute), node).match(/(?:@\((?:'[^']*'|[^')])*\)|[^;])+/g);
    return (entries ?? []).flatMap((entry) => {
      const type = /^\s*@\(\s*(\w+)\s*\)\s*$/.exec(entry)?.[1];
      if (type !== undefined) return this.of(type);
      return this.expand(entry, node)
        .split(';')
        .flatMap((part): Item[] => {
          const itemOf = (identity: string, path: string): Item => ({ identity, path, metadata: new Map(), node });
          const text = withoutGaps(part).trim();
          const written = unescape(text);
          if (text !== '' && !/[*?]/.test(text))
            return [itemOf(part.trim(), findPath(folder, written) ?? resolve(folder, written.replaceAll('\\', '/')))];
          if (!this.evaluation.settle(part, `the ${node.element.localName} item`, false)) return [];
          return findFiles(folder, written).map((path) => itemOf(escape(relative(folder, path)), path));
        });
    });
  }

  private change(node: Located): void {
    const type = typeOf(node);
    const matcher = (attribute: string): ((item: Item) => boolean) => {
      const paths = new Set(this.listed(node, attribute).map(({ path }) => path.toLowerCase()));
      return ({ path }) => paths.has(path.toLowerCase());
    };
    if (node.element.hasAttribute('Update')) {
      for (const item of this.of(type).filter(matcher('Update'))) this.applyMetadata(node, item.metadata, item);
    } else if (node.element.hasAttribute('Remove')) {
      const isRemoved = matcher('Remove');
      this.lists.set(
        type,
        this.of(type).filter((item) => !isRemoved(item)),
      );
    } else {
      const isExcluded = matcher('Exclude');
      const added = this.listed(node, 'Include').filter((item) => !isExcluded(item));
      if (this.of(type).length + added.length > MAX_ITEMS)
        throw new InputError([diagnosticAt(node, `this makes over ${MAX_ITEMS} items`)]);
      this.lists.set(type, [...this.of(type), ...added.map((source) => this.create(node, source))]);
    }
  }

  private create(node: Located, source: Item): Item {
    const item: Item = { ...source, metadata: new Map() };
    for (const [name, value] of this.definitions.get(typeOf(node)) ?? [])
      item.metadata.set(name, this.withMetadata(value, item.metadata, item));
    for (const [name, value] of source.metadata) item.metadata.set(name, value);
    this.applyMetadata(node, item.metadata, item);
    return item;
  }
}
