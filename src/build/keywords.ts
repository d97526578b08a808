// The keywords that a build links in: the INF's, and the user's.
import { displayPath } from '../files/paths.js';
import { readText } from '../files/text.js';
import { readInf, type Installed } from './inf/keywords.js';
import { valueOf, type Keywords, type RegistryValue } from './inf/registry.js';

export interface BuildKeywords {
  /** The INF that was read. */
  readonly inf?: string;
  readonly defaults: Keywords;
  readonly overrides: Keywords;
  readonly notes: readonly string[];
}

/** The first INF that installs an adapter on x64, or else the first of all. */
function chooseInf(paths: readonly string[]): Pick<Installed, 'keywords' | 'notes'> & { path?: string } {
  let chosen: { path: string; installed: Installed } | undefined;
  for (const path of paths) {
    const installed = readInf(readText(path), displayPath(path));
    if (!chosen || installed.forHost) chosen = { path, installed };
    if (installed.forHost) break;
  }
  if (!chosen)
    return { keywords: new Map(), notes: ['there is no INF, so keywords have no defaults; name one with --inf'] };
  const { keywords, notes } = chosen.installed;
  const choice = `of several INFs, ${displayPath(chosen.path)} was read; name another with --inf`;
  return { path: chosen.path, keywords, notes: paths.length > 1 ? [choice, ...notes] : notes };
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
  return { inf: inf.path, defaults: inf.keywords, overrides, notes };
}
