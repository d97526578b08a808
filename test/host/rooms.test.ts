import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { compiler } from '../../src/build/compiler.js';
import { HOST_INCLUDES, KERNEL_FLAGS, LOADER_FLAG } from '../../src/build/host/link.js';
import { hostExports } from '../../src/build/host/exports.js';
import { packagePath } from '../../src/files/package.js';

const BUILDS_ON = {
  kernel: [],
  device: ['kernel'],
  checks: ['kernel'],
  ndis: ['kernel', 'device', 'checks'],
  loader: ['kernel', 'device'],
  abi: ['kernel', 'device', 'checks', 'ndis', 'loader'],
};

const files = globSync('*/*.{c,h}', { cwd: packagePath('native/host/src'), absolute: true }).map((path) => ({
  path,
  room: basename(dirname(path)),
  code: readFileSync(path, 'utf8').replace(/\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"/g, ''),
}));

const definedIn = new Map(
  files.flatMap(({ room, code }) =>
    [...code.matchAll(/^(?!static|typedef)\w[\w *]*?(\w+)\([^;{]*\{/gm)].map(([, name]) => [name, room]),
  ),
);

test('no room of the host names a function of a room that it does not build on', () => {
  const trespasses = files.flatMap(({ path, room, code }) =>
    [...new Set(code.match(/\w+/g))]
      .filter((name) => definedIn.has(name) && ![room, ...BUILDS_ON[room]].includes(definedIn.get(name)))
      .map((name) => `${room}/${basename(path)} names ${name} of ${definedIn.get(name)}`),
  );
  expect(definedIn.get('nh_restart')).toBe('ndis');
  expect(trespasses).toEqual([]);
});

test('every function under a name of Windows can be imported', () => {
  const exported = new Set(hostExports().map(({ symbol }) => symbol));
  const windows = [...definedIn.keys()].filter((name) => /^[A-Z]\w*[a-z]/.test(name));
  expect(windows.length).toBeGreaterThan(150);
  expect(windows.filter((name) => !exported.has(name))).toEqual([]);
});

// A callback that lacks NTAPI is only a warning, and would be called with its arguments in the wrong registers.
test.runIf(process.arch === 'x64')('the host for built drivers compiles without a warning', () => {
  const [command, ...leading] = compiler();
  const flags = [...KERNEL_FLAGS, LOADER_FLAG, ...HOST_INCLUDES.map((folder) => `-I${folder}`)];
  const sources = files.map(({ path }) => path).filter((path) => path.endsWith('.c'));
  const check = () =>
    execFileSync(command, [...leading, ...flags, '-Wall', '-Wextra', '-Werror', '-fsyntax-only', ...sources]);
  expect(check).not.toThrow();
});
