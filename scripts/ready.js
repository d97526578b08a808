// Installs the dependencies if they are missing or stale, then compiles. It runs before there is a TypeScript compiler.
import { statSync } from 'node:fs';
import { node } from './node.js';

function modified(path) {
  return statSync(new URL(`../${path}`, import.meta.url), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  // Unlike `npm ci`, this leaves alone what is already there and may be in use.
  node('scripts/npm.js', 'install', '--no-save', '--include=dev', '--ignore-scripts');
}
node('scripts/compile.js', '--tools');
