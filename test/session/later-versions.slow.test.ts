// Drivers that declare a version after NDIS 6.30, through whole runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { buildFrame } from '../../src/frames/build.js';
import { formatPcap } from '../../src/frames/capture/write.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { CAPABILITY_KIND } from '../../src/ndis/adapter.js';
import { runVector } from '../../src/runner/run-vector.js';
import { fuzz } from '../../src/session/fuzz.js';
import { replay } from '../../src/session/replay.js';
import { runVectors } from '../../src/session/run.js';
import { parseVectors } from '../../src/vectors/load.js';
import { selectVectors } from '../../src/vectors/select.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';
import { wrappedExample } from '../support/drivers.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });

const scratch = scratchFolder();
const AT_630 = selectVectors([], { ndis: '6.30', short: true });
const vectorOf = (keys) => parseVectors(JSON.stringify(vectorFile({ ndis: ['6.30'], ...keys })), 'mine.json')[0];
const amiss = ({ results }) => results.filter(({ verdict }) => !['pass', 'skip'].includes(verdict)).map(({ id }) => id);

/** The model, with one of its adapter's methods wrapped. */
function alteredModel(declares, method, wrap) {
  const model = new ModelTarget('6.30', { declares });
  const open = (mode) => {
    const adapter = model.open(mode);
    return Object.assign(adapter, { [method]: wrap(adapter[method].bind(adapter)) });
  };
  return { open, takeEvents: () => model.takeEvents() };
}

describe.each(['6.40', '6.50', '6.60', '6.80', '6.89'])('a model that insists on the sizes of %s', (declares) => {
  const options = { target: 'model', modelChoices: { declares } };

  test('passes every short vector', async () => {
    const report = await runVectors(AT_630, options);
    const others = report.results.filter(({ verdict }) => verdict !== 'pass');
    expect(others.map(({ id, verdict }) => `${id} ${verdict}`)).toEqual(
      declares >= '6.50' ? [] : ['sriov/offload/vxlan skip', 'vmq/offload/vxlan skip'],
    );
    expect(report.target.modes.map((mode) => mode.declares)).toEqual(Array(4).fill(declares));
  });

  test('passes a fuzz', async () => {
    const report = await fuzz({ ...options, seed: 1, runs: 90, robustness: declares >= '6.60' });
    expect(report).toMatchObject({ scenarios: 90, findings: [] });
  });
});

test.each([
  ['nothing', 576, 'pass'],
  ['nothing', 752, 'fail'],
  ['6.40', 752, 'fail'],
  ['6.50', 571, 'warn'],
  ['6.50', 572, 'pass'],
  ['6.50', 748, 'pass'],
  ['6.50', 752, 'pass'],
  ['6.50', 753, 'fail'],
])('a driver that declares %s and asks for %i bytes for a VPort: %s', (declares, bytesNeeded, verdict) => {
  const target = alteredModel(declares, 'request', (answer) => (request) => {
    const status = answer(request);
    request.bytesNeeded &&= bytesNeeded;
    return status;
  });
  const vector = AT_630.find(({ id }) => id === 'sriov/short-buffers/create-vport/one-short');
  expect(runVector(target, vector, '6.30').verdict).toBe(verdict);
});

test.each([
  ['nothing', 116, 'pass'],
  ['6.60', 132, 'pass'],
  ['6.60', 116, 'fail'],
])('under %s, switch capabilities of revision 3 in %i bytes: %s', (declares, size, verdict) => {
  const target = alteredModel(declares, 'capabilities', (advertised) => (kind) => {
    const bytes = advertised(kind);
    if (kind === CAPABILITY_KIND.nicSwitch) bytes.set([3, size], 1);
    return bytes;
  });
  const vector = vectorOf({ interface: 'sriov', steps: [{ query: 'switchCapabilities' }] });
  expect(runVector(target, vector, '6.30').verdict).toBe(verdict);
});

test('a vector may damage a member that a later version adds, whatever the driver declares', () => {
  const steps = [{ createSwitch: true, malformed: { set: { NumQueuePairsForDefaultVPort: 0 } } }];
  const statusUnder = (declares) => {
    let status;
    const after = (_, __, { reply }) => (status = reply.status);
    runVector(new ModelTarget('6.30', { declares }), vectorOf({ interface: 'sriov', steps }), '6.30', {}, { after });
    return status;
  };
  expect(['nothing', '6.60'].map(statusUnder)).toEqual([0, 0xc000000d]);
});

