// A driver or a shim may define a name that the host has too. Each then keeps its own: the driver's gets another symbol.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const COMPLAINT = /multiple definition of [`'](\w+)'|duplicate symbol(?:: | '_)(\w+)/g;

/** The symbols that a linker found twice. */
export function duplicatesIn(output: string): string[] {
  return [...new Set([...output.matchAll(COMPLAINT)].map(([, gnu, llvm]) => (gnu ?? llvm)!))];
}

/** Writes a header for each of the driver's files to start with, and returns its path. */
export function renamingHeader(names: readonly string[], folder: string): string {
  const path = join(folder, 'shadowing.h');
  // The second name is the one that bridges/own-names.ts gives; the first pragma for a name wins.
  const lines = names.flatMap((name) =>
    [name, `ndc_own_${name}`].map((from) => `#pragma redefine_extname ${from} ndc_driver_${name}\n`),
  );
  writeFileSync(path, lines.join(''));
  return path;
}
