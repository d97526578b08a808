import { expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { inspect } from '../../src/session/inspect.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const target = packagePath('test/host/current');
const arrives = (frame) => ({ receive: frame, expect: { queue: 0 } });
const accountWith = async (...defines) => (await inspect({ target, build: { defines } })).miniport;

async function run(...frames) {
  const file = scratch.write('vectors.json', vectorFile({ steps: frames.map(arrives) }));
  return (await runVectors(selectVectors([file]), { target })).results;
}

test('a miniport for NDIS 6.89 finds the services that it expects, and leaves nothing behind', async () => {
  const account = await accountWith();
  expect(account).toMatchObject({ ndis: '6.89', violations: [], refusals: [], missingImports: [] });
  expect(account?.stop).toBeUndefined();
});

test('it is granted the messages that it asks for, on the processors that it names', async () => {
  const build = { defines: ['WITH_DEVICE'], sources: [packagePath('test/host/idle-device.c')] };
  const { miniport } = await inspect({ target, build });
  expect(miniport).toMatchObject({ hasDevice: true, violations: [] });
  expect(miniport?.stop).toBeUndefined();
});

test('frames arrive through its poll, one after another', async () => {
  const tagged = { vlan: { id: 100, priority: 3 }, length: 1518 };
  expect(await run({}, tagged, {})).toMatchObject([{ verdict: 'pass' }]);
});

test("a poll's indication is judged like any other", async () => {
  const results = await run({ destination: '02:00:00:00:00:ee' });
  expect(results).toMatchObject([{ verdict: 'fail' }]);
  expect(JSON.stringify(results)).toMatch(/miniport\.c:\d+: this poll's NumberOfIndicatedNbls is not the length/);
});

test.each([
  ['PROTOCOL_ONLY', 'a protocol driver'],
  ['DRIVER_FLAGS=NDIS_INTERMEDIATE_DRIVER', 'an intermediate driver'],
  ['MEDIUM=NdisMediumIP', 'bare IP packets'],
])('with %s it ends in a limit that says what it is', async (define, what) => {
  expect(await accountWith(define)).toMatchObject({ stop: { by: 'limit', cause: expect.stringContaining(what) } });
});

test('a version that is yet to come is refused, with the reason', async () => {
  expect(await accountWith('MINOR_VERSION=99')).toMatchObject({
    stop: { by: 'status' },
    refusals: [expect.stringContaining('NDIS 6.99')],
  });
});
