import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { HOST_RULES } from '../../src/rules/host.js';
import { HOST_FAULTS } from './faults.js';
import { conditionOf, faultyMiniport } from './faulty-miniport.js';

// A sanitized host takes long to compile, so .ci/run asks for it. The sanitizer stops an overrun before the host sees it.
const SANITIZED = process.env.NDIS_CONFORM_TEST_SANITIZED_HOST === '1';
const FAULTS = HOST_FAULTS.filter(({ name }) => !SANITIZED || name !== 'overrun');
const miniport = faultyMiniport({ sanitized: SANITIZED });

/** `file:line` of the one line of the altered driver that has this text. */
function lineWith(text: string) {
  const lines = globSync('example-miniport/driver/*.c', { cwd: miniport.folder, absolute: true }).flatMap((file) =>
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

test.for(FAULTS)('$name breaks $rule, and the next vector runs normally', async (fault) => {
  const { says, site = conditionOf(fault) } = fault;
  const { vector, failure } = await miniport.hunt(fault);
  expect(failure.actual).toContain(says.includes('@') ? says.replace('@', lineWith(site)) : says);
  expect(await miniport.judgeWithoutFault(vector)).toMatchObject({ verdict: 'pass' });
});
