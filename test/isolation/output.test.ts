import { fstatSync, writeSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { OutputFile } from '../../src/isolation/output.js';

function fileWith(text: string) {
  const file = new OutputFile();
  onTestFinished(() => file.close());
  writeSync(file.descriptor, text);
  return file;
}

test('short output is kept whole, until it is cleared', () => {
  const file = fileWith('one');
  expect(file.read()).toBe('one');
  file.clear();
  writeSync(file.descriptor, 'two');
  expect(file.read()).toBe('two');
});

test('trimming a flood keeps its start, its end and the count of what lay between', () => {
  const flood = 65 * 2 ** 20;
  const file = fileWith(`first${'.'.repeat(flood)}last`);
  const untrimmed = file.read();
  expect(untrimmed).toMatch(new RegExp(`^first\\.+\\n\\[${flood + 9 - 16384} bytes left out]\\n\\.+last$`));
  file.trim();
  expect(fstatSync(file.descriptor).size).toBe(16384);
  expect(file.read()).toBe(untrimmed);
});
