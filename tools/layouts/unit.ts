// A translation unit: some headers, as one compiler sees them.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execute } from '../support/programs.js';

export interface Unit {
  readonly name: string;
  /** The program and its leading arguments. */
  readonly compiler: readonly [string, ...string[]];
  /** What clang calls that compiler's target. */
  readonly target: string;
  readonly flags: readonly string[];
  readonly headers: readonly string[];
}

export const scratch: string = mkdtempSync(join(tmpdir(), 'ndis-conform-layouts-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const SOURCE = join(scratch, 'unit.c');
const OUTPUT = { encoding: 'utf8', maxBuffer: 2 ** 29 } as const;

function write({ headers }: Unit, lines: readonly string[]): void {
  writeFileSync(
    SOURCE,
    [...headers.map((header) => `#include <${header}>`), '#line 1 "probe"', ...lines, ''].join('\n'),
  );
}

/** The compiler that is clang, for a target. Without `-glldb` it describes bit fields in DWARF 2's way. */
export function clang(target: string): Unit['compiler'] {
  return ['clang', `--target=${target}`, '-glldb'];
}

/** Runs the unit's compiler on its headers followed by `lines`, and returns what it printed. */
export function compile(unit: Unit, lines: readonly string[], action: readonly string[]): string {
  write(unit, lines);
  const [program, ...leading] = unit.compiler;
  return execute(program, [...leading, ...unit.flags, '-w', ...action, SOURCE], OUTPUT);
}

/** The lines that compile after the headers. Always asks clang: gcc looks for a near spelling of each unknown name. */
export function acceptable(unit: Unit, lines: readonly string[]): string[] {
  write(unit, lines);
  const terse = ['-ferror-limit=0', '-fno-spell-checking', '-fno-caret-diagnostics', '-Wno-everything'];
  // Or else a macro for a qualifier would pass as the type int, and a parameter called `index` as a function.
  const action = [...terse, '-Werror=implicit-int', '-fno-builtin', '-fsyntax-only', SOURCE];
  const { stderr, error } = spawnSync('clang', [`--target=${unit.target}`, ...unit.flags, ...action], OUTPUT);
  if (error) throw error;
  const refused = new Set([...stderr.matchAll(/^probe:(\d+):\d+: error/gm)].map(([, line]) => Number(line) - 1));
  return lines.filter((_, index) => !refused.has(index));
}
