// Shrinks from below, for a crash or a hang. A candidate that shows one costs a process, or the whole time limit,
// and any other costs a millisecond. So candidates are tried smallest first, and nearly all of them fail.
import type { StepJson } from '../../vectors/format.js';
import { isTraffic, type Check } from './shrink.js';
import { simplerSteps } from './simplify.js';

/** Counts are tried one by one up to this, and from there in strides of this fraction. A closer look follows a stride. */
const FINENESS = 16;
const MAX_FORMS = 256;

/** The least count up to `enough`, which is known to do, for which `does` holds. */
async function leastCount(enough: number, does: (count: number) => Promise<boolean>): Promise<number> {
  for (let least = 0; least < enough;) {
    const first = least;
    for (let count = first; count < enough; count += 1 + Math.floor((count - first) / FINENESS)) {
      if (await does(count)) enough = count;
      else least = count + 1;
    }
  }
  return enough;
}

/**
 * Adds steps, the likeliest first, until the bug shows. The one added last is needed; then again without the later ones.
 * @param proven All the steps together are known to show it.
 */
async function keepNeeded(
  steps: StepJson[],
  proven: boolean,
  shows: (candidate: StepJson[]) => Promise<boolean>,
): Promise<void> {
  const rank = (index: number): number => (index === steps.length - 1 ? 0 : isTraffic(steps[index]!) ? 2 : 1);
  const order = [...steps.keys()].sort((a, b) => rank(a) - rank(b));
  const needed: number[] = [];
  const withFirst = (count: number): StepJson[] =>
    [...needed, ...order.slice(0, count)].sort((a, b) => a - b).map((index) => steps[index]!);
  const does = (count: number): Promise<boolean> => shows(withFirst(count));
  let count = await leastCount(order.length, does);
  if (count === order.length && !proven && !(await does(count))) return;
  for (; count > 0; count = await leastCount(count - 1, does)) needed.push(order[count - 1]!);
}

/** What one or more simplifications make of a step, shortest first. */
function simplerForms(step: StepJson): StepJson[] {
  const forms = new Map([[JSON.stringify(step), step]]);
  for (const form of forms.values()) {
    if (forms.size >= MAX_FORMS) break;
    for (const simpler of simplerSteps(form)) forms.set(JSON.stringify(simpler), simpler);
  }
  return [...forms]
    .slice(1)
    .sort(([a], [b]) => a.length - b.length)
    .map(([, form]) => form);
}

/** Ends a round: it is time to stop, or the bug showed at an earlier step. */
class RoundOver extends Error {}

/** Returns `start` if not even that shows the bug. */
export async function regrow(start: StepJson[], check: Check, shouldStop: () => boolean): Promise<StepJson[]> {
  let best = start;
  const shows = async (candidate: StepJson[]): Promise<boolean> => {
    if (shouldStop()) throw new RoundOver();
    const shown = await check(candidate);
    if (shown) best = shown;
    if (shown && shown.length < candidate.length) throw new RoundOver();
    return shown !== undefined;
  };
  for (let size = Infinity; JSON.stringify(best).length < size && !shouldStop();) {
    size = JSON.stringify(best).length;
    try {
      await keepNeeded(best, best !== start, shows);
      if (best === start) break;
      for (let index = 0; index < best.length; index++)
        for (const form of simplerForms(best[index]!)) if (await shows(best.with(index, form))) break;
    } catch (error) {
      if (!(error instanceof RoundOver)) throw error;
    }
  }
  return best;
}
