// A driver gets the same verdicts as a .sys as from source.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { readImage } from '../../src/targets/sys/image.js';
import { selectVectors } from '../../src/vectors/select.js';
import { before } from '../../tools/faults/fault.js';
import { guardedEdits, HOST_FAULTS } from '../host/faults.js';
import { copyExamples, faultyMiniport } from '../host/faulty-miniport.js';
import { testMachine } from './machine.js';

const machine = testMachine();
const VECTORS = selectVectors();
const EXAMPLE = packagePath('native/example-miniport');

const verdicts = ({ results }) =>
  results.map(({ id, verdict, failure }) => [id, verdict, failure?.rule, failure?.step].filter(Boolean).join(' '));

describe('the example miniport', () => {
  const BUILDS = [
    { name: 'O0', flags: ['--configuration', 'Debug'], inlined: true },
    { name: 'O2', flags: ['--configuration', 'Release'], inlined: true },
    { name: 'O0-calls', flags: ['--configuration', 'Debug', '-DNDC_REGISTER_CALLS'], inlined: false },
    { name: 'O2-calls', flags: ['--configuration', 'Release', '-DNDC_REGISTER_CALLS'], inlined: false },
  ];
  let device;

  beforeAll(async () => {
    for (const { name, flags } of BUILDS) machine.build('--sys', EXAMPLE, '-o', `${name}.sys`, ...flags);
    device = machine.buildDevice(join(EXAMPLE, 'device'));
  });

  // Shards take the vectors in turn, so each build meets every subject and each vector meets one build.
  test.for(BUILDS)('$name', async (build) => {
    const { name, inlined } = build;
    const shard = { index: BUILDS.indexOf(build) + 1, count: BUILDS.length };
    const imports = readImage(readFileSync(join(machine.folder, `${name}.sys`))).imports.map(({ name }) => name);
    expect(imports.some((name) => name.includes('_REGISTER_'))).toBe(!inlined);
    expect(imports.filter((name) => name.startsWith('ndc_'))).toEqual([]);
    const fromSource = await runVectors(VECTORS, { target: 'example-miniport', shard, depth: 1 });
    const selection = ['--shard', `${shard.index}/${shard.count}`, '--depth', '1'];
    const report = await machine.report('run', '--target', `${name}.sys`, '--device', device, '--strict', ...selection);
    expect(verdicts(report)).toEqual(verdicts(fromSource));
    expect(report).toMatchObject({ status: 0, target: { modes: JSON.parse(JSON.stringify(fromSource.target.modes)) } });
    expect(report.summary.pass).toBeGreaterThan(200);
  });

  test('gives the fuzzer nothing to find', async () => {
    const flags = ['--seed', '1', '--runs', '200', '--jobs', '2', '--robustness'];
    const report = await machine.report('fuzz', '--target', 'O2.sys', '--device', device, ...flags);
    expect(report).toMatchObject({ status: 0, findings: [] });
    expect(report.framesJudged).toBeGreaterThan(1000);
  });

  test('is sent a capture', async () => {
    const fields = [{ field: 'mac.destination', equal: '02:00:00:00:00:0a', untaggedOrZero: true }];
    const setUp = [{ allocateQueue: 1 }, { setFilter: { id: 1, queue: 1, fields } }, { completeAllocation: [1] }];
    const frames = ['0a', '0b'].map((last) => ({ receive: { destination: `02:00:00:00:00:${last}` } }));
    const write = (name, steps) =>
      writeFileSync(
        join(machine.folder, name),
        JSON.stringify({ format: 1, vectors: [{ id: 'a', interface: 'vmq', steps }] }),
      );
    write('filters.json', setUp);
    write(
      'frames.json',
      frames.map((step) => ({ ...step, expect: { queue: 0 } })),
    );
    expect(await machine.run('pcap', 'frames.json', '-o', 'two.pcap')).toMatchObject({ status: 0 });
    expect(
      await machine.report('replay', '--filters', 'filters.json', '--target', 'O2.sys', '--device', device, 'two.pcap'),
    ).toMatchObject({ status: 0, frames: [{ queue: 1 }, { queue: 0 }] });
  });

  test('reads the INF beside it, another INF, and keywords', async () => {
    const queuesWith = async (...flags) => {
      const { target } = await machine.report(
        'run',
        '--id',
        'vmq/tags',
        '--target',
        'O2.sys',
        '--device',
        device,
        ...flags,
      );
      return target.modes[0].advertised.places;
    };
    const inf = readFileSync(join(machine.folder, 'O2.inf'), 'latin1');
    writeFileSync(join(machine.folder, 'other.txt'), inf.replace(/(VmQueues,\s*default,.*)"8"/i, '$1"5"'), 'latin1');
    expect([
      await queuesWith(),
      await queuesWith('--inf', 'other.txt'),
      await queuesWith('--keyword', 'vmqueues=3'),
    ]).toEqual([8, 5, 3]);
  });

  test('is not accused when its device is missing', async () => {
    const { status, output } = await machine.run('run', '--target', 'O0.sys');
    expect({ status, output }).toEqual({
      status: 2,
      output: expect.stringMatching(/wants a device model[^]*--device/),
    });
  });
});

describe('a fault in the example miniport', () => {
  const edits = [
    ...guardedEdits((_, index) => `(Fault == ${index + 1})`),
    before('../example-miniport/driver/miniport.h', '#include "registers.h"')('extern ULONG Fault;'),
    before(
      '../example-miniport/driver/adapter.c',
      'NDIS_STATUS status = SetRegistrationAttributes(',
    )('void ReadFault(NDIS_HANDLE); ReadFault(Handle);'),
    before(
      '../example-miniport/driver/keywords.c',
      'static BOOLEAN IsEnabled',
    )(`
      ULONG Fault;
      void ReadFault(NDIS_HANDLE Adapter) {
        NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}, Adapter};
        NDIS_HANDLE key;
        /* A vector may fail this allocation, but only once. */
        while (NdisOpenConfigurationEx(&object, &key) != NDIS_STATUS_SUCCESS) {}
        Fault = ReadNumber(key, L"Fault", 0, 999);
        NdisCloseConfiguration(key);
      }`),
  ];
  const fromSource = faultyMiniport();
  let device;

  beforeAll(() => {
    copyExamples(machine.folder, edits);
    machine.build('--sys', 'example-miniport', '-o', 'faulty.sys', '--cflag=-O2');
    device = machine.buildDevice('example-miniport/device', 'with-ports');
  });

  test.for(HOST_FAULTS)('$name', async (fault) => {
    const Fault = String(HOST_FAULTS.indexOf(fault) + 1);
    // The image gets the first vector that catches the fault in the source, and the two before it.
    const results = (await fromSource.hunt(fault)).results.slice(-3);
    const ids = results.flatMap(({ id }) => ['--id', id]);
    const report = await machine.report(
      'run',
      '--target',
      'faulty.sys',
      '--device',
      device,
      '--keyword',
      `Fault=${Fault}`,
      ...ids,
    );
    expect(verdicts(report)).toEqual(expect.arrayContaining(verdicts({ results })));
    const blamed = report.results.filter(({ failure }) => failure?.rule === fault.rule);
    // An assertion brings its own file and line.
    const place = fault.rule === 'DRIVER-ASSERT' ? '.c:' : 'faulty.sys+0x';
    const pieces = fault.says.split('@').flatMap((piece, index) => (index > 0 ? [place, piece] : [piece]));
    const said = [...new Set(blamed.map(({ failure }) => failure.actual))];
    expect(
      said.some((text) => pieces.every((piece) => text.includes(piece))),
      said.join('\n'),
    ).toBe(true);
  });
});
