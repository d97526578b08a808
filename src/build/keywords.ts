// The keywords that a build links in: the INF's, and the user's.
import { SetupError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import { readInf, type Installed } from './inf/keywords.js';
import { valueOf, type Keywords, type RegistryValue } from './inf/registry.js';

export interface BuildKeywords {
  /** The INF that was read. */
  readonly inf?: string;
  readonly defaults: Keywords;
  readonly overrides: Keywords;
  /** If the INF installs the driver for a PCI device. */
  readonly pciId?: string;
  readonly notes: readonly string[];
}

const isPci = (id: string): boolean => /^pci\\/i.test(id);

/** The first INF that installs an adapter on x64, or else the first of all. */
function chooseInf(paths: readonly string[]): Pick<Installed, 'keywords' | 'notes' | 'hardwareId'> & { path?: string } {
  let chosen: { path: string; installed: Installed } | undefined;
  for (const path of paths) {
    const text = readText(path);
    if (/^MZ[^]{0,62}\0/.test(text)) throw new SetupError(`${displayPath(path)} is a program or a driver, not an INF`);
    const installed = readInf(text, displayPath(path));
    if (!chosen || installed.forHost) chosen = { path, installed };
    if (installed.forHost) break;
  }
  if (!chosen)
    return { keywords: new Map(), notes: ['there is no INF, so keywords have no defaults; name one with --inf'] };
  const { keywords, notes, hardwareId } = chosen.installed;
  const choice = `of several INFs, ${displayPath(chosen.path)} was read; name another with --inf`;
  return { path: chosen.path, keywords, hardwareId, notes: paths.length > 1 ? [choice, ...notes] : notes };
}

/** Setup writes the id by which it found the device. For PCI the host writes that of the device model, which may be any of the INF's. */
function withDeviceId(keywords: Keywords, id: string | undefined): Keywords {
  if (id === undefined || isPci(id)) return keywords;
  const taken = new Set([...keywords.keys()].map((name) => name.toLowerCase()));
  const names = ['MatchingDeviceId', 'ComponentId'].filter((name) => !taken.has(name.toLowerCase()));
  return new Map([...keywords, ...names.map((name): [string, RegistryValue] => [name, { type: 'string', data: id }])]);
}

/** @param given Each takes the type that the INF gives its keyword, and is otherwise a string. */
export function readKeywords(infs: readonly string[], given: Readonly<Record<string, string>> = {}): BuildKeywords {
  const inf = chooseInf(infs);
  const notes = [...inf.notes];
  const types = new Map([...inf.keywords].map(([name, { type }]) => [name.toLowerCase(), type]));
  const typed = (name: string, text: string): RegistryValue => {
    const type = types.get(name.toLowerCase()) ?? 'string';
    if (type === 'string' || type === 'none') return { type: 'string', data: text };
    const value = valueOf(type, text.split(/\s*,\s*/));
    if (typeof value !== 'string') return value;
    notes.push(`the keyword ${name}=${text} is set as a string, though in the INF it is ${value}`);
    return { type: 'string', data: text };
  };
  const overrides = new Map(Object.entries(given).map(([name, text]) => [name, typed(name, text)]));
  return {
    inf: inf.path,
    defaults: withDeviceId(inf.keywords, inf.hardwareId),
    pciId: inf.hardwareId && isPci(inf.hardwareId) ? inf.hardwareId : undefined,
    overrides,
    notes,
  };
}
