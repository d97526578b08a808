// A project may hold a device model, which has no place in a driver's image.
import { dirname, sep } from 'node:path';
import { readText } from '../../files/text.js';
import { codeIn, functionsIn, namesIn } from '../outline.js';
import type { Source } from '../project.js';
import { filesMatching } from '../windows-path.js';

interface Outline {
  readonly source: Source;
  readonly defines: readonly string[];
  readonly names: ReadonlySet<string>;
}

export function definesDevice(text: string): boolean {
  return /\bndc_device\s*=/.test(codeIn(text));
}

function isBelow(folder: string, path: string): boolean {
  return path.startsWith(folder + sep);
}

/** The files, and those whose functions they call at any remove. */
function withCallees(start: readonly Outline[], others: readonly Outline[]): Set<Outline> {
  const reached = new Set(start);
  for (const { names } of reached)
    for (const other of others) if (other.defines.some((name) => names.has(name))) reached.add(other);
  return reached;
}

/**
 * The model is the files that use ndc_device.h, those that they call, and the rest of any folder that they have to
 * themselves. A file that the driver calls too belongs to both.
 */
export function separateModel(sources: readonly Source[]): { driver: Source[]; model: Source[] } {
  const texts = sources.map(({ path }) => readText(path));
  if (!texts.some(definesDevice)) return { driver: [...sources], model: [] };
  const all = sources.map((source, index): Outline => ({
    source,
    defines: functionsIn(texts[index]!).flatMap(({ name, isStatic }) => (isStatic ? [] : name)),
    names: namesIn(texts[index]!),
  }));
  const isEntry = ({ defines }: Outline): boolean => defines.includes('DriverEntry');
  const core = all.filter((file) => !isEntry(file) && [...file.names].some((name) => name.startsWith('ndc_device')));
  const others = all.filter((file) => !core.includes(file));
  const driver = withCallees(others.filter(isEntry), others);
  const folders = core
    .map(({ source }) => dirname(source.path))
    .filter((folder) => ![...driver].some(({ source }) => isBelow(folder, source.path)));
  const beside = others.filter(({ source }) => folders.some((folder) => isBelow(folder, source.path)));
  const model = withCallees(
    [...core, ...beside],
    others.filter((file) => !isEntry(file)),
  );
  return {
    driver: all.filter((file) => driver.has(file) || !model.has(file)).map(({ source }) => source),
    model: all.filter((file) => model.has(file)).map(({ source }) => source),
  };
}

/** A model as --device names it: its folder if that holds nothing else, or else its files. */
export function modelPaths(model: readonly Source[]): string[] {
  const files = model.map(({ path }) => path).sort();
  const folder = files
    .map((path) => dirname(path))
    .find((each) => filesMatching(each, '**/*.c').join() === files.join());
  return folder ? [folder] : files;
}
