import { beforeAll, describe, expect, test } from 'vitest';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { scratchFolder } from '../support/cli.js';
import { faultBuilder, launch } from '../support/drivers.js';
import { SHORT_VECTORS } from './selection.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const RULE = 'VLAN-ID-BYTE-ORDER';

describe.concurrent('a driver that reads the VLAN id in host order', () => {
  let target: string;
  beforeAll(async () => void (target = await builder.build(faultNamed('vlan-id-host-order'))));

  test('fails one rule over all the short vectors', async () => {
    const { results } = await runVectors(SHORT_VECTORS, { target });
    expect(results).toHaveLength(SHORT_VECTORS.length);
    expect(new Set(results.flatMap(({ failure }) => (failure ? failure.rule : [])))).toEqual(new Set([RULE]));
  });

  test('is told of the sample and the config key', async () => {
    const { status, stdout } = await launch(scratch.path, ['run', '--target', target, '--rule', RULE]).ended;
    expect(status).toBe(1);
    expect(stdout).toMatch(/Microsoft's sample.*check on a real host.*"vlanIdByteOrder": "host"/);
  });

  test('fails nothing once the config declares it', async () => {
    const config = scratch.write('host.json', { vlanIdByteOrder: 'host' });
    const aboutVlans = [RULE, 'FIELD-VLAN-ID'].flatMap((rule) => ['--rule', rule]);
    const running = launch(scratch.path, ['run', '--target', target, '--config', config, '--strict', ...aboutVlans]);
    expect((await running.ended).status).toBe(0);
    const waived = running.report().results.filter(({ reason }) => reason?.includes('host order'));
    expect(waived.map(({ id }) => id)).toEqual(selectVectors([], { rules: [RULE] }).map(({ id }) => id));
  });

  test('gives the fuzzer that one finding, and none once it is declared', async () => {
    const options = { target, seed: 1, runs: 24 };
    expect((await fuzz(options)).findings.map(({ rule }) => rule)).toEqual([RULE]);
    expect((await fuzz({ ...options, vlanIdByteOrder: 'host' })).findings).toEqual([]);
  });
});

test('a driver that fails those vectors for another reason is not told about byte order', async () => {
  const target = await builder.build(faultNamed('or-for-and'));
  const { results } = await runVectors(selectVectors([], { rules: [RULE] }), { target });
  expect(new Set(results.map(({ failure }) => failure?.rule))).toEqual(new Set(['FILTER-AND']));
});
