// The second adapter of a software miniport, in the events of an adapter's life.
import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const arrives = (frame: object): object => ({ receive: frame, expect: { queue: 0 } });

const STEPS: Record<string, object[]> = {
  'up-to-the-mtu': [arrives({ length: 9014 }), arrives({ vlan: { id: 100, priority: 3 }, length: 9018 })],
  burst: [{ burst: { frames: [{}, { length: 9014 }], times: 4 } }],
  'start-is-never-failed': [{ ...arrives({}), failAllocation: 1 }, arrives({})],
  'after-each-failed-open': [{ open: {}, failAllocation: 'each' }, arrives({})],
};

test('it carries every frame', async () => {
  const vectors = Object.entries(STEPS).map(([id, steps]) => ({ id, steps }));
  const { results } = await runVectors(selectVectors([scratch.write('wire.json', vectorFile(...vectors))]), {
    target: packagePath('test/host/software'),
    build: { defines: ['MTU=9000', 'ALLOCATES'] },
  });
  expect(results).toMatchObject(vectors.map(({ id }) => ({ id, verdict: 'pass' })));
});
