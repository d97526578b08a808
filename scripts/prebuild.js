// Puts the host for built drivers and the library for breakpoints in prebuilt/, for Linux and for Windows, so that the
// packed package needs no compiler.
// --into FOLDER writes there instead, and --remove clears up after packing.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { compileBreakpoints } from './breakpoints.js';
import { root } from './node.js';

const COMPILERS = { linux: 'x86_64-linux-gnu-gcc', win32: 'x86_64-w64-mingw32-gcc' };

const { values } = parseArgs({
  options: { remove: { type: 'boolean' }, into: { type: 'string' }, only: { type: 'string' } },
});
const folder = values.into ?? join(root, 'prebuilt');

function compilerFor(platform) {
  const own = process.platform === platform && process.arch === 'x64' ? ['cc', 'gcc'] : [];
  return [COMPILERS[platform], ...own].find((command) => spawnSync(command, ['--version']).status === 0);
}

async function buildFor(platform) {
  process.env.CC = compilerFor(platform) ?? '';
  if (!process.env.CC) {
    console.error(`warning: ${COMPILERS[platform]} is missing, so on ${platform} this package will need a C compiler`);
    // A package for one's own use may go without, and so may an install from git.
    process.exit(process.env.npm_command === 'publish' ? 1 : 0);
  }
  const { compileLoaderHost, prebuiltPath } = await import('../dist/build/host/loader.js');
  mkdirSync(folder, { recursive: true });
  copyFileSync(await compileLoaderHost(), join(folder, basename(prebuiltPath(platform))));
  if (!compileBreakpoints(process.env.CC, platform, folder)) process.exit(1);
}

if (values.only) await buildFor(values.only);
else {
  if (!values.into) rmSync(folder, { recursive: true, force: true });
  // A process uses one compiler.
  for (const platform of values.remove ? [] : Object.keys(COMPILERS)) {
    const words = [fileURLToPath(import.meta.url), '--only', platform, '--into', folder];
    if (spawnSync(process.execPath, words, { stdio: 'inherit' }).status !== 0) process.exit(1);
  }
}
