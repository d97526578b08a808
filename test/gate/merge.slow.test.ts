import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { cli, scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';

const scratch = scratchFolder();
const here = (...parameters) => cli(parameters, scratch.path);
const report = (name) => JSON.parse(readFileSync(join(scratch.path, name), 'utf8'));
const shard = (index, ...more) =>
  here('run', 'v.json', '-t', 'model', '--shard', `${index}/3`, '--json', `parts/${index}.json`, ...more);

beforeAll(() => {
  scratch.write(
    'v.json',
    vectorFile({ id: 'a' }, { id: 'b', steps: WRONG_STEPS }, { id: 'c', ndis: ['6.20'] }, { id: 'd' }, { id: 'e' }),
  );
  [1, 2, 3].forEach((index) => shard(index));
});

it('joins shards into the whole run, in its order', () => {
  expect(here('merge', 'parts', '--json', 'all.json').status).toBe(1);
  expect(report('all.json').results.map(({ id, verdict }) => `${id} ${verdict}`)).toEqual([
    'a pass',
    'b fail',
    'c skip',
    'd pass',
    'e pass',
  ]);
  expect(here('merge', 'parts/*.json', '--update-baseline').status).toBe(0);
});

it.each([
  [['parts/1.json', 'parts/3.json'], 'missing shard: 2/3'],
  [['parts/1.json', 'parts/1.json', 'parts/2.json', 'parts/3.json'], 'shard 1 is given twice'],
  [['v.json'], 'v.json:1:1: missing key "command"'],
])('refuses %j', (files, message) =>
  expect(here('merge', ...files)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
);

it('refuses a shard of another selection', () => {
  shard(3, '--id', 'a', '--id', 'b', '--id', 'd', '--json', 'other.json');
  expect(here('merge', 'parts/1.json', 'parts/2.json', 'other.json').stderr).toContain(
    'the selection of vectors differs',
  );
});

it('without guidance, shards of the fuzzer play between them the scenarios of the whole', () => {
  const fuzz = (name, ...more) =>
    here('fuzz', '-t', 'model', '--seed', '1', '--runs', '126', '--no-guidance', '--json', name, ...more);
  fuzz('whole.json');
  fuzz('f1.json', '--shard', '1/2');
  fuzz('f2.json', '--shard', '2/2');
  expect(here('merge', 'f1.json', 'f2.json', '--json', 'joined.json').status).toBe(0);
  const { framesJudged, exercised } = report('whole.json');
  expect(report('joined.json')).toMatchObject({ scenarios: 126, framesJudged, exercised });
});

it('a run of less than a block is still dealt out to every shard', () => {
  const fuzz = (name, ...more) =>
    here('fuzz', '-t', 'model', '--seed', '1', '--runs', '5', '--no-guidance', '--json', name, ...more).status;
  expect([fuzz('all.json'), fuzz('s1.json', '--shard', '1/2'), fuzz('s2.json', '--shard', '2/2')]).toEqual([0, 0, 0]);
  const [all, first, second] = ['all.json', 's1.json', 's2.json'].map(report);
  expect([first.scenarios, second.scenarios, first.framesJudged + second.framesJudged]).toEqual([
    3,
    2,
    all.framesJudged,
  ]);
});
