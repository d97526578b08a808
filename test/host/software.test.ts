import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { LIBRARY_EXTENSION } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const library = join(scratch.path, `software${LIBRARY_EXTENSION}`);
const arrives = (frame) => ({ receive: frame, expect: { queue: 0 } });
let built;

beforeAll(() => {
  built = cli(['build', packagePath('test/host/software'), '-o', library, '--verbose']);
});

function run(...vectors) {
  const file = scratch.write('vectors.json', vectorFile(...vectors));
  const { status } = cli(['run', file, '--target', library, '--strict', '--json', 'report.json'], scratch.path);
  return { status, results: JSON.parse(readFileSync(join(scratch.path, 'report.json'), 'utf8')).results };
}

test('a miniport with WPP tracing and no device model builds, and the function that the host lacks is named', () => {
  expect(built).toMatchObject({ status: 0, stderr: '' });
  expect(built.stdout).toMatch(
    /The host lacks 1 function\..*\n {2}NdisMImaginaryService\nBuilt .*: a software miniport/,
  );
});

test('a second adapter sends it the frames, up to a full one with a tag', () => {
  const frames = [{}, { destination: 'ff:ff:ff:ff:ff:ff' }, { vlan: { id: 100, priority: 3 } }, { length: 1514 }];
  const steps = [...frames, { vlan: { id: 100, priority: 3 }, length: 1518 }].map(arrives);
  expect(run({ steps })).toMatchObject({ status: 0, results: [{ verdict: 'pass' }] });
});

test('a call of that function is a limit of the host, whatever the vector expects, and the run goes on', () => {
  const receive = { destination: '02:00:00:00:00:ee' };
  const limit = { verdict: 'error', reason: 'the driver called NdisMImaginaryService, which the NDIS host lacks' };
  expect(
    run({ id: 'arrives', steps: [arrives(receive)] }, { id: 'dropped', steps: [{ receive, expect: 'dropped' }] }, {}),
  ).toMatchObject({ status: 2, results: [limit, limit, { verdict: 'pass' }] });
});

test('a device model that the driver never uses is a mistake of the user, not a fault', async () => {
  const device = [packagePath('native/example-miniport/device')];
  const vectors = selectVectors([scratch.write('plain.json', vectorFile({}))]);
  expect(await runVectors(vectors, { target: library, device })).toMatchObject({
    target: { device },
    results: [{ verdict: 'error', reason: expect.stringContaining('takes no --device') }],
  });
});

test('an interface that the user has switched off is not tested', async () => {
  const vectors = selectVectors(['ndis630-vmq']);
  const { target, summary } = await runVectors(vectors, { target: library, keywords: { '*vmq': '0' } });
  expect([target.modes.map((mode) => mode.interface), summary.skip]).toEqual([['basic'], vectors.length]);
});

test('an SR-IOV adapter without VM queues is not tested as VMQ', async () => {
  const options = { target: packagePath('test/host/software'), build: { defines: ['SRIOV_ONLY'] } };
  const { target, summary } = await runVectors(selectVectors(['ndis630-vmq'], { ids: ['vmq/capabilities'] }), options);
  expect([target.modes.map((mode) => mode.interface), summary.fail, summary.pass]).toEqual([['sriov', 'basic'], 0, 0]);
});

test('a miniport without promiscuous mode is neither accused nor passed', async () => {
  const options = {
    target: packagePath('test/host/software'),
    build: { defines: ['PACKET_TYPES=NDIS_PACKET_TYPE_DIRECTED'] },
  };
  const { results } = await runVectors(selectVectors([scratch.write('plain.json', vectorFile({}))]), options);
  expect(results).toMatchObject([{ verdict: 'error', reason: expect.stringContaining('promiscuous') }]);
});
