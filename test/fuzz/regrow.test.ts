import fc from 'fast-check';
import { expect, it } from 'vitest';
import { regrow } from '../../src/fuzz/shrink/regrow.js';

/** Shrinks against a driver that dies at the step that `fatalIn` gives, and counts its deaths. */
async function shrunk(start, fatalIn) {
  let [deaths, tries] = [0, 0];
  const check = (steps) => {
    const position = fatalIn(steps);
    tries++;
    deaths += Number(position > 0);
    return Promise.resolve(position > 0 ? steps.slice(0, position) : undefined);
  };
  return { steps: await regrow(start, check, () => false), deaths, tries };
}

const waits = (length) => Array.from({ length }, (_, advance) => ({ advance }));

it('leaves exactly the steps that the death needs, for three deaths each at most', async () => {
  const scenario = fc
    .integer({ min: 1, max: 300 })
    .map(waits)
    .chain((all) => fc.tuple(fc.constant(all), fc.subarray(all, { minLength: 1, maxLength: Math.min(5, all.length) })));
  await fc.assert(
    fc.asyncProperty(scenario, async ([all, needed]) => {
      const fatalIn = (steps) => (needed.every((step) => steps.includes(step)) ? steps.indexOf(needed.at(-1)) + 1 : 0);
      const { steps, deaths } = await shrunk(all.slice(0, fatalIn(all)), fatalIn);
      expect(steps).toEqual(needed);
      expect(deaths).toBeLessThanOrEqual(3 * needed.length);
    }),
    { seed: 1, numRuns: 60 },
  );
});

it('cuts a scenario to the part of one frame that kills, in two deaths', async () => {
  const receive = { source: 'adapter', vlan: { id: 7, priority: 3 }, ipv4: { options: '01010101' }, udp: {} };
  const fatalIn = (steps) => steps.findIndex((step) => step.receive?.ipv4?.options) + 1;
  expect(await shrunk([...waits(1000), { receive }], fatalIn)).toMatchObject({
    steps: [{ receive: { ipv4: { options: '01010101' } } }],
    deaths: 2,
  });
});

it('follows a death that comes earlier once steps are gone', async () => {
  const fatalIn = (steps) => (steps.length >= 3 && steps.length < 9 ? 2 : steps.length >= 9 ? steps.length : 0);
  expect((await shrunk(waits(9), fatalIn)).steps).toEqual(waits(2));
});

it('soon gives up on a death that does not come back', async () => {
  const { steps, tries } = await shrunk(waits(5000), () => 0);
  expect([steps.length, tries < 200]).toEqual([5000, true]);
});
