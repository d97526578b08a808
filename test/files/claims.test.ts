import { linkSync, readdirSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { claim } from '../../src/files/claims.js';
import { readText } from '../../src/files/text.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const at = (name: string) => `${scratch.path}/${name}`;
const json = (name: string) => ({ role: '--json', path: at(name) });
const junit = (name: string) => ({ role: '--junit', path: at(name) });

describe.skipIf(process.platform === 'win32')('claiming outputs', () => {
  scratch.write('deep/er/old', 'old');
  linkSync(at('deep/er/old'), at('hard'));
  symlinkSync('deep/er', at('folder'));
  symlinkSync('deep/new', at('dangling'));
  symlinkSync('loop', at('loop'));

  test.each([
    ['new', './absent/../new'],
    ['deep/er/old', 'hard'],
    ['deep/er/a/new', 'folder/a/new'],
    ['deep/new', 'folder/../new'],
    ['deep/new', 'dangling'],
  ])('%s is %s', (one, other) => {
    const message = `--json ${at(one)} and --junit ${at(other)} are the same file`;
    expect(() => claim([json(one), junit(other)], [])).toThrow(message);
    expect(() => claim([json(one)], [junit(other)])).toThrow(message);
  });

  test('a file cannot be a folder too', () => {
    expect(() => claim([junit('a/b'), json('a')], [])).toThrow(`--json ${at('a')} would be a file`);
  });

  test.each([
    ['loop', 'its links form a loop'],
    ['new/', 'it is a folder'],
    ['hard/new', 'a part of the path is not a folder'],
  ])('%s cannot be written', (name, cause) => {
    expect(() => claim([json(name)], [])).toThrow(`cannot write ${at(name)}: ${cause}`);
  });

  test('what is apart is accepted, and nothing is made', () => {
    const before = readdirSync(scratch.path);
    const nothing = { role: '--html', path: '/dev/null' };
    claim([json('new'), junit('folder/../new'), json('newer/a'), nothing, { ...nothing }], [json('hard')]);
    expect(readdirSync(scratch.path)).toEqual(before);
  });

  test('a claimed file cannot be read, unless it is to be updated', () => {
    claim([json('hard')], []);
    expect(() => readText(at('folder/old'))).toThrow(`--json ${at('hard')} would overwrite it`);
    claim([{ ...json('hard'), kind: 'update' }], []);
    expect(readText(at('folder/old'))).toBe('old');
  });
});
