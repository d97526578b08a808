import { afterEach, expect, it, vi } from 'vitest';
import { plansOfBlock } from '../../src/fuzz/plans.js';
import { runSlice, tracePlan } from '../../src/fuzz/slice.js';
import { ModelTarget } from '../../src/model/target/model.js';

const arenaFor = (name) => ({ mode: { ndis: '6.30', interface: name }, conventions: { vlanIdOrder: 'network' } });

afterEach(() => vi.restoreAllMocks());

it('shows life after every step of a slow driver', () => {
  let clock = 0;
  vi.spyOn(Date, 'now').mockImplementation(() => (clock += 100));
  const alive = vi.fn<() => void>();
  const order = { seed: 1, from: 0, to: 1, arenas: [arenaFor('vmq')], known: [] };
  const { tally } = runSlice(new ModelTarget(), order, () => {}, alive);
  expect(tally.frames).toBeGreaterThan(0);
  expect(alive.mock.calls.length).toBeGreaterThanOrEqual(tally.frames + tally.requests);
});

it('traces a query of the match count only where a vector may hold it', () => {
  const counts = (name) => {
    let count = 0;
    for (const plan of plansOfBlock(1, 0).map((plan) => ({ ...plan, sweep: 0 })))
      tracePlan(new ModelTarget(), arenaFor(name), plan, ({ query }) => (count += Number(query === 'matchCount')));
    return count;
  };
  expect([counts('vmq'), counts('sriov'), counts('coalescing') > 0]).toEqual([0, 0, true]);
});
