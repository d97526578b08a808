import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { isRuleId, RULES } from '../../src/rules/catalogue.js';

const idsWhere = (predicate) => RULES.filter(predicate).map(({ id }) => id);

test('no id stands in two topics', () => {
  expect(idsWhere(({ id }, i) => RULES.findIndex((rule) => rule.id === id) !== i)).toEqual([]);
});

test('an id is upper-case words, and starts with OPEN- exactly if the rule is open', () => {
  expect(idsWhere(({ id }) => !/^[A-Z\d]+(-[A-Z\d]+)*$/.test(id))).toEqual([]);
  expect(idsWhere(({ id }) => id.startsWith('OPEN-'))).toEqual(idsWhere(({ level }) => level === 'open'));
});

test("a statement fits a line of a report and a cell of a table, and its source is a page of Microsoft's", () => {
  expect(idsWhere(({ statement }) => !/^[^|\n]+[^.]$/.test(statement))).toEqual([]);
  expect(idsWhere(({ source }) => !/^https:\/\/learn\.microsoft\.com\/[\w/-]+$/.test(source))).toEqual([]);
});

test('a must, and no other rule, names the section that demands it', () => {
  expect(idsWhere(({ section }) => Boolean(section))).toEqual(idsWhere(({ level }) => level === 'must'));
});

test('every open rule that the manual, the vectors or the C example mention exists', () => {
  const mentioned = ['docs', 'vectors', 'native/example']
    .flatMap((folder) => readdirSync(packagePath(folder), { recursive: true }).map((name) => packagePath(folder, name)))
    .filter((path) => /\.(md|json|c|h)$/.test(path))
    .flatMap((path) => readFileSync(path, 'utf8').match(/\bOPEN(-[A-Z\d]+)+/g) ?? []);
  expect(mentioned).toContain('OPEN-TAG');
  expect(mentioned.filter((id) => !isRuleId(id))).toEqual([]);
});
