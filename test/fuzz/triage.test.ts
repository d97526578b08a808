import { expect, it } from 'vitest';
import { Triage } from '../../src/fuzz/findings/triage.js';

const occurrence = (scenario, ...rules) => ({ scenario, steps: [], symptom: { aspect: 'place', rules, detail: '' } });

async function chosen(triage, occurrences, blocks, isOver = false) {
  const taken = [];
  const lookInto = (each) => Promise.resolve(taken.push(each) && 2000);
  await triage.sift(occurrences, lookInto, blocks, () => isOver);
  return taken;
}

it('spends ever less on a frequent bug, and still takes a rare one first', async () => {
  const triage = new Triage();
  const byBlock = [];
  for (let block = 0; block < 100; block++) {
    const frequent = Array.from({ length: 20 }, (_, i) => occurrence(32 * block + i, 'FILTER-MATCH', `${block} ${i}`));
    const rare = block === 90 ? [occurrence(32 * block + 31, 'FILTER-MOVE')] : [];
    byBlock.push(await chosen(triage, [...frequent, ...rare], block + 1));
  }
  expect([byBlock[0].length, byBlock.flat().length]).toEqual([6, 52]);
  expect(byBlock[90][0].symptom.rules).toEqual(['FILTER-MOVE']);
});

it('wants a symptom again later, and only new suspects once the run is over', async () => {
  const triage = new Triage();
  const occurrences = [
    occurrence(0, 'FILTER-MATCH'),
    occurrence(1, 'FILTER-MATCH', 'FILTER-OR'),
    occurrence(2, 'FILTER-OR'),
  ];
  expect((await chosen(triage, occurrences, 1, true)).map(({ scenario }) => scenario)).toEqual([0, 2]);
  expect([100, 1000].map((scenario) => triage.knownAt(scenario).length)).toEqual([2, 0]);
});
