// The configuration keywords that installing an INF would put into the adapter's registry key.
import { chooseInstall } from './install.js';
import { Registry, valueOf, type Keywords, type RegistryValue } from './registry.js';
import { Inf, type Entry } from './syntax.js';

export interface Installed {
  readonly keywords: Keywords;
  /** It installs a network adapter on x64. */
  readonly forHost: boolean;
  readonly hardwareId?: string;
  /** What was passed over or assumed, each with its place. */
  readonly notes: readonly string[];
}

/** The directives that Windows copies from a network adapter's install section into its key. */
const COPIED_DIRECTIVES: Record<string, RegistryValue['type']> = {
  Characteristics: 'dword',
  BusType: 'string',
  '*IfType': 'dword',
  '*MediaType': 'dword',
  '*PhysicalMediaType': 'dword',
};

/** The sections that a directive lists, over all of its occurrences. */
function sectionsNamed(inf: Inf, section: string, directive: string): string[] {
  return inf.directives(section, directive).flatMap((entry) =>
    inf
      .fieldsOf(entry)
      // Quotes hold either one name, which may have commas, or a whole list.
      .flatMap((field) => (inf.section(field) ? field : field.split(',').map((name) => name.trim())))
      .filter((name) => {
        if (name !== '' && !inf.section(name))
          inf.note(entry.line, `${directive} names [${name}], which is not in this file; its values are left out`);
        return name !== '' && inf.section(name) !== undefined;
      }),
  );
}

/** DelReg is not run: it comes before AddReg, when a new adapter's key is still empty. */
function install(inf: Inf, section: string, registry: Registry): void {
  const sections = [...sectionsNamed(inf, section, 'Needs'), section];
  const linesOf = (name: string, directive: string): Entry[] =>
    sectionsNamed(inf, name, directive).flatMap((listed) => inf.section(listed)!);
  for (const name of sections) {
    for (const entry of linesOf(name, 'AddReg')) registry.addReg(inf, entry);
    for (const entry of linesOf(name, 'BitReg')) registry.bitReg(inf, entry);
  }
  for (const [name, type] of Object.entries(COPIED_DIRECTIVES)) {
    const [entry] = inf.directives(section, name);
    if (!entry) continue;
    const value = valueOf(type, inf.fieldsOf(entry));
    if (typeof value === 'string') inf.note(entry.line, `${name} is not ${value}, and is not set`);
    else registry.set(name, value);
  }
}

/** A required parameter under Ndi\params gets its default, unless it has a value. An optional one stays absent. */
function applyDefaults(registry: Registry): void {
  for (const [path, value] of registry.keywords()) {
    const name = /^ndi\\params\\([^\\]+)\\default$/i.exec(path)?.[1];
    if (name === undefined || registry.get(name)) continue;
    const optional = String(registry.get(`Ndi\\params\\${name}\\Optional`)?.data);
    if (Number(optional) !== 1) registry.set(name, value);
  }
}

/** @param file Its name in messages. */
export function readInf(text: string, file: string): Installed {
  const inf = new Inf(text, file);
  const registry = new Registry();
  const makers = inf.section('Manufacturer') ?? [];
  const chosen = makers.length > 0 ? chooseInstall(inf, makers) : undefined;
  if (chosen) install(inf, chosen.section, registry);
  else if (makers.length === 0) {
    inf.note(1, 'there is no [Manufacturer] to name a device, so the HKR lines of every section are read');
    for (const entry of [...inf.sections.values()].flat())
      if (entry.key === undefined && /^HKR$/i.test(entry.fields[0]!)) registry.addReg(inf, entry);
  }
  applyDefaults(registry);
  const isAdapter = inf.directives('Version', 'Class').every((entry) => /^net$/i.test(inf.fieldsOf(entry)[0]!));
  return {
    keywords: registry.keywords(),
    forHost: isAdapter && chosen?.forHost === true,
    hardwareId: chosen?.hardwareId,
    notes: [...inf.notes],
  };
}
