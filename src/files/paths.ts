import { isAbsolute, relative, resolve, sep } from 'node:path';

/** A path for people: relative if it lies below the working folder, and with forward slashes. */
export function displayPath(path: string): string {
  const below = relative(process.cwd(), path);
  const outside = below.split(sep)[0] === '..' || isAbsolute(below);
  return (outside ? resolve(path) : below || '.').replaceAll(sep, '/');
}
