// Reads an object file's debug information, through llvm-dwarfdump.
import { execute } from '../support/programs.js';

/** One entry of the tree. Tags and attributes are named without their `DW_TAG_` and `DW_AT_`. */
export class Entry {
  readonly attributes = new Map<string, string>();
  readonly children: Entry[] = [];

  constructor(
    readonly tag: string,
    private readonly all: ReadonlyMap<number, Entry>,
  ) {}

  get name(): string | undefined {
    return this.attributes.get('name')?.slice(1, -1);
  }

  /** The entry's type, behind any typedefs and qualifiers. Void has no entry. */
  get type(): Entry | undefined {
    const type = this.all.get(this.number('type') ?? -1);
    return type && /^(typedef|(const|volatile|restrict)_type)$/.test(type.tag) ? type.type : type;
  }

  number(attribute: string): number | undefined {
    const text = this.attributes.get(attribute);
    return text === undefined ? undefined : Number(text.split(' ')[0]);
  }
}

/** The object's global variables, by name. */
export function readVariables(object: string): Map<string, Entry> {
  const dump = execute('llvm-dwarfdump', ['--debug-info', object], { maxBuffer: 2 ** 29 });
  const all = new Map<number, Entry>();
  const path: Entry[] = [];
  for (const line of dump.split('\n')) {
    const [, offset, indent, tag] = /^(0x\w+): ( *)DW_TAG_(\w+)/.exec(line) ?? [];
    const [, attribute, value] = /^ +DW_AT_(\w+)\t\((.*)\)$/.exec(line) ?? [];
    if (attribute) path.at(-1)!.attributes.set(attribute, value!);
    if (!tag) continue;
    const entry = new Entry(tag, all);
    all.set(Number(offset), entry);
    path.length = indent!.length / 2;
    path.at(-1)?.children.push(entry);
    path.push(entry);
  }
  // An object that defines nothing has no debug information at all.
  const variables = path[0]?.children.filter(({ tag }) => tag === 'variable') ?? [];
  return new Map(variables.map((entry) => [entry.name ?? '', entry]));
}
