import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { scratchFolder, vectorFile, WRONG_STEPS } from '../support/cli.js';

const scratch = scratchFolder();

it("registers a test for each vector in a user's own file", () => {
  const vectors = vectorFile(
    { id: 'good' },
    { id: 'bad', steps: WRONG_STEPS },
    { id: 'old', ndis: ['6.20'] },
    { id: 'known', steps: WRONG_STEPS },
    { id: 'mended' },
  );
  const knownFailures = ['known', 'mended'].map((id) => ({ id, reason: 'ticket 7' }));
  const env = {
    ...process.env,
    VECTORS: scratch.write('v.json', vectors),
    BASELINE: scratch.write('b.json', { format: 1, knownFailures }),
  };
  const config = scratch.write(
    'vitest.config.mjs',
    "export default { test: { include: ['test/vitest-export/users.spec.ts'] } };",
  );
  const output = join(scratch.path, 'out.json');
  const { stderr } = spawnSync(
    process.execPath,
    [
      packagePath('node_modules/vitest/vitest.mjs'),
      'run',
      '--root',
      packagePath(),
      '--config',
      config,
      '--reporter=json',
      '--reporter=default',
      `--outputFile=${output}`,
    ],
    { env, encoding: 'utf8' },
  );
  const [{ assertionResults: tests }] = JSON.parse(readFileSync(output, 'utf8')).testResults;
  expect(tests.map(({ title, status }) => `${title} ${status}`)).toEqual([
    'good passed',
    'bad failed',
    'old skipped',
    'known passed',
    'mended failed',
    'sriov is tested failed',
    'sriov/switch/delete-unused: A switch that was never used can be deleted skipped',
  ]);
  expect(stderr).toContain('no vector ran: every one was skipped');
  expect(tests[1].failureMessages[0]).toMatch(/expected +dropped\n +actual +queue 0/);
});
