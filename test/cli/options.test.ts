import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfig } from '../../src/cli/config.js';
import { duration, settingOf, wholeNumber } from '../../src/cli/options.js';
import { displayPath } from '../../src/files/paths.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

test.each([
  ['{ "targte": "model" }', '1:3: unknown key "targte"; did you mean "target"?'],
  ['{\n  "strict": "yes" }', '2:13: expected true or false, found "yes"'],
  ['{ "vlanIdByteOrder": "little" }', '1:22: expected one of "network", "host", found "little"'],
  ['{ "coalescingBuffer": { "frames": 0 } }', '1:35: expected a whole number from 1 to 1000000, found 0'],
  ['{ "suites": "ndis630-vmq" }', '1:13: expected a list, found "ndis630-vmq"'],
  ['{ "target": "C:\\mine.dll" }', '1:13: a backslash in a string has to be doubled'],
])('the config %s is refused at %s', (text, error) => {
  const path = scratch.write('config.json', text);
  expect(() => loadConfig(path)).toThrow(`${displayPath(path)}:${error}`);
});

test('a config that is named has to exist', () => {
  expect(() => loadConfig('absent.json')).toThrow('cannot read absent.json: no such file or folder');
});

test("a config's paths count from its folder, and names stay names", () => {
  const beside = (name) => displayPath(join(scratch.path, name));
  const path = scratch.write('a/config.json', { target: 'out\\mine.so', suites: ['ndis630-vmq', '../mine'] });
  expect(loadConfig(path)).toMatchObject({ target: beside('a/out/mine.so'), suites: ['ndis630-vmq', beside('mine')] });
  expect(loadConfig(scratch.write('b/config.json', { target: 'model:6.20' })).target).toBe('model:6.20');
});

test('flags win over the config', () => {
  const config = scratch.write('both.json', { target: 'example', timeoutMs: 100, strict: true });
  expect(settingOf({ config }).options).toMatchObject({ target: 'example', timeoutMs: 100, strict: true });
  expect(settingOf({ config, target: 'model', timeout: 200 }).options).toMatchObject({
    target: 'model',
    timeoutMs: 200,
  });
});

test('times have units, and seconds by default', () => {
  expect(['500ms', '60s', '1.5', '10m', '2H'].map(duration)).toEqual([500, 60_000, 1500, 600_000, 7_200_000]);
  for (const text of ['', '0', '-1s', 'soon', '1d']) expect(() => duration(text)).toThrow('Expected a time such as');
});

test('whole numbers are decimal or hex, within their range', () => {
  const parse = wholeNumber(-1, 16);
  expect(['-1', '0x10'].map(parse)).toEqual([-1, 16]);
  for (const text of ['', '17', '1.5', '1e1']) expect(() => parse(text)).toThrow('from -1 to 16');
});
