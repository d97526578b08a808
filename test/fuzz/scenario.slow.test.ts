import { expect, it } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/files/text.js';
import { MAX_SCENARIO_STEPS } from '../../src/fuzz/plan.js';
import { plansOfBlock } from '../../src/fuzz/plans.js';
import { playPlan } from '../../src/fuzz/play.js';
import { tracePlan } from '../../src/fuzz/trace.js';
import { Allowance } from '../../src/model/allowance.js';
import { arrivalOf } from '../../src/model/match.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { MODES } from '../../src/ndis/versions.js';
import { MAX_STEPS } from '../../src/vectors/schema.js';
import { formatVectorFile } from '../../src/vectors/write.js';

const conventions = { coalescingBuffer: { frames: 64 } };

function stepsOf(mode, plan, choices = {}) {
  const steps = [];
  tracePlan(new ModelTarget(mode.ndis, choices), { mode, conventions }, plan, { record: (step) => steps.push(step) });
  return steps;
}

it.each(MODES)('a plan gives the same steps every time under $interface at $ndis', (mode) => {
  const [first, second] = plansOfBlock(3, 0);
  expect(stepsOf(mode, first)).toEqual(stepsOf(mode, plansOfBlock(3, 0)[0]));
  expect(stepsOf(mode, first)).not.toEqual(stepsOf(mode, second));
});

it('the longest scenario fits into a vector file', () => {
  const endless = { mode: 0, style: 1, moves: Array.from({ length: 10_000 }, (_, seed) => seed), sweep: 8000 };
  const steps = stepsOf(MODES[0], endless);
  expect(steps).toHaveLength(MAX_SCENARIO_STEPS);
  expect(steps.length).toBeLessThanOrEqual(MAX_STEPS);
  expect(formatVectorFile({ id: 'long', interface: 'vmq', steps }).length).toBeLessThan(MAX_FILE_BYTES / 2);
});

it('asks of a minimal adapter nothing but destination Equal', () => {
  const steps = plansOfBlock(5, 0).flatMap((plan) => stepsOf(MODES[0], plan, { capabilities: 'minimal' }));
  const tests = steps.flatMap((step) => step.setFilter?.fields ?? []);
  expect(new Set(tests.map((test) => `${test.field} ${Object.keys(test)[1]}`))).toEqual(
    new Set(['mac.destination equal']),
  );
});

it('an allowance that a sweep reuses equals the one worked out afresh', () => {
  const essence = (allowance) => ({ ...allowance, arrival: undefined, ofStranger: undefined, state: undefined });
  const mode = MODES[0];
  let reuses = 0;
  for (const plan of plansOfBlock(6, 1)) {
    playPlan(new ModelTarget(), { mode, conventions }, plan, {
      after(step, { allowance }, state) {
        if (
          step.redirected === undefined ||
          allowance.arrival.frame.values[0] === step.redirected ||
          reuses++ % 16 !== 0
        )
          return;
        const fresh = new Allowance(state, allowance.capabilities, arrivalOf(step.frame, state.nvgre ? 0xf : 0));
        expect(essence(allowance)).toEqual(essence(fresh));
      },
      violated: ({ rules }) => expect.unreachable(rules[0]),
    });
  }
  expect(reuses).toBeGreaterThan(1000);
});
