// The configuration keywords that installing an INF would put into the adapter's registry key.

const TYPE_DWORD = 0x10001;

/** Splits a line at commas, up to a comment; neither counts inside quotes. */
function fieldsOf(line: string): string[] {
  const fields = [''];
  for (const [token] of line.matchAll(/"(?:[^"]|"")*"?|[,;]|[^",;]+/g)) {
    if (token === ';') break;
    if (token === ',') fields.push('');
    else
      fields[fields.length - 1] += token.startsWith('"')
        ? token.replace(/^"|"$/g, '').replaceAll('""', '"')
        : token.trim();
  }
  return fields;
}

function sectionsOf(text: string): Map<string, string[]> {
  const sections = new Map<string, string[]>();
  let lines: string[] = [];
  for (const line of text.replace(/^([^;\r\n]*)\\[ \t]*\r?\n/gm, '$1').split(/\r\n?|\n/)) {
    const name = /^\s*\[([^\]]*)\]/.exec(line)?.[1]?.trim().toLowerCase();
    if (name === undefined) lines.push(line);
    else sections.set(name, (lines = sections.get(name) ?? []));
  }
  return sections;
}

function entriesOf(lines: readonly string[] = []): [key: string, values: string[]][] {
  return lines.flatMap((line): [string, string[]][] => {
    const [, key, rest] = /^\s*([^=;]+?)\s*=(.*)/.exec(line) ?? [];
    return key === undefined ? [] : [[key.toLowerCase(), fieldsOf(rest!)]];
  });
}

/** The sections whose values go to the first device that the INF installs; all of them if that cannot be told. */
function registrySections(sections: Map<string, string[]>): string[] {
  const variants = (name: string): string[] =>
    [...sections.keys()].filter(
      (key) => key === name || (key.startsWith(`${name}.nt`) && !/\.(services|hw|wdf|coinstallers)$/.test(key)),
    );
  const firstValue = (section: string | undefined): string | undefined =>
    entriesOf(sections.get(section ?? ''))[0]?.[1][0]?.toLowerCase();
  const models = variants(firstValue('manufacturer') ?? '\0');
  const install = variants(models.map(firstValue).find(Boolean) ?? '\0');
  const named = install
    .flatMap((name) => entriesOf(sections.get(name)))
    .flatMap(([key, values]) => (key === 'addreg' ? values : []));
  return named.length > 0 ? named.map((name) => name.toLowerCase()) : [...sections.keys()];
}

export function infKeywords(text: string): Map<string, string> {
  const sections = sectionsOf(text);
  const strings = new Map(entriesOf(sections.get('strings')).map(([key, values]) => [key, values.join(',')]));
  const substitute = (field: string): string =>
    field.replace(/%([^%]*)%/g, (whole, name: string) =>
      name === '' ? '%' : (strings.get(name.toLowerCase()) ?? whole),
    );
  const [defaults, values] = [new Map<string, string>(), new Map<string, string>()];
  for (const line of registrySections(sections).flatMap((name) => sections.get(name) ?? [])) {
    const [root, subkey, name, flags, value] = fieldsOf(line).map(substitute);
    if (root?.toUpperCase() !== 'HKR' || !name || !value) continue;
    const keyword = /^ndi\\params\\([^\\]+)$/i.exec(subkey!)?.[1];
    if (keyword && name.toLowerCase() === 'default') defaults.set(keyword, value);
    else if (!/^ndi(\\|$)/i.test(subkey!))
      values.set(
        subkey === '' ? name : `${subkey}\\${name}`,
        (Number(flags) & TYPE_DWORD) === TYPE_DWORD ? String(Number(value)) : value,
      );
  }
  return new Map([...defaults, ...values]);
}
