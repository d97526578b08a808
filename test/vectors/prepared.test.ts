import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { loadVectorFiles, prepareVectorFiles } from '../../src/vectors/load.js';
import { PreparedVectors } from '../../src/vectors/prepared.js';
import { shippedFiles } from '../../src/vectors/select.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();

/** Prepares a file with titles that it does not have, which shows where its vectors come from. */
function prepared(name: string, ...ids: string[]) {
  const path = scratch.write(`${name}.json`, vectorFile(...ids.map((id) => ({ id, title: 'parsed' }))));
  const folder = join(scratch.path, name);
  const vectors = loadVectorFiles([path]).map((vector) => ({ ...vector, title: 'prepared' }));
  new PreparedVectors(folder).save([{ text: readFileSync(path, 'utf8'), vectors }]);
  const load = (paths = [path], choose?: Parameters<typeof loadVectorFiles>[1]) =>
    loadVectorFiles(paths, choose, new PreparedVectors(folder));
  return { path, folder, load };
}

test('the shipped vectors are the same, prepared or parsed', () => {
  const folder = join(scratch.path, 'shipped');
  prepareVectorFiles(shippedFiles(), new PreparedVectors(folder));
  expect(readdirSync(folder)).toHaveLength(shippedFiles().length + 1);
  expect(loadVectorFiles(shippedFiles(), undefined, new PreparedVectors(folder))).toEqual(
    loadVectorFiles(shippedFiles()),
  );
});

test('what the build prepared is found by the built loader, and not by one that runs from the source', async () => {
  const built = (await import(packagePath('dist/vectors/prepared.js'))) as { PreparedVectors: typeof PreparedVectors };
  const text = readFileSync(shippedFiles()[0], 'utf8');
  expect(new built.PreparedVectors().find(text, '')?.vectors()).toBeDefined();
  expect(new PreparedVectors().find(text, '')).toBeUndefined();
});

test('a file is found by its text, and named as it was asked for', () => {
  const { path, load } = prepared('original', 'a');
  const copy = scratch.write('copy.json', readFileSync(path));
  expect(load([copy])).toMatchObject([{ title: 'prepared', file: expect.stringMatching(/copy\.json$/) }]);
});

test('an edit that keeps the length is noticed', () => {
  const { path, load } = prepared('edited', 'a');
  writeFileSync(path, readFileSync(path, 'utf8').replace('"a"', '"b"'));
  expect(load()).toMatchObject([{ id: 'b', title: 'parsed' }]);
  writeFileSync(path, readFileSync(path, 'utf8').replace('vmq', 'vmx'));
  expect(() => load()).toThrow(/edited\.json:\d+:\d+: expected/);
});

test.each<[string, (file: string) => void]>([
  ['missing', (file) => rmSync(file)],
  ['cut', (file) => writeFileSync(file, readFileSync(file).subarray(0, -1))],
  ['altered', (file) => writeFileSync(file, readFileSync(file, 'latin1').replace('"a"', '"b"'), 'latin1')],
])('an index or an entry that is %s is passed over', (name, damage) => {
  for (const which of [0, 1]) {
    const { folder, load } = prepared(`${name}-${which}`, 'a');
    damage(join(folder, readdirSync(folder)[which]));
    expect(load()).toMatchObject([{ id: 'a', title: 'parsed' }]);
  }
});

test('only the chosen vectors are given, but every id has to be unique', () => {
  const { path, load } = prepared('chosen', 'a', 'b');
  const onlyA = () => (id: string) => id === 'a';
  expect(load([path], onlyA)).toMatchObject([{ id: 'a' }]);
  const other = scratch.write('other.json', vectorFile({ id: 'b' }));
  expect(() => load([path, other], onlyA)).toThrow(/other\.json.*duplicate id "b"; the first is at .*chosen\.json/);
});

test('a file with a mistake does not stop the build, and is reported when it is used', () => {
  const [path, folder] = [scratch.write('wrong.json', '{'), join(scratch.path, 'wrong')];
  prepareVectorFiles([path], new PreparedVectors(folder));
  expect(() => loadVectorFiles([path], undefined, new PreparedVectors(folder))).toThrow('expected }');
});
