import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { HOST_RULES } from '../../src/rules/host.js';
import { Driver } from '../../src/session/driver.js';
import { judgeVector } from '../../src/session/run.js';
import type { Vector } from '../../src/vectors/format.js';
import { applyEdits } from '../../tools/faults/builder.js';
import { vectorsAbout } from '../faults/selection.js';
import { scratchFolder } from '../support/cli.js';
import { guardedEdits, HOST_FAULTS } from './faults.js';

const scratch = scratchFolder();
// A sanitized host takes long to compile, so .ci/run asks for it. The sanitizer stops an overrun before the host sees it.
const SANITIZED = process.env.NDIS_CONFORM_TEST_SANITIZED_HOST === '1';
const FAULTS = HOST_FAULTS.filter(({ name }) => !SANITIZED || name !== 'overrun');
const switchOn = (name: string) => scratch.write('fault.txt', name);
const condition = (name: string) => `IsFault("${name}")`;

const sources = applyEdits({ name: 'host faults', edits: guardedEdits(({ name }) => condition(name)) });
let driver: Driver;

beforeAll(async () => {
  for (const folder of ['example', 'example-miniport'])
    cpSync(packagePath('native', folder), join(scratch.path, folder), { recursive: true });
  for (const [file, text] of sources) scratch.write(join('example', file), text);
  vi.stubEnv('FAULT_FILE', switchOn(''));
  driver = await Driver.open({
    target: join(scratch.path, 'example-miniport'),
    build: {
      sources: [packagePath('test/host/fault-switch.c')],
      coverage: false,
      sanitize: SANITIZED ? ['address'] : [],
    },
  });
  return () => driver.close();
});

/** `file:line` of the one line of the altered driver that has this text. */
function lineWith(text: string) {
  const lines = globSync('example-miniport/driver/*.c', { cwd: scratch.path, absolute: true }).flatMap((file) =>
    readFileSync(file, 'utf8')
      .split('\n')
      .flatMap((line, index) => (line.includes(text) ? `${basename(file)}:${index + 1}` : [])),
  );
  expect(lines).toHaveLength(1);
  return lines[0];
}

test("every rule of the host has a fault, here or in the tests of an adapter's life", () => {
  const life = ['life.ts', 'life.slow.test.ts']
    .map((name) => readFileSync(packagePath('test/host', name), 'utf8'))
    .join();
  const lacksFault = (id: string) => !HOST_FAULTS.some(({ rule }) => rule === id) && !life.includes(`'${id}'`);
  expect(Object.keys(HOST_RULES).filter(lacksFault)).toEqual([]);
});

/** The first of the vectors that fails under the rule. */
async function firstToBreak(rule: string, vectors: Vector[]) {
  const others = new Set<string>();
  for (const vector of vectors) {
    const { failure } = await judgeVector(driver, vector);
    if (failure?.rule === rule) return { vector, failure };
    if (failure) others.add(failure.rule);
  }
  return expect.fail(`none of ${vectors.length} vectors fails under ${rule}; others: ${[...others].join()}`);
}

test.for(FAULTS)('$name breaks $rule, and the next vector runs normally', async (fault) => {
  const { name, rule, says, site, soughtBy } = fault;
  switchOn(name);
  const { vector, failure } = await firstToBreak(rule, vectorsAbout(soughtBy));
  expect(failure.actual).toContain(says.includes('@') ? says.replace('@', lineWith(site ?? condition(name))) : says);
  switchOn('');
  expect(await judgeVector(driver, vector, true)).toMatchObject({ verdict: 'pass' });
});
