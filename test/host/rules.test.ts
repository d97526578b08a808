import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { beforeAll, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { HOST_RULES } from '../../src/rules/host.js';
import { Driver } from '../../src/session/driver.js';
import { judgeVector } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { applyEdits } from '../../tools/faults/builder.js';
import { scratchFolder } from '../support/cli.js';
import { GROUNDWORK, HOST_FAULTS } from './faults.js';

const scratch = scratchFolder();
const VECTORS = selectVectors();
// A sanitized host takes long to compile, so .ci/run asks for it. The sanitizer stops an overrun before the host sees it.
const SANITIZED = process.env.NDIS_CONFORM_TEST_SANITIZED_HOST === '1';
const FAULTS = HOST_FAULTS.filter(({ name }) => !SANITIZED || name !== 'overrun');
const switchOn = (name: string) => scratch.write('fault.txt', name);
const condition = (name: string) => `IsFault("${name}")`;

const edits = HOST_FAULTS.map(({ name, edit }) => ({ ...edit, to: edit.to.replace(/\bFAULT\b/, condition(name)) }));
const sources = applyEdits({ name: 'host faults', edits: [...GROUNDWORK, ...edits] });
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

test.for(FAULTS)('$name breaks $rule, and the next vector runs normally', async ({ name, rule, says, site }) => {
  const vector = VECTORS.find((shipped) => shipped.interface === 'vmq' && shipped.rules.includes(rule))!;
  const actual = says.includes('@') ? says.replace('@', lineWith(site ?? condition(name))) : says;
  switchOn(name);
  expect(await judgeVector(driver, vector)).toMatchObject({
    verdict: 'fail',
    failure: { rule, actual: expect.stringContaining(actual) },
  });
  switchOn('');
  expect(await judgeVector(driver, vector, true)).toMatchObject({ verdict: 'pass' });
});
