import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { LIBRARY_EXTENSION } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { SHORT_VECTORS } from '../faults/selection.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const release = join(scratch.path, `release${LIBRARY_EXTENSION}`);
let built;

beforeAll(() => {
  const strict = ['-Wall', '-Wextra', '-Werror'].map((flag) => `--cflag=${flag}`);
  const keywords = ['--keyword', 'VmQueues=12', '--keyword', 'NetworkAddress=02-00-00-00-77-01'];
  const project = packagePath('native/example-miniport');
  built = cli(['build', project, '--configuration', 'Release', '-o', release, ...strict, ...keywords]);
});

test('it builds with no warning, no note and no function missing from the host', () => {
  expect(built).toMatchObject({ status: 0, stderr: '' });
  expect(built.stdout).toMatch(/^Built .*: a hardware miniport in the NDIS host, from \d+ sources \(Release\|x64\)\n/);
});

describe.each([
  // Without any keyword the driver would advertise 15 queues.
  {
    name: 'Debug, with the defaults of its INF',
    target: 'example-miniport',
    vectors: selectVectors([], { short: true }),
    queues: 8,
    address: '02:00:00:00:00:fe',
  },
  {
    name: 'Release, with keywords given to build',
    target: release,
    vectors: SHORT_VECTORS,
    queues: 12,
    address: '02:00:00:00:77:01',
  },
])('$name', ({ target, vectors, queues, address }) => {
  test('passes the vectors for 6.30, and skips the others', async () => {
    const { results } = await runVectors(vectors, { target, strict: true, depth: 2 });
    const applies = (vector) => vector.ndis.includes('6.30') && !vector.steps.some((step) => step.enableVxlan);
    expect(results.map(({ id, verdict }) => `${id} ${verdict}`)).toEqual(
      vectors.map((vector) => `${vector.id} ${applies(vector) ? 'pass' : 'skip'}`),
    );
  });

  test('reads its keywords', async () => {
    const steps = [
      { query: 'capabilities', expect: { NumQueues: queues } },
      { setPacketFilter: ['directed'] },
      { receive: { destination: address }, expect: { queue: 0 } },
    ];
    const { results } = await runVectors(selectVectors([scratch.write('keywords.json', vectorFile({ steps }))]), {
      target,
    });
    expect(results).toMatchObject([{ verdict: 'pass' }]);
  });

  test.each([false, true])('gives the fuzzer nothing to find (robustness: %s)', async (robustness) => {
    const report = await fuzz({ target, seed: 1, runs: 500, robustness, out: scratch.path });
    expect(report.findings).toEqual([]);
    expect(report.framesJudged).toBeGreaterThan(1000);
  });
});
