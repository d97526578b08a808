import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SetupError } from '../../src/files/errors.js';
import { writeAtomically } from '../../src/files/write.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

test('creates the folder, replaces the file and leaves no draft', () => {
  const path = join(scratch.path, 'a/b/report.xml');
  writeAtomically(path, 'a longer first text');
  writeAtomically(path, 'second');
  expect(readFileSync(path, 'utf8')).toBe('second');
  expect(readdirSync(join(scratch.path, 'a/b'))).toEqual(['report.xml']);
});

test.skipIf(process.platform === 'win32')("writes through a link, and keeps the file's permissions", () => {
  const [real, link] = [join(scratch.path, 'real'), join(scratch.path, 'link')];
  writeFileSync(real, 'old', { mode: 0o600 });
  symlinkSync(real, link);
  writeAtomically(link, 'new');
  expect(readFileSync(real, 'utf8')).toBe('new');
  expect([lstatSync(link).isSymbolicLink(), statSync(real).mode & 0o777]).toEqual([true, 0o600]);
});

test.each([
  ['it is a folder', scratch.path],
  ['a part of the path is not a folder', join(scratch.write('plain', ''), 'report.xml')],
])('says that %s', (cause, path) => {
  expect(() => writeAtomically(path, '')).toThrow(new SetupError(`cannot write ${path}: ${cause}`));
});
