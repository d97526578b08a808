import type { StepJson } from '../vectors/format.js';
import { simplerSteps } from './simplify.js';

/** Plays a candidate. Returns the steps that showed the bug, which may be fewer, or undefined if it did not show. */
export type Check = (candidate: StepJson[]) => Promise<StepJson[] | undefined>;

function filterIdOf(step: StepJson): number | undefined {
  return step.setFilter?.id ?? step.clearFilter ?? step.moveFilter?.id;
}

/** Cuts that usually work, boldest first: few tries matter when each success costs a process. */
function* guesses(steps: StepJson[]): Generator<StepJson[]> {
  const last = steps.length - 1;
  const isTraffic = (step: StepJson): boolean =>
    step.receive !== undefined || step.advance !== undefined || step.query !== undefined;
  yield steps.filter((step, i) => i === last || !isTraffic(step));
  for (const id of new Set(steps.map(filterIdOf).reverse())) {
    if (id !== undefined)
      yield steps.filter((step, i) => i === last || (!isTraffic(step) && (filterIdOf(step) ?? id) === id));
  }
}

/** Shrinks by delta debugging: takes out runs of steps, then parts of each step, until nothing more can go. */
export async function shrink(start: StepJson[], check: Check, shouldStop: () => boolean): Promise<StepJson[]> {
  let best = start;
  const tryOut = async (candidate: StepJson[]): Promise<boolean> => {
    const shown = shouldStop() ? undefined : await check(candidate);
    if (shown) best = shown;
    return shown !== undefined;
  };
  const dropRuns = async (): Promise<void> => {
    for (
      let length = Math.ceil(best.length / 2);
      length >= 1;
      length = length > 2 ? Math.ceil(length / 2) : length - 1
    ) {
      for (
        let end = best.length;
        end > 0 && !shouldStop();
        end = Math.min(end - (length <= 2 ? 1 : length), best.length)
      ) {
        await tryOut(best.toSpliced(Math.max(0, end - length), Math.min(length, end)));
      }
    }
  };
  const simplifySteps = async (): Promise<void> => {
    for (let index = 0; index < best.length; index++) {
      for (const simpler of simplerSteps(best[index]!)) {
        if (!(await tryOut(best.with(index, simpler)))) continue;
        index--;
        break;
      }
    }
  };

  for (const guess of guesses(start))
    if (guess.length < best.length && (await tryOut(guess)) && guess.length < 12) break;
  for (let size = Infinity; JSON.stringify(best).length < size && !shouldStop();) {
    size = JSON.stringify(best).length;
    await dropRuns();
    await simplifySteps();
  }
  return best;
}
