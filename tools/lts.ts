// Runs the tests on the newest Node LTS. The arguments go to vitest, so file filters work.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import { execute, fetchPackage } from './support/programs.js';

/** The npm packages of Node have no tag for it. An even major becomes LTS each October. */
const LTS_MAJOR = '26';

const system = process.platform === 'win32' ? 'win' : process.platform;
const folder = join(fetchPackage(`node-${system}-${process.arch}`, LTS_MAJOR), 'bin');
// The tests start children through process.execPath; PATH is for those that start `node` by name.
const env = { ...process.env, PATH: `${folder}${delimiter}${process.env.PATH}` };

const version = execute('node', ['--version'], { env }).trim();
if (!version.startsWith(`v${LTS_MAJOR}.`)) throw new Error(`node is ${version}, not the one in ${folder}`);
console.log(`Node ${version}`);

const vitest = [packagePath('node_modules/vitest/vitest.mjs'), 'run', ...process.argv.slice(2)];
process.exitCode = spawnSync('node', vitest, { cwd: packagePath(), env, stdio: 'inherit' }).status ?? 1;
