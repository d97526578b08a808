// What gcc and clang print, taken apart.

const HEADING = /^(.+?):(\d+)(?::\d+)?: (?:fatal )?(error|warning|note): (.*)$/;

export interface Message {
  readonly file: string;
  readonly line: number;
  readonly text: string;
  /** Its first line, as printed. */
  readonly heading: string;
  /** The lines below it, which quote the source. */
  readonly excerpt: string[];
}

export interface CompilerError extends Message {
  readonly notes: Message[];
}

export function errorsIn(output: string): CompilerError[] {
  const errors: CompilerError[] = [];
  let [error, last]: [CompilerError?, Message?] = [];
  for (const heading of output.split(/\r?\n/)) {
    const [, file, line, kind, text] = HEADING.exec(heading) ?? [];
    if (file === undefined) {
      if (
        /^In file included |: (In function|At top level)|^\d+ \w+.* generated\.$|^compilation terminated/.test(heading)
      )
        last = undefined;
      if (heading) last?.excerpt.push(heading);
      continue;
    }
    last = { file, line: Number(line), text: text!, heading, excerpt: [] };
    if (kind === 'note') error?.notes.push(last);
    else error = kind === 'error' ? { ...last, notes: [] } : undefined;
    if (kind === 'error') errors.push(error!);
  }
  return errors;
}

/** The name that a message is about: the first that it quotes, or else the one that clang's caret points at. */
export function subjectOf({ text, excerpt: [source = '', caret = ''] }: Message): string | undefined {
  if (text.startsWith('typedef redefinition')) return /^\w+/.exec(source.slice(caret.indexOf('^')))?.[0];
  return /['"](?:(?:struct|union|enum) )?(\w+)['"]/.exec(text)?.[1];
}

/** Whether a message's place is in one of these folders. */
export function liesIn({ file }: Message, folders: readonly string[]): boolean {
  return folders.some((folder) => file.replaceAll('\\', '/').startsWith(`${folder.replaceAll('\\', '/')}/`));
}
