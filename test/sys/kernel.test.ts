import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { inspect } from '../../src/session/inspect.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const source = packagePath('test/sys/kernel');
const image = join(scratch.path, 'kernel.sys');
const sanitize = process.env.NDIS_CONFORM_TEST_SANITIZED_HOST === '1' ? (['address'] as const) : [];

beforeAll(() => {
  cli(['build', '--sys', source, '-o', image]);
});

describe.each([
  ['source', source, { sanitize }, String.raw`\w+\.c:\d+`],
  ['a driver image', image, {}, String.raw`(\w+\.c:\d+|kernel\.sys\+0x\w+)`],
])('from %s', (_, target, build, place) => {
  // The subject asserts what it expects of the kernel, so a wrong answer stops it.
  async function run(name: string, more = {}) {
    const { miniport } = await inspect({ target, build, keywords: { Case: name }, ...more });
    return { stop: undefined, ...miniport };
  }
  const CLEAN = { stop: undefined, violations: [], missingImports: [] };

  test.each([
    'Strings',
    'Memory',
    'Timers',
    'Threads',
    'Locks',
    'WorkItems',
    'EndlessThread',
    'Runtime',
    'Security',
    'Tracing',
    'Callbacks',
    'SmallBlocks',
    'Boundaries',
    'ManyBuffers',
    'BusyLoops',
    'ProtocolKey',
    'WrappedEntryPoints',
  ])('%s runs to its end, and leaks nothing', async (name) => {
    expect(await run(name)).toMatchObject(CLEAN);
  });

  test.each([
    ['Registry', ['Absent', 'Tuning\\Second\\Width', '\\Registry\\Machine\\Software\\Vendor\\']],
    ['RegistryQueries', ['Absent', 'Own']],
  ])('%s finds its values, and what it misses is listed', async (name, missingKeywords) => {
    expect(await run(name)).toMatchObject({ ...CLEAN, missingKeywords });
  });

  test('the machine is a current Windows, and a routine that it lacks is listed', async () => {
    expect(await run('Versions')).toMatchObject({ ...CLEAN, refusals: [expect.stringContaining('KeImaginary')] });
  });

  test('the bus hands out its standard interface, and fails other IRPs', async () => {
    expect(await run('BusInterface', { device: [packagePath('native/example-miniport/device')] })).toMatchObject(CLEAN);
  });

  test.each([
    ['the PCI header keeps what is read-only, and tells the sizes of the ranges', 'PciHeader'],
    ['MSI-X messages are counted in the raw resources, and have interrupt objects', 'Messages'],
  ])('%s', async (_title, name) => {
    expect(await run(name, { device: [packagePath('native/example-miniport/device')] })).toMatchObject(CLEAN);
  });

  test("an entry of a lookaside list that is not freed is a leak at the driver's own call", async () => {
    const leak = expect.stringMatching(new RegExp(`^HALT-FREES-ALL: ${place}.* pool memory`));
    expect(await run('LookasideLeak')).toMatchObject({ violations: [leak] });
  });

  test('a thread can report and unwind from its own stack', async () => {
    expect(await run('FaultInThread')).toMatchObject({
      stop: { by: 'violation', cause: expect.stringMatching(new RegExp(`${place}.* bug check 0x0000DEAD`)) },
      missingKeywords: ['FromThread\\'],
    });
  });

  test.each([
    ['Deadlock', 'nothing ends this wait'],
    ['SystemInformation', 'system information of class 5'],
    ['Framework', 'a function of WDF'],
  ])('%s is a limit', async (name, cause) => {
    expect(await run(name)).toMatchObject({ stop: { by: 'limit', cause: expect.stringContaining(cause) } });
  });
});
