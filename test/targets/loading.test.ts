import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile, LIBRARY_EXTENSION } from '../../src/build/compiler.js';
import { STATUS } from '../../src/ndis/constants.js';
import { withDriver } from '../../src/session/driver.js';
import { NativeTarget } from '../../src/targets/native/target.js';
import { scratchFolder, vectorFile } from '../support/cli.js';
import { launch, mishapDriver, WINDOWS } from '../support/drivers.js';

const scratch = scratchFolder();
const vectors = scratch.write('vectors.json', vectorFile({}));
const LINUX = process.platform === 'linux';
let driver: string;
beforeAll(async () => void (driver = await mishapDriver(scratch.path)));

async function expectRefusal(target: string, cause: RegExp, mishap?: string) {
  const { status, stdout, stderr } = await launch(scratch.path, ['run', vectors, '--target', target], mishap).ended;
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^error: cannot load /);
  expect(stderr).toContain(`${basename(target)}: `);
  expect(stderr.trimEnd()).toMatch(cause);
  expect(stderr, 'a stack trace').not.toMatch(/^\s+at /m);
}

async function libraryOf(name: string, source: string) {
  const library = join(scratch.path, name + LIBRARY_EXTENSION);
  await compile(['-shared', '-fPIC', scratch.write(`${name}.c`, source), '-o', library]);
  return library;
}

describe.concurrent('a target that does not load gets a plain message and exit status 2', () => {
  test('a missing file', () => expectRefusal(join(scratch.path, 'absent.so'), /no such file$/));

  test.skipIf(process.platform === 'darwin')('a text file', () =>
    expectRefusal(scratch.write('text.so', 'int main;\n'), /it is not a shared library$/),
  );

  test('a missing export', async () => {
    const library = await libraryOf('partial', 'unsigned ndc_abi_version(void) { return 1; }');
    await expectRefusal(library, /it does not export the symbol ndc_open, which ndis_conform.h declares$/);
  });

  test.runIf(LINUX)('a function that it calls and nothing defines', async () => {
    const source = 'unsigned NdisGetVersion(void); unsigned ndc_abi_version(void) { return NdisGetVersion(); }';
    await expectRefusal(
      await libraryOf('unlinked', source),
      /undefined symbol: NdisGetVersion$|NdisGetVersion: symbol not found$/,
    );
  });

  test.runIf(LINUX)('another architecture', async () => {
    const [machine, name] = process.arch === 'arm64' ? [62, 'x64'] : [183, 'arm64'];
    const bytes = readFileSync(driver);
    bytes.writeUInt16LE(machine, 18);
    const cause = new RegExp(`wrong architecture: it is built for ${name}, and this Node runs on ${process.arch}$`);
    await expectRefusal(scratch.write('foreign.so', bytes), cause);
  });

  test('another ABI version', () =>
    expectRefusal(driver, /it has driver ABI version 2, .* runs version 1$/, 'later-abi'));

  // Windows catches a crash in a library's start-up code, and only says that it failed.
  test.skipIf(WINDOWS)('a crash while it loads, with what it printed', () =>
    expectRefusal(
      driver,
      /while loading: segmentation fault \(SIGSEGV\)\nstdout before mishap 1\nstderr before/,
      'crash-at-load',
    ),
  );
});

test('a library is opened for the basic interface only if it asks for that', async () => {
  const others = ['close', 'capabilities', 'oid_request', 'receive', 'advance', 'reset'];
  const source = `${others.map((name) => `void ndc_${name}(void) {}`).join('\n')}
    unsigned ndc_abi_version(void) { return 1; }
    unsigned ndc_open(const unsigned *params) { return params[2]; }`;
  const asking = (bits: number): string => `${source} unsigned ndc_further_interfaces(void) { return ${bits}; }`;
  const libraries = await Promise.all(
    [source, asking(1 << 5), asking(1 << 4)].map((text, i) => libraryOf(`opens${i}`, text)),
  );
  // Its ndc_open declines with the number of the interface.
  expect(libraries.map((path) => new NativeTarget(path).open({ ndis: '6.30', interface: 'basic' }))).toEqual([
    STATUS.NOT_SUPPORTED,
    STATUS.NOT_SUPPORTED,
    4,
  ]);
});

test('a driver that does not start for the basic interface is tested under its others', async () => {
  const others = ['close', 'capabilities', 'oid_request', 'receive', 'advance', 'reset'];
  const startingFor = (
    kind: number,
  ): string => `${others.map((name) => `int ndc_${name}(void) { return 0; }`).join('\n')}
    unsigned ndc_abi_version(void) { return 1; }
    unsigned ndc_further_interfaces(void) { return 1 << 4; }
    unsigned ndc_open(const unsigned *params) { return params[2] == 4 ? 0xC0000001 : params[2] == ${kind} ? 0 : 0xC00000BB; }`;
  const modesOf = async (kind: number) =>
    withDriver({ target: await libraryOf(`starts${kind}`, startingFor(kind)) }, undefined, ({ info }) =>
      Promise.resolve(info.modes.map((mode) => mode.interface)),
    );
  expect(await modesOf(1)).toEqual(['vmq', 'vmq']);
  await expect(modesOf(0)).rejects.toThrow('does not start for basic at NDIS 6.20: NDIS_STATUS_FAILURE');
});
