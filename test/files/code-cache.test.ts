import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const LOADER = packagePath('dist/bundle/code-cache.cjs');
const starter = scratch.write('start.cjs', 'require(process.argv[2]).requireCached(process.argv[3]);');

/** Each run is a process of its own, as V8 remembers what it has compiled. */
function program(name: string, cache = join(scratch.path, name)) {
  const write = (word: string) => scratch.write(`${name}.cjs`, `process.stdout.write((() => '${word}')());`);
  const file = write('older');
  const env = { ...process.env, NDIS_CONFORM_CACHE: cache };
  return {
    write,
    run: (...flags: string[]) =>
      execFileSync(process.execPath, [...flags, starter, LOADER, file], { env, encoding: 'utf8' }),
    cached: () => readdirSync(join(cache, 'code')).map((each) => join(cache, 'code', each)),
  };
}

test('the bytecode is written once, and replaced after an edit that keeps the length', () => {
  const { write, run, cached } = program('edited');
  run();
  const { ino } = statSync(cached()[0]);
  expect([run(), statSync(cached()[0]).ino]).toEqual(['older', ino]);
  write('newer');
  expect([run(), cached().length]).toEqual(['newer', 1]);
});

test('damaged bytecode is not run', () => {
  const { run, cached } = program('damaged');
  run();
  const [file] = cached() as [string];
  const bytes = readFileSync(file, 'latin1');
  expect(bytes).toContain('older');
  for (const damaged of [bytes.replace('older', 'wrong'), bytes.slice(0, 100)]) {
    writeFileSync(file, damaged, 'latin1');
    expect(run()).toBe('older');
  }
});

test('a V8 with other flags keeps bytecode of its own', () => {
  const { run, cached } = program('flags');
  expect([run(), run('--no-opt'), cached().length]).toEqual(['older', 'older', 2]);
});

test('a cache that cannot be written is done without', () => {
  expect(program('unwritable', join(starter, 'cache')).run()).toBe('older');
});
