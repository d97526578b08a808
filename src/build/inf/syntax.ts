// The text of an INF as sections of entries: quotes, comments, continued lines and %strkey% tokens.
import { InputError } from '../../files/errors.js';

export interface Entry {
  readonly line: number;
  /** What stands before the equals sign, if there is one. */
  readonly key?: string;
  /** Without their quotes, and with their tokens still in them. */
  readonly fields: readonly string[];
}

const HEADER = /[^\S\n]*\[([^\]\n]*)(\]?).*\n?/y;
const PIECE = new RegExp(
  [
    /(?<continuation>\\+[^\S\n]*(?:;.*)?(?:\n[^\S\n]*|$))/,
    /(?<end>(?:;[^\n]*)?(?:\n|$))/,
    /(?<space>[^\S\n]+)/,
    /"(?<quoted>(?:[^"\n]|"")*)(?<closing>"?)/,
    /%[^\s%",=]*%|[^\s\\;",=%]+|[^]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'y',
);
/** In a strings section, a quoted string may run over several lines. */
const WRAPPED_STRING = /"((?:[^"]|"")*)"(?=[^\S\n]*(?:[;\n]|$))/y;

/** The directory ids that have one meaning on every machine. */
const FOLDERS = new Map([
  ['10', 'C:\\Windows'],
  ['11', 'C:\\Windows\\System32'],
  ['12', 'C:\\Windows\\System32\\drivers'],
]);

/** For US English, the best first. */
const STRINGS_SECTIONS = [/^strings\.0409$/, /^strings\.0009$/, /^strings\.[\da-f][048c]09$/, /^strings$/];

/** A decimal number, or a hexadecimal one after `0x`. */
export function numberOf(text: string): number | undefined {
  return /^(0x[\da-f]+|[+-]?\d+)$/i.test(text.trim()) ? Number(text) : undefined;
}

export class Inf {
  readonly notes = new Set<string>();
  /** By their names in lower case. Sections of one name are merged. */
  readonly sections = new Map<string, Entry[]>();
  private readonly strings = new Map<string, string>();
  private readonly text: string;
  private position = 0;
  private line = 1;

  /** @param file Its name in messages. */
  constructor(
    text: string,
    readonly file: string,
  ) {
    // Control-Z ends a file, and $ARCH$ is what stampinf fills in.
    this.text = text
      .split('\x1a')[0]!
      .replace(/\r\n?/g, '\n')
      .replace(/\$ARCH\$/gi, 'amd64');
    this.readSections();
    const names = [...this.sections.keys()];
    const entries = STRINGS_SECTIONS.flatMap((pattern) => names.filter((name) => pattern.test(name))).flatMap((name) =>
      this.section(name)!,
    );
    for (const { key, fields } of entries.reverse())
      if (key !== undefined) this.strings.set(key.toLowerCase(), fields[0]!.replaceAll('%%', '%'));
  }

  section(name: string): readonly Entry[] | undefined {
    return this.sections.get(name.trim().toLowerCase());
  }

  /** The entries of a section that have this key. */
  directives(section: string, key: string): Entry[] {
    return (this.section(section) ?? []).filter((entry) => entry.key?.toLowerCase() === key.toLowerCase());
  }

  /** An entry's fields with their tokens replaced. */
  fieldsOf({ fields, line }: Entry): string[] {
    const replace = (token: string, name: string): string => {
      const value = name === '' ? '%' : (this.strings.get(name.toLowerCase()) ?? FOLDERS.get(name));
      if (value === undefined)
        this.note(
          line,
          `${token} is ${/^\d+$/.test(name) ? 'an unknown folder' : 'not in [Strings]'}, and stays as written`,
        );
      return value ?? token;
    };
    return fields.map((field) => field.replace(/%([^%]*)%/g, replace));
  }

  note(line: number, text: string): void {
    this.notes.add(`${this.file}:${line}: ${text}`);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) {
      this.position = pattern.lastIndex;
      this.line += match[0].split('\n').length - 1;
    }
    return match;
  }

  private readSections(): void {
    let name = '';
    let entries: Entry[] = [];
    while (this.position < this.text.length) {
      const { line } = this;
      const header = this.take(HEADER);
      if (header) {
        if (!header[2])
          throw new InputError([{ file: this.file, line, column: 1, cause: "a section's name lacks its ]" }]);
        name = header[1]!.trim().toLowerCase();
        this.sections.set(name, (entries = this.sections.get(name) ?? []));
      } else if (this.take(/[^\S\n]*#\s*(if|ifdef|ifndef|elif|else|endif|include|define)\b.*\n?/y)) {
        this.note(line, 'a preprocessor line is passed over; name the generated INF with --inf');
      } else {
        const entry = this.readEntry(/^strings(\.|$)/.test(name));
        if (entry) entries.push(entry);
      }
    }
  }

  /** @param isString Commas are text, as in a strings section. */
  private readEntry(isString: boolean): Entry | undefined {
    const { line } = this;
    const fields: string[] = [];
    let key: string | undefined;
    let field: string | undefined;
    let gap = '';
    const append = (text: string): void => {
      field = field === undefined ? text : field + gap + text;
      gap = '';
    };
    for (;;) {
      const wrapped = isString && key !== undefined ? this.take(WRAPPED_STRING) : null;
      if (wrapped) append(wrapped[1]!.replaceAll('""', '"'));
      const piece = this.take(PIECE)!;
      const { continuation, end, space, quoted, closing } = piece.groups!;
      if (end !== undefined) break;
      if (continuation !== undefined || space !== undefined) gap = space ?? '';
      else if (quoted !== undefined) {
        if (!closing) this.note(this.line, 'a quotation mark is not closed, so the string runs to the end of the line');
        append(quoted.replaceAll('""', '"'));
      } else if (piece[0] === '=' && key === undefined && fields.length === 0) [key, field] = [field ?? '', undefined];
      else if (piece[0] === ',' && !isString) {
        fields.push(field ?? '');
        field = undefined;
      } else append(piece[0]);
    }
    const isBlank = key === undefined && field === undefined && fields.length === 0;
    return isBlank ? undefined : { line, key, fields: [...fields, field ?? ''] };
  }
}