describe('a VXLAN frame whose inner address is in a filter with the GRE flag', () => {
  const inner = buildFrame({ destination: 0x0200_0000_000a, ipv4: {}, udp: {} });
  const payload = Buffer.concat([Buffer.from('0800000000000100', 'hex'), inner]);
  const frame = Buffer.from(
    buildFrame({ destination: 0x0200_0000_000b, ipv4: {}, udp: { destinationPort: 4789 }, payload }),
  );
  const fields = [{ field: 'mac.destination', equal: '02:00:00:00:00:0a', untaggedOrZero: true }];
  const steps = [
    { enableNvgre: true },
    { allocateQueue: 1 },
    { setFilter: { id: 1, queue: 1, gre: true, fields } },
    { completeAllocation: [1] },
  ];

  test.each([
    ['6.40', [0]],
    ['6.50', [0, 1]],
  ])('at %s may go to the queues %j', (declares, allowed) => {
    const passesOn = (queue) => {
      const model = new ModelTarget('6.30', { declares });
      const takeEvents = () => model.takeEvents().map((event) => (event.frame ? { ...event, queue } : event));
      const vector = vectorOf({ steps: [...steps, { receive: frame.toString('hex') }] });
      return runVector({ open: (mode) => model.open(mode), takeEvents }, vector, '6.30').verdict === 'pass';
    };
    expect([0, 1, 2].filter(passesOn)).toEqual(allowed);
  });

  test('is steered by that address in the model of 6.50', () => {
    const vector = vectorOf({ steps: [...steps, { receive: frame.toString('hex'), expect: { queue: 1 } }] });
    expect(runVector(new ModelTarget('6.30', { declares: '6.50' }), vector, '6.30').verdict).toBe('pass');
  });
});

describe('a C driver that insists on the sizes of 6.50', () => {
  const NOTE = 'NDIS 6.50, judged by the 6.30 filter contract';
  const read = (name) => readFileSync(join(scratch.path, name), 'utf8');
  let target;

  beforeAll(async () => {
    target = await wrappedExample(scratch.path, 'ndis650', ['capabilities', 'oid_request']);
  });
  afterEach(() => void vi.unstubAllEnvs());

  test('fails while it declares nothing, and its report names no version', async () => {
    const report = await runVectors(
      AT_630.filter(({ id }) => id.startsWith('sriov/short-buffers/create')),
      { target },
    );
    expect(amiss(report)).toContain('sriov/short-buffers/create-vport/one-short');
    expect(JSON.stringify(report)).not.toContain('declares');
  });

  test('passes once it declares 6.50, and every report says so', () => {
    vi.stubEnv('DECLARES', '0632');
    const reports = ['--json', 'r.json', '--junit', 'r.xml', '--html', 'r.html'];
    const { status, stdout } = cli(
      ['run', '--short', '--strict', '--ndis', '6.30', '--target', target, ...reports],
      scratch.path,
    );
    expect(amiss(JSON.parse(read('r.json')))).toEqual([]);
    expect(JSON.parse(read('r.json')).target.modes.map(({ ndis, declares }) => declares ?? ndis)).toEqual([
      '6.50',
      '6.50',
      '6.50',
      '6.50',
      '6.20',
      '6.20',
    ]);
    for (const text of [stdout, read('r.xml'), read('r.html')]) expect(text).toContain(NOTE);
    expect(status).toBe(0);
  });

  test('has a fault behind those sizes found, shrunk, saved and seen again', async () => {
    vi.stubEnv('DECLARES', '0632');
    vi.stubEnv('FORGETFUL', '1');
    const options = { target, seed: 1, runs: 20, interfaces: ['sriov'], out: join(scratch.path, 'findings') };
    const [{ file, rule, vector }] = (await fuzz(options)).findings;
    expect(vector.steps.length).toBeLessThanOrEqual(6);
    const saved = selectVectors([file]);
    expect((await runVectors(saved, { target })).results).toMatchObject([{ verdict: 'fail', failure: { rule } }]);
    expect(amiss(await runVectors(saved, { target: 'model' }))).toEqual([]);
  });

  test('replays a capture', async () => {
    vi.stubEnv('DECLARES', '0632');
    const fields = [{ field: 'mac.destination', equal: '02:00:00:00:00:0a', untaggedOrZero: true }];
    const steps = [{ allocateQueue: 1 }, { setFilter: { id: 1, queue: 1, fields } }, { completeAllocation: [1] }];
    const bytes = buildFrame({ destination: 0x0200_0000_000a });
    const capture = scratch.write('one.pcap', formatPcap([{ bytes, originalLength: bytes.length, timestamp: 0n }]));
    const report = await replay([capture], { target, filters: scratch.write('filters.json', vectorFile({ steps })) });
    expect(report).toMatchObject({ summary: { pass: 1, fail: 0 }, counts: { queue: { 1: 1 } } });
  });
});

test('a program that declares a version is sent its revisions', async () => {
  const example = readFileSync(packagePath('examples/exec/adapter.mjs'), 'utf8');
  const strict = example
    .replace("declares: '6.30'", "declares: '6.85'")
    .replace('function allocateQueue(data) {', '$& if (data[1] !== 3) return INVALID_PARAMETER;');
  const target = `exec:"${process.execPath}" "${scratch.write('strict.mjs', strict)}"`;
  const report = await runVectors(
    AT_630.filter(({ id }) => id.startsWith('vmq/requests/')),
    { target },
  );
  expect(report.target.modes.map(({ declares }) => declares)).toEqual(['6.85', '6.85', undefined, undefined]);
  expect(amiss(report)).toEqual([]);
  expect(report.summary.pass).toBeGreaterThan(0);
});
