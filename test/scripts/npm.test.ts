import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { scratchFolder } from '../support/cli.js';

const folder = scratchFolder();

/** Installs with an npm that fails the first `failures` times, and prints a dot each time it starts. */
function install(failures, complaint) {
  folder.write('tries', '');
  const npm = folder.write(
    'npm.cjs',
    `const fs = require('node:fs');
     fs.appendFileSync('tries', '.');
     process.stdout.write('.');
     if (fs.statSync('tries').size <= ${failures}) console.error(${JSON.stringify(complaint)}), (process.exitCode = 7);`,
  );
  const { status, stdout, stderr } = spawnSync(process.execPath, [packagePath('scripts/npm.js'), 'install'], {
    cwd: folder.path,
    env: { ...process.env, npm_execpath: npm },
    encoding: 'utf8',
  });
  return { status, tries: stdout.length, shown: stderr.includes(complaint) };
}

it.each([
  [2, 'npm error code ECONNRESET', 0, 3],
  [1, 'npm ERR! code ETIMEDOUT', 0, 2],
  [1, 'npm error code E503', 0, 2],
  [9, 'npm error network aborted', 7, 4],
  [9, 'npm error code E404', 7, 1],
])('%i times "%s" gives status %i after %i tries', (failures, complaint, status, tries) => {
  expect(install(failures, complaint)).toEqual({ status, tries, shown: true });
});
