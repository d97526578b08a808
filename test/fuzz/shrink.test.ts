import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shrink } from '../../src/fuzz/shrink/shrink.js';

it('leaves exactly the steps that the bug needs', async () => {
  const scenario = fc.integer({ min: 1, max: 120 }).chain((length) => {
    const all = Array.from({ length }, (_, i) => i);
    return fc.tuple(fc.constant(all), fc.subarray(all, { minLength: 1, maxLength: Math.min(5, length) }));
  });
  await fc.assert(
    fc.asyncProperty(scenario, async ([all, needed]) => {
      const check = (steps) =>
        Promise.resolve(needed.every((value) => steps.some(({ advance }) => advance === value)) ? steps : undefined);
      const result = await shrink(
        all.map((advance) => ({ advance })),
        check,
        () => false,
      );
      expect(result.map(({ advance }) => advance)).toEqual(needed);
    }),
    { seed: 1, numRuns: 60 },
  );
});

it('makes one `repeat` of the frames of a fault that counts them, in few tries', async () => {
  const start = Array.from({ length: 900 }, (_, id) => ({ receive: { vlan: { id }, ...(id % 3 && { ipv4: {} }) } }));
  let tries = 0;
  const check = (steps) => {
    tries++;
    const counted = (step) =>
      step.repeat ? step.repeat.times * counted(step.repeat.steps[0]) : Number(!!step.receive.ipv4);
    return Promise.resolve(steps.reduce((sum, step) => sum + counted(step), 0) >= 256 ? steps : undefined);
  };
  expect(await shrink(start, check, () => false)).toEqual([
    { repeat: { times: 256, steps: [{ receive: { ipv4: {} } }] } },
  ]);
  expect(tries).toBeLessThan(100);
});

it('takes from a frame all that does not matter', async () => {
  const receive = {
    destination: '02:00:00:00:00:0a',
    vlan: { id: 7, priority: 3 },
    ipv4: { options: '01010101' },
    udp: { destinationPort: 53 },
  };
  const check = (steps) => Promise.resolve(steps[0]?.receive.udp?.destinationPort === 53 ? steps : undefined);
  expect(await shrink([{ receive }], check, () => false)).toEqual([
    { receive: { ipv4: {}, udp: { destinationPort: 53 } } },
  ]);
});
