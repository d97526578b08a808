import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compile, LIBRARY_EXTENSION } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import { filesEnding, generate } from '../../tools/mutation/generator.js';
import { loadLabels } from '../../tools/mutation/labels.js';
import { loadPlanted, plant } from '../../tools/mutation/planted.js';
import { staleLabels } from '../../tools/mutation/score.js';
import { SILICON_CONFIG, SILICON_FOLDER, SUBJECTS } from '../../tools/mutation/subjects.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

test('the silicon driver builds without a warning and passes in strict mode', async () => {
  const library = join(scratch.path, `silicon${LIBRARY_EXTENSION}`);
  const sources = filesEnding(SILICON_FOLDER, '.c').map((file) => join(SILICON_FOLDER, file));
  const flags = ['-shared', '-fPIC', '-O1', '-Wall', '-Wextra', '-Werror', '-I', packagePath('native/include')];
  await compile([...flags, ...sources, '-o', library]);
  const { status, stdout, stderr } = cli([
    'run',
    '--target',
    library,
    '--config',
    SILICON_CONFIG,
    '--strict',
    '--short',
    '--require',
    'vmq,sriov',
  ]);
  expect(status, stdout + stderr).toBe(0);
});

test('each planted bug and each label still fits its source', () => {
  for (const bug of loadPlanted(SILICON_FOLDER)) expect(() => plant(SILICON_FOLDER, bug)).not.toThrow();
  expect(staleLabels(generate(SILICON_FOLDER), loadLabels(SUBJECTS.silicon.labels))).toEqual([]);
});
