import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { RULES, ruleOf } from '../../src/rules/catalogue.js';
import { isPlain } from '../../src/scenario/scenario.js';
import { compileStep } from '../../src/vectors/compile.js';
import { decompileStep } from '../../src/vectors/decompile.js';
import { listSuites, selectVectors } from '../../src/vectors/select.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const vectors = selectVectors();
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
const idsWhere = (predicate) => vectors.filter(predicate).map(({ id }) => id);

/** JSON with sorted keys, and without the keys named. */
const canonical = (value, ...without) =>
  JSON.stringify(value, (key, item) => {
    if (without.includes(key)) return undefined;
    if (item instanceof Uint8Array) return [...item];
    return item?.constructor === Object
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => a.localeCompare(b)))
      : item;
  });

test('at least 500 vectors ship, each with a title and rules', () => {
  expect(vectors.length).toBeGreaterThanOrEqual(500);
  expect(idsWhere(({ title, rules }) => title === '' || /\$[a-z]/i.test(title) || rules.length === 0)).toEqual([]);
});

test("an id starts with its file's path", () => {
  const stem = (file) =>
    relative(packagePath('vectors'), file)
      .replaceAll('\\', '/')
      .replace(/\.json$/, '');
  expect(idsWhere(({ id, file }) => !id.startsWith(`${stem(file)}/`))).toEqual([]);
});

test('no two have the same interface and steps', () => {
  const groups = new Map();
  for (const vector of vectors) {
    const key = canonical([vector.interface, vector.steps], 'note');
    groups.set(key, [...(groups.get(key) ?? []), vector.id]);
  }
  expect([...groups.values()].filter((ids) => ids.length > 1)).toEqual([]);
});

test('every must and should rule is named by a vector', () => {
  const named = new Set(vectors.flatMap(({ rules }) => rules));
  const binding = RULES.filter(({ level }) => level === 'must' || level === 'should');
  expect(binding.map(({ id }) => id).filter((id) => !named.has(id))).toEqual([]);
});

test('no vector names a rule that holds at none of its versions', () => {
  const misplaced = ({ rules, ndis }) => rules.some((id) => !ruleOf(id).versions.some((at) => ndis.includes(at)));
  expect(idsWhere(misplaced)).toEqual([]);
});

const sendsDamage = (vector) =>
  /"(malformed|guarded)":|"exceed":"(queues|vports)"/.test(JSON.stringify(vector.steps)) &&
  !vector.rules[0].startsWith('SHORT-BUFFER');

test('the robustness suite has the vectors that send what NDIS would stop', () => {
  expect(idsWhere(sendsDamage).length).toBeGreaterThan(20);
  expect(selectVectors(['robustness']).map(({ id }) => id)).toEqual(idsWhere(sendsDamage));
});

test.each(listSuites().filter(({ name }) => name !== 'robustness'))(
  'the suite $name selects the vectors of its interface and version',
  ({ name }) => {
    const [, minor, kind] = /^(?:ndis6(\d\d)-)?(\w+)$/.exec(name);
    const versions = minor ? [`6.${minor}`] : ['6.20', '6.30'];
    const versionsOf = (vector) => vector.ndis.filter((version) => versions.includes(version));
    const expected = vectors.filter(
      (vector) => vector.interface === kind && versionsOf(vector).length > 0 && !sendsDamage(vector),
    );
    expect(expected.length).toBeGreaterThan(50);
    expect(selectVectors([name]).map(({ id, ndis }) => `${id} ${ndis.join()}`)).toEqual(
      expected.map((vector) => `${vector.id} ${versionsOf(vector).join()}`),
    );
  },
);

test('there is a suite for each interface at each version', () => {
  expect(listSuites().map(({ name }) => name)).toEqual(
    expect.arrayContaining(['basic', 'ndis620-vmq', 'ndis630-coalescing', 'ndis630-sriov', 'ndis630-vmq']),
  );
});

test('each passes on the C example at each of its versions, but those for VXLAN, which needs NDIS 6.50', () => {
  const options = ['--strict', '--json', 'report.json'];
  const { status } = cli(['run', '--target', 'example', ...options], scratch.path);
  const { results } = readJson(`${scratch.path}/report.json`);
  const outcome = ({ id, verdict, ndis }) => (verdict === 'skip' ? `${id} skip` : `${id} ${verdict} ${ndis.join()}`);
  expect(results.map(outcome)).toEqual(
    vectors.map(({ id, ndis, rules }) =>
      outcome({ id, ndis, verdict: rules.includes('VXLAN-INNER-MAC') ? 'skip' : 'pass' }),
    ),
  );
  expect(status).toBe(0);
});

test('decompiling a step and compiling it again changes nothing but its expectation', () => {
  const address = 0x0200000000fe;
  const meaning = (step) => canonical(step, 'expect', 'spec').replace(/,?"(junk|perQueueIndication)":false/g, '');
  const changed = (vector) =>
    vector.steps
      .map((json) => compileStep(json, address))
      .filter(isPlain)
      .some((step) => {
        const json = decompileStep(step, { address, mode: { ndis: '6.30', interface: vector.interface } });
        return meaning(compileStep(json, address)) !== meaning(step);
      });
  expect(idsWhere(changed)).toEqual([]);
});

describe('the published schemas', () => {
  const ajv = new Ajv({ strictTypes: false, code: { optimize: false }, inlineRefs: false });
  const schemaOf = (name) => readJson(packagePath('schema', `${name}.schema.json`));

  test.each(['vectors', 'config'])('that of %s is a draft-07 schema with no unknown keyword', (name) => {
    expect(schemaOf(name).$schema).toBe('http://json-schema.org/draft-07/schema#');
    expect(() => ajv.addSchema(schemaOf(name), name).getSchema(name)).not.toThrow();
  });

  test('that of vectors accepts every shipped file, and not a wrong one', () => {
    const accepts = new Ajv({ strict: false, code: { optimize: false }, inlineRefs: false }).compile(
      schemaOf('vectors'),
    );
    expect([...new Set(vectors.map(({ file }) => file))].filter((file) => !accepts(readJson(file)))).toEqual([]);
    expect(accepts(vectorFile({ steps: [{ receive: { vlan: { id: 4096 } } }] }))).toBe(false);
  });
});
