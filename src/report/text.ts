// Keeps users' text as text wherever it is shown.

const UNSAFE =
  // oxlint-disable-next-line no-control-regex -- finding them is the point
  /[\u0000-\u0008\u000a-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufdd0-\ufdef\ufffe\uffff]|\p{Surrogate}/gu;

/** One line, with everything that a terminal would obey or XML would reject spelt out as an escape. */
export function visible(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16)}`;
  });
}

/** As {@link visible}, but keeping line breaks. */
export function visibleLines(text: string): string {
  return text.split(/\r?\n/).map(visible).join('\n');
}

/** An id as a pattern for `--id`, with a wildcard for each character that cannot be shown or typed. */
export function typable(id: string): string {
  return id.replace(UNSAFE, '*');
}

function octalEscapes(text: string): string {
  return [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
}

/** One argument of a command that can be pasted into this system's shell. */
export function shellWord(word: string, platform = process.platform): string {
  if (platform === 'win32') {
    if (/^[\w+=:./\\-]+$/.test(word)) return word;
    // Double quotes suit cmd and PowerShell alike; only PowerShell's single quotes keep these characters plain.
    return /["$`%!]/.test(word) ? `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'` : `"${word}"`;
  }
  if (visible(word) !== word) return `$'${word.replace(/['\\]/g, '\\$&').replace(UNSAFE, octalEscapes)}'`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function plural(count: number, noun: string): string {
  // The first call of toLocaleString loads locale data, which takes a tenth of a short run.
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${noun}${count === 1 ? '' : 's'}`;
}
