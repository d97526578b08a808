import { expect, it, vi } from 'vitest';
import { MAX_FILE_BYTES } from '../../src/files/text.js';
import { MAX_SCENARIO_STEPS, playScenario } from '../../src/fuzz/play.js';
import { scriptOf } from '../../src/fuzz/script.js';
import { traceRecipe } from '../../src/fuzz/trace.js';
import { INTERFACES } from '../../src/ndis/versions.js';
import { featuresOf } from '../../src/targets/model/advertised.js';
import { withDefaults } from '../../src/targets/model/choices.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { actionKeys, writtenSteps } from '../../src/vectors/format.js';
import { VECTOR_SCHEMA } from '../../src/vectors/schema.js';
import { formatVectorFile } from '../../src/vectors/write.js';
import { QUIET, recipesOf, search, setupOf } from '../support/fuzzing.js';

const SETUPS = INTERFACES.map((name) => setupOf(name)).map((setup) => ({
  ...setup,
  features: featuresOf(withDefaults({}), setup.mode),
}));

function stepsOf(setup, recipe, entries = [], choices = {}) {
  const steps = [];
  traceRecipe(new ModelTarget('6.30', choices), setup, recipe, entries, { record: ({ step }) => steps.push(step) });
  return steps;
}

it('shows life after every step', () => {
  const alive = vi.fn<() => void>();
  const { tally } = search(new ModelTarget(), SETUPS, { count: 2 }, { observer: { ...QUIET, alive } });
  expect(tally.frames).toBeGreaterThan(0);
  expect(alive.mock.calls.length).toBeGreaterThanOrEqual(tally.requests + 1);
});

it('a seed gives the same recipes, and another seed gives others', () => {
  const [first, again, other] = [1, 1, 2].map((seed) => recipesOf(new ModelTarget(), SETUPS, 40, seed));
  expect(again).toEqual(first);
  expect(other.recipes).not.toEqual(first.recipes);
});

it('a recipe that has crossed to another process gives the steps that it gave, and all kinds of step occur', () => {
  const { recipes, entries } = recipesOf(new ModelTarget(), SETUPS, 64);
  const more = SETUPS.flatMap((_, setup) =>
    Array.from({ length: 24 }, (__, seed) => ({ kind: 'fresh', setup, seed, moves: 10 })),
  );
  const play = (recipe, known) => stepsOf(SETUPS[recipe.setup], recipe, known);
  const played = recipes.map((recipe) => play(recipe, entries));
  const [crossed, known] = JSON.parse(JSON.stringify([recipes, entries]));
  expect(crossed.map((recipe) => play(recipe, known))).toEqual(played);
  const steps = [...played, ...more.map((recipe) => play(recipe, []))].flat();
  const kinds = new Set([...steps, ...writtenSteps(steps)].map((step) => actionKeys(step)[0]));
  expect(recipes.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['fresh', 'tour', 'cycle', 'mutant']));
  // VXLAN needs a later version, and the rest stand for several steps.
  const unplayed = ['enableVxlan', 'fill', 'exceed', 'probeFilled', 'unfill', 'everySequence'];
  const keys = Object.keys(VECTOR_SCHEMA.definitions.step.properties).map((key) => [key, true]);
  expect(actionKeys(Object.fromEntries(keys)).filter((key) => !kinds.has(key) && !unplayed.includes(key))).toEqual([]);
});

it('the longest scenario fits into a vector file', () => {
  const steps = stepsOf(SETUPS[0], { kind: 'fresh', setup: 0, seed: 3, moves: 10_000 });
  expect(steps).toHaveLength(MAX_SCENARIO_STEPS);
  expect(formatVectorFile({ id: 'long', interface: 'vmq', steps }).length).toBeLessThan(MAX_FILE_BYTES / 2);
});

it('asks of a minimal adapter nothing but destination Equal, even from the corpus of another', () => {
  const { recipes, entries } = recipesOf(new ModelTarget(), [SETUPS[0]], 80);
  const steps = recipes.flatMap((recipe) => stepsOf(setupOf('vmq'), recipe, entries, { capabilities: 'minimal' }));
  const tests = writtenSteps(steps).flatMap((step) => step.setFilter?.fields ?? []);
  expect(new Set(tests.map((test) => `${test.field} ${Object.keys(test)[1]}`))).toEqual(
    new Set(['mac.destination equal']),
  );
});

it.each([
  ['an id past the limit while others are free', 'vmq', [{ allocateQueue: 4000 }]],
  ['a VF that is freed with no reset', 'sriov', [{ createSwitch: true }, { allocateVf: 1 }, { freeVf: 1 }]],
  ['a request that NDIS would stop', 'vmq', [{ clearFilter: 9, malformed: 'unknownId' }]],
  ['a frame at a guard page', 'vmq', [{ receive: { cut: 3 }, guarded: true }]],
])('%s is passed over, wherever it comes from', (_, name, steps) => {
  const setup = setupOf(name);
  const played = [];
  const script = scriptOf({ kind: 'stored', setup: 0, seed: 0, steps }, setup);
  playScenario(new ModelTarget(), setup, script, { after: (step) => played.push(step), violated() {} });
  const requests = played.filter((step) => step.kind === 'request' || step.guarded);
  expect(requests).toHaveLength(steps.length - 1);
});
