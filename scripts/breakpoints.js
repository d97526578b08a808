// Compiles native/breakpoints ahead of any run, so that fuzzing code without instrumentation needs no compiler.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './node.js';

const SOURCE = join(root, 'native/breakpoints');
const FLAGS = ['-std=gnu11', '-O2', '-Wall', '-Wextra', '-shared', '-s', '-fno-builtin'];
const SYSTEMS = {
  // It names no C library, and so takes the process's, be that glibc or musl.
  linux: { extension: 'so', flags: ['-fPIC', '-fvisibility=hidden', '-nostdlib', '-Wl,-z,nodelete,-z,now'] },
  win32: { extension: 'dll', flags: ['-static'] },
};

/** Says whether that worked. src/targets/breakpoints/traps.ts looks for the same name. */
export function compileBreakpoints(compiler, platform, folder) {
  if (!SYSTEMS[platform]) return false;
  const { extension, flags } = SYSTEMS[platform];
  const sources = readdirSync(SOURCE).flatMap((name) => (name.endsWith('.c') ? [join(SOURCE, name)] : []));
  const output = join(folder, `breakpoints-${platform}-x64.${extension}`);
  mkdirSync(folder, { recursive: true });
  return spawnSync(compiler, [...FLAGS, ...flags, ...sources, '-o', output], { stdio: 'inherit' }).status === 0;
}
