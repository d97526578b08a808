// A slip that no page plainly forbids is a warning, and spoils no vector but its own.
import { describe, expect, test } from 'vitest';
import { EXAMPLE_BUFFER } from '../../src/session/source.js';
import { fuzz } from '../../src/session/fuzz.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { faultNamed } from '../../tools/faults/catalogue.js';
import { replace } from '../../tools/faults/fault.js';
import { scratchFolder } from '../support/cli.js';
import { faultBuilder } from '../support/drivers.js';
import { SHORT_VECTORS } from './selection.js';

const builder = faultBuilder(scratchFolder().path);
const IN_REACH_OF_FUZZER = [
  'completion-status-not-written',
  'unknown-oid-succeeds',
  'vport-change-refused',
  'nvgre-stays-on',
].map(faultNamed);
const SLIPS = [...IN_REACH_OF_FUZZER, ...['queue-state-without-size', 'bytes-written-not-set'].map(faultNamed)];
const rulesOf = (items) => new Set(items.map(({ rule }) => rule));

describe.concurrent('a driver with every slip', () => {
  const options = async (name) => ({
    target: await builder.build({ name, edits: SLIPS.flatMap(({ edits }) => edits) }),
    coalescingBuffer: EXAMPLE_BUFFER,
  });

  test('gets only warnings, from the vectors about those rules', async () => {
    const { results } = await runVectors(SHORT_VECTORS, await options('vectors'));
    const spoilt = results.filter(({ verdict }) => verdict !== 'pass' && verdict !== 'skip');
    // Vectors about other things change a VPort's processor on their way.
    const changesVPort = (id) =>
      SHORT_VECTORS.find((vector) => vector.id === id).steps.some((step) => step.vportParameters);
    const isOwn = ({ id, rules, failure: { rule } }) =>
      rules.includes(rule) || (rule === 'VPORT-PARAMETERS' && changesVPort(id));
    expect(spoilt.filter((result) => result.verdict !== 'warn' || !isOwn(result))).toEqual([]);
    expect(rulesOf(spoilt.map(({ failure }) => failure))).toEqual(rulesOf(SLIPS));
  });

  test('gets only warnings from the fuzzer, each of which can be played again', async () => {
    const { findings } = await fuzz({ ...(await options('fuzzer')), seed: 1, runs: 1500 });
    expect(rulesOf(findings)).toEqual(rulesOf(IN_REACH_OF_FUZZER));
    expect(findings.filter(({ verdict, flaky }) => verdict !== 'warn' || flaky)).toEqual([]);
  });
});

test('a read past the end of a frame crashes only where the frame is guarded', async () => {
  const edits = [replace('frame.c', 'ip.length == 0 || ip.bytes[0] >> 4 != 6', 'ip.bytes[0] >> 4 != 6')];
  const target = await builder.build({ name: 'overread', edits });
  const { results } = await runVectors(selectVectors([], { rules: ['FRAME-END'] }), {
    target,
    coalescingBuffer: EXAMPLE_BUFFER,
  });
  expect(results.flatMap(({ id, failure }) => (failure ? `${id} ${failure.rule}` : []))).toEqual([
    'coalescing/guarded/ipv6 DRIVER-CRASH',
  ]);
});
