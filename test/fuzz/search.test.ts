import { expect, it, vi } from 'vitest';
import { plansOfBlock } from '../../src/fuzz/plans.js';
import { runSlice } from '../../src/fuzz/search.js';
import { tracePlan } from '../../src/fuzz/trace.js';
import { ModelTarget } from '../../src/targets/model/model.js';

const setupFor = (name) => ({ mode: { ndis: '6.30', interface: name }, conventions: { vlanIdOrder: 'network' } });

it('shows life after every step', () => {
  const alive = vi.fn<() => void>();
  const order = { plans: plansOfBlock(1, 0).slice(0, 1), from: 0, setups: [setupFor('vmq')], known: [] };
  const { tally } = runSlice(new ModelTarget(), order, () => {}, alive);
  expect(tally.frames).toBeGreaterThan(0);
  expect(alive.mock.calls.length).toBeGreaterThanOrEqual(tally.frames + tally.requests);
});

it('traces a query of the match count only where a vector may hold it', () => {
  const counts = (name) => {
    let count = 0;
    const record = ({ query }) => (count += Number(query === 'matchCount'));
    for (const plan of plansOfBlock(1, 0).slice(0, 12)) tracePlan(new ModelTarget(), setupFor(name), plan, { record });
    return count;
  };
  expect([counts('vmq'), counts('sriov'), counts('coalescing') > 0]).toEqual([0, 0, true]);
});
