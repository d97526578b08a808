import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Interrupted } from '../../src/isolation/death.js';
import { Driver } from '../../src/session/driver.js';
import { EXAMPLE_BUFFER } from '../../src/session/source.js';
import type { Finding } from '../../src/fuzz/findings/findings.js';
import { fuzz } from '../../src/session/fuzz.js';
import { judgeVector, runVectors } from '../../src/session/run.js';
import type { Vector } from '../../src/vectors/format.js';
import { selectVectors } from '../../src/vectors/select.js';
import { BASIC_FAULTS } from '../../tools/faults/basic.js';
import { faultNamed, FAULTS } from '../../tools/faults/catalogue.js';
import { AT_NDIS_650 } from '../../tools/faults/configuration.js';
import type { Fault } from '../../tools/faults/fault.js';
import { REPORTED_FAULTS } from '../../tools/faults/reported.js';
import { scratchFolder, vectorFile } from '../support/cli.js';
import { faultBuilder, SHORT_TIMEOUT_MS } from '../support/drivers.js';
import { vectorsAbout } from './selection.js';
import { witnessOf } from './witnesses.js';

const scratch = scratchFolder();
const builder = faultBuilder(scratch.path);
const libraries = new Map<Fault, Promise<string>>();

async function optionsFor(fault: Fault) {
  if (!libraries.has(fault)) libraries.set(fault, builder.build(fault));
  return {
    target: await libraries.get(fault)!,
    timeoutMs: fault.rule === 'DRIVER-HANG' ? SHORT_TIMEOUT_MS : undefined,
  };
}

/** Runs vectors until one fails under the fault's rule, and returns the rules of all failures up to there. */
async function rulesBroken(fault: Fault, vectors: Vector[]) {
  const found = new AbortController();
  const { results } = await runVectors(vectors, {
    ...(await optionsFor(fault)),
    // A deeper search would start at once, in a process of its own.
    depth: 1,
    signal: found.signal,
    onResult: ({ failure }) => failure?.rule === fault.rule && found.abort(),
  });
  return results.flatMap(({ failure }) => failure?.rule ?? []);
}

let correct: Driver;
let queue: Promise<unknown> = Promise.resolve();
beforeAll(async () => {
  const target = await builder.build({ name: 'correct', edits: [] });
  correct = await Driver.open({ target, coalescingBuffer: EXAMPLE_BUFFER });
  return () => correct.close();
});

/** One process serves all tests, a vector at a time. */
function verdictOfCorrect(vector: Vector) {
  const verdict = queue.then(async () => (await judgeVector(correct, vector, true)).verdict);
  queue = verdict;
  return verdict;
}

describe.concurrent('the vectors catch', () => {
  test.for(FAULTS.filter(({ depth }) => depth === 'ordinary'))('$name under $rule', async (fault) => {
    expect(await rulesBroken(fault, vectorsAbout(fault.rule))).toContain(fault.rule);
  });
});

test('at NDIS 6.50 the example passes the vectors about both encapsulations', async () => {
  const target = await builder.build({ name: 'ndis650', edits: [AT_NDIS_650] });
  const rules = ['VXLAN-INNER-MAC', 'NVGRE-INNER-MAC', 'NVGRE-OFFLOAD-STATE', 'OFFLOAD-STATUS'];
  const { results } = await runVectors(selectVectors([], { rules }), { target, strict: true });
  expect(results.filter(({ verdict }) => verdict !== 'pass')).toEqual([]);
  expect(results.flatMap((result) => result.rules)).toEqual(expect.arrayContaining(rules));
});

describe.concurrent('the fuzzer finds and saves', () => {
  test.for([...BASIC_FAULTS, ...REPORTED_FAULTS])('$name under $rule', async (fault) => {
    // Their vectors are about a clearing and a flag; the fuzzer names the loss, which needs no filter to be in force.
    const isLoss = ['own-address-lost-after-clear', 'priority-tag-lost'].includes(fault.name);
    const isWanted = ({ rule }: Finding) => rule === fault.rule || (isLoss && rule === 'DEFAULT-QUEUE');
    const options = await optionsFor(fault);
    const { findings } = await fuzz({
      ...options,
      seed: 1,
      runs: 10_000,
      out: join(scratch.path, 'findings', fault.name),
      onFinding(finding) {
        // Ends the run here, where an abort would still shrink and save what else has been seen.
        if (isWanted(finding)) throw new Interrupted();
      },
    });
    const finding = findings.find(isWanted);
    expect(finding, `found: ${findings.map(({ rule }) => rule).join()}`).toMatchObject({ flaky: false });

    const saved = selectVectors([finding!.file]);
    expect((await runVectors(saved, options)).results).toMatchObject([{ failure: { rule: finding!.rule } }]);
    expect(await verdictOfCorrect(saved[0])).toBe('pass');
  });
});

describe.concurrent('a deep fault can be reached', () => {
  test.for(FAULTS.filter(({ depth }) => depth === 'deep'))('$name', async (fault) => {
    const witness = witnessOf(fault.name);
    expect(await rulesBroken(fault, [witness])).toEqual([fault.rule]);
    expect(await verdictOfCorrect(witness)).toBe('pass');
  });
});

test('the same seed gives the same findings, and another seed gives others', async () => {
  const options = await optionsFor(faultNamed('tag-left-in'));
  const outcome = async (seed: number) => {
    const { findings, framesJudged } = await fuzz({ ...options, seed, runs: 8 });
    return { framesJudged, findings: findings.map(({ scenario, vector }) => ({ scenario, vector })) };
  };
  const [first, again, other] = await Promise.all([7, 7, 8].map(outcome));
  expect(first.findings).not.toEqual([]);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test('a filter that was cleared from another queue is not blamed for a stray frame', async () => {
  const to = { field: 'mac.destination', equal: '02:00:00:00:00:0a' };
  const steps = [
    { setFilter: { id: 1, fields: [to] } },
    { clearFilter: 1 },
    { allocateQueue: 1 },
    { setFilter: { id: 2, queue: 1, fields: [{ ...to, untaggedOrZero: true }] } },
    { completeAllocation: [1] },
    { receive: { destination: to.equal, vlan: { id: 5 } } },
  ];
  const vectors = selectVectors([scratch.write('stray.json', vectorFile({ ndis: ['6.30'], steps }))]);
  expect(await rulesBroken(faultNamed('flag-ignored'), vectors)).toEqual(['FLAG-EXCLUDES']);
});
