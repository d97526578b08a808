import { Search } from '../../src/fuzz/search.js';

export const QUIET = { starting() {}, alive() {} };

export const setupOf = (name, ndis = '6.30') => ({
  mode: { ndis, interface: name },
  conventions: { coalescingBuffer: { frames: 64 } },
});

/** One batch, in this process. */
export function search(target, setups, batch, { seed = 1, guided = true, observer = QUIET } = {}) {
  return new Search(target, { seed, setups, guided }).run({ from: 0, ...batch }, observer);
}

/** The recipes that a guided run plays, and the entries that they name. */
export function recipesOf(target, setups, count, seed = 1) {
  const [recipes, entries] = [[], []];
  const running = new Search(target, { seed, setups, guided: true });
  const observer = { ...QUIET, starting: ({ recipe }) => recipes.push(recipe) };
  while (recipes.length < count) {
    const { lessons } = running.run({ from: recipes.length, count: count - recipes.length }, observer);
    entries.push(...lessons.flatMap((each) => each.entries));
  }
  return { recipes, entries };
}
