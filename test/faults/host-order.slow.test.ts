import { beforeAll, describe, expect, test } from 'vitest';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { scratchFolder } from '../support/cli.js';
import { faultBuilder, launch } from '../support/drivers.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const RULE = 'VLAN-ID-BYTE-ORDER';

describe.concurrent('a driver that reads the VLAN id in host order', () => {
  let target: string;
  beforeAll(async () => void (target = await builder.build(faultNamed('vlan-id-host-order'))));

  test('fails one rule over all vectors, and is told of the sample and the config key', async () => {
    const running = launch(scratch.path, ['run', '--target', target, '--depth', '1']);
    const { status, stdout } = await running.ended;
    const { results } = running.report();
    expect(status).toBe(1);
    expect(results).toHaveLength(selectVectors().length);
    expect(new Set(results.flatMap(({ failure }) => (failure ? failure.rule : [])))).toEqual(new Set([RULE]));
    expect(stdout).toMatch(/Microsoft's sample.*check on a real host.*"vlanIdByteOrder": "host"/);
  });

  test('fails nothing once the config declares it', async () => {
    const config = scratch.write('host.json', { vlanIdByteOrder: 'host' });
    const aboutVlans = [RULE, 'FIELD-VLAN-ID', 'VLAN-TAG-REMOVED'].flatMap((rule) => ['--rule', rule]);
    const running = launch(scratch.path, ['run', '--target', target, '--config', config, '--strict', ...aboutVlans]);
    expect((await running.ended).status).toBe(0);
    const waived = running.report().results.filter(({ reason }) => reason?.includes('host order'));
    expect(waived.map(({ id }) => id)).toEqual(selectVectors([], { rules: [RULE] }).map(({ id }) => id));
  });

  test('gives the fuzzer that one finding, and none once it is declared', async () => {
    const options = { target, seed: 1, runs: 60 };
    expect((await fuzz(options)).findings.map(({ rule }) => rule)).toEqual([RULE]);
    expect((await fuzz({ ...options, vlanIdByteOrder: 'host' })).findings).toEqual([]);
  });
});

test('a driver that fails those vectors for another reason is not told about byte order', async () => {
  const target = await builder.build(faultNamed('or-for-and'));
  const { results } = await runVectors(selectVectors([], { rules: [RULE] }), { target });
  expect(new Set(results.map(({ failure }) => failure?.rule))).toEqual(new Set(['FILTER-AND']));
});
