import { truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeText, readText } from '../../src/files/text.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const TEXT = '{ "title": "café €" }';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', utf16(TEXT)],
  ['UTF-16 with a mark', utf16(`\ufeff${TEXT}`)],
  ['big-endian UTF-16', utf16(TEXT).swap16()],
  ['big-endian UTF-16 with a mark', utf16(`\ufeff${TEXT}`).swap16()],
  ['Windows-1252', Buffer.from('{ "title": "caf\xe9 \x80" }', 'latin1')],
])('decodes %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

test('says why a file cannot be read', () => {
  const large = scratch.write('large.json', '');
  truncateSync(large, 32 * 2 ** 20 + 1);
  expect(() => readText(large)).toThrow(`cannot read ${large}: it has 33554433 bytes, and the limit is 32 MiB`);
  expect(() => readText('absent.json')).toThrow('cannot read absent.json: no such file or folder');
  expect(() => readText(scratch.path)).toThrow(`cannot read ${scratch.path}: it is a folder`);
});

test.skipIf(process.platform === 'win32')('a device is held to the limit too', () => {
  expect(() => readText('/dev/zero')).toThrow('cannot read /dev/zero: it goes on past the limit of 32 MiB');
});
