// Whatever the fuzzer can play can be saved, loaded and replayed to the same verdict.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writtenStepsOf } from '../../src/fuzz/guide/entry.js';
import { simplerSteps } from '../../src/fuzz/shrink/simplify.js';
import { featuresOf } from '../../src/targets/model/advertised.js';
import { CHOICES, declaredBy } from '../../src/targets/model/choices.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import { MODES } from '../../src/ndis/versions.js';
import { isAdvice } from '../../src/rules/catalogue.js';
import { runVector } from '../../src/runner/run-vector.js';
import { answeredWordings, leniently } from '../../src/fuzz/findings/wordings.js';
import { Reduction } from '../../src/fuzz/shrink/reduce.js';
import { inProcess } from '../../src/isolation/worker.js';
import { Jobs } from '../../src/session/jobs.js';
import { writtenSteps } from '../../src/vectors/format.js';
import { parseVectors } from '../../src/vectors/load.js';
import { formatVectorFile } from '../../src/vectors/write.js';
import { recipesOf, search } from '../support/fuzzing.js';

const RUNS = Number(process.env.NDIS_CONFORM_TEST_ROUND_TRIPS ?? 24);

/** A scenario ends where a vector is skipped for a keyword that the driver ignores. */
const SOUND_REASONS = /^(none|the driver (takes no NetworkAddress|does not read \S+))$/;

/** Each is given a request or an indication, and what the adapter has counted so far. */
const FAULTS = {
  none: {},
  'a refusal costs a queue': {
    request: ({ oid }, seen) => oid === OID.RECEIVE_FILTER_ALLOCATE_QUEUE && seen.refusals > 0,
  },
  'a filter past the limit is lost': { indication: ({ queue, vport }, seen) => queue + vport > 0 && seen.filters > 3 },
  'the third clear is refused': {
    request: ({ oid }, seen) => oid === OID.RECEIVE_FILTER_CLEAR_FILTER && ++seen.clears === 3,
  },
  'tagged frames are lost': { indication: ({ vlanId }) => vlanId !== 0 },
};

function targetWith(ndis, choices, { request: refuses, indication: loses }) {
  const model = new ModelTarget(ndis, choices);
  let seen;
  return {
    open(mode, opening) {
      seen = { refusals: 0, filters: 0, clears: 0 };
      const adapter = model.open(mode, opening);
      if (typeof adapter === 'number') return adapter;
      const answer = adapter.request.bind(adapter);
      return Object.assign(adapter, {
        request(request) {
          const status = refuses?.(request, seen) ? STATUS.FAILURE : answer(request);
          seen.refusals += Number(status >= STATUS.FAILURE && request.oid === OID.RECEIVE_FILTER_ALLOCATE_QUEUE);
          seen.filters += Number(request.oid === OID.RECEIVE_FILTER_SET_FILTER);
          return status;
        },
      });
    },
    takeEvents: () => model.takeEvents().filter((event) => !(event.kind === 'receive' && loses?.(event, seen))),
  };
}

const CASES = fc.noBias(
  fc.record({
    mode: fc.constantFrom(...MODES),
    robustness: fc.boolean(),
    fault: fc.constantFrom(...Object.keys(FAULTS)),
    choices: fc.record(
      Object.fromEntries(
        Object.entries(CHOICES).map(([name, options]) => [name, fc.constantFrom(options[0], ...options)]),
      ),
    ),
    seed: fc.integer(),
    played: fc.integer({ min: 1, max: 30 }),
    isTour: fc.boolean(),
  }),
);

function load(mode, steps, rules) {
  const text = formatVectorFile({ id: 'saved', ndis: [mode.ndis], interface: mode.interface, rules, steps });
  return parseVectors(text, 'saved.json')[0];
}

it('a scenario, each simpler form of its steps and its shrunk findings are vectors with the same verdict', async () => {
  let findings = 0;
  const property = fc.asyncProperty(CASES, async ({ mode, robustness, fault, choices, seed, played, isTour }) => {
    const target = targetWith(mode.ndis, choices, FAULTS[fault]);
    const setup = {
      mode,
      conventions: declaredBy(choices),
      features: featuresOf(choices, mode),
      robustness,
      guardsLimit: true,
    };
    const replay = (steps, rules) => runVector(target, load(mode, steps, rules), mode.ndis, setup.conventions);
    const worker = inProcess(new Jobs(target));
    const { recipes, entries } = recipesOf(target, [setup], played, seed);
    // Most scenarios are too short to meet a fault, and a tour meets many.
    const recipe = (isTour && recipes.findLast(({ kind }) => kind === 'tour')) || recipes.at(-1);
    const lessons = [{ entries, features: [], constants: [] }];
    const { occurrences } = search(target, [setup], { count: 1, given: [recipe], lessons });
    const whole = (await worker.call('trace', setup, recipe, entries)).map(({ step }) => step);
    for (const entry of entries) expect(() => load(mode, leniently(writtenStepsOf(entry)))).not.toThrow();

    const { verdict, failure, reason } = replay(leniently(whole.length > 0 ? whole : [{ advance: 0 }]));
    const failing = occurrences.some(({ symptom }) => !isAdvice(symptom.rules[0]));
    // A warning ends a scenario's repeat, and a vector's goes on to look for worse.
    const wentFurther = failure?.action === 'repeat' && failure.afterWarning !== undefined && occurrences.length > 0;
    expect(verdict === 'fail', JSON.stringify(failure)).toBe(failing || wentFurther);
    expect(reason ?? 'none').toMatch(SOUND_REASONS);

    const simpler = whole
      .filter((step, index) => !step.receive || index % 16 === 0)
      .flatMap((step) => [...simplerSteps(step)].slice(0, 40));
    // After a step with any outcome, a vector may hold requests that NDIS would stop.
    const head = [{ reset: true }];
    const opened = simpler.filter(({ open }) => open).map((step) => [step]);
    for (const steps of [
      [...head, ...simpler.filter((step) => !writtenSteps([step]).some(({ open, link }) => open ?? link))],
      ...opened,
    ])
      expect(() => load(mode, leniently(steps))).not.toThrow();

    for (const occurrence of occurrences.slice(0, 2)) {
      const { steps, reproduced, symptom } = await new Reduction(worker, setup, () => false).ofTrace(
        occurrence,
        occurrence.symptom,
      );
      const broken = answeredWordings(steps).map((wording) => replay(wording, [symptom.rules[0]]).failure);
      expect(reproduced).toBe(true);
      // Another fault that the steps have may come first, or be graver.
      const isShown = (each) =>
        [each?.rule, each?.afterWarning].includes(symptom.rules[0]) || (each?.rule && each.step < steps.length);
      expect(broken.some(isShown), JSON.stringify({ symptom, steps, broken })).toBe(true);
      findings++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
  expect(findings).toBeGreaterThan(RUNS / 4);
});
