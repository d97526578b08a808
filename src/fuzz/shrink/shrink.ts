import { createHash } from 'node:crypto';
import { writtenSteps, type StepJson } from '../../vectors/format.js';
import { simplerSteps, without } from './simplify.js';

/** Plays a candidate. Returns the steps that showed the bug, which may be fewer, or undefined if it did not show. */
export type Check = (candidate: StepJson[]) => Promise<StepJson[] | undefined>;

const MANY_FRAMES = 32;
const FRAMES_TO_REPEAT = 8;

function filterIdOf(step: StepJson): number | undefined {
  return step.setFilter?.id ?? step.clearFilter ?? step.moveFilter?.id;
}

export function isTraffic(step: StepJson): boolean {
  return (step.receive ?? step.burst ?? step.advance ?? step.query) !== undefined;
}

/** Cuts that usually work, boldest first. */
function* guesses(steps: StepJson[]): Generator<StepJson[]> {
  const last = steps.length - 1;
  // Under coalescing, a frame that was wrongly held shows only some steps later.
  for (const tail of [1, 4, 32, 256]) yield steps.filter((step, i) => i > last - tail || !isTraffic(step));
  for (const id of new Set(steps.map(filterIdOf).reverse())) {
    if (id !== undefined)
      yield steps.filter((step, i) => i === last || (!isTraffic(step) && (filterIdOf(step) ?? id) === id));
  }
}

/** Steps that begin and end something, which can go only together where there are frames between them. */
const EVENTS: readonly (readonly (keyof StepJson)[])[] = [
  ['pause', 'restart'],
  ['holdPackets', 'returnPackets'],
  ['link'],
  ['power'],
];

/** The steps without a whole kind of event, and with one or two rounds in the place of each `repeat`. */
function* calmer(steps: StepJson[]): Generator<StepJson[]> {
  if (steps.some(({ repeat }) => repeat)) {
    yield steps.filter(({ repeat }) => !repeat);
    yield writtenSteps(steps);
    yield writtenSteps(steps.flatMap((step) => (step.repeat ? [step, step] : step)));
  }
  if (steps.some(({ failAllocation }) => failAllocation)) yield steps.map((step) => without(step, 'failAllocation'));
  for (const keys of EVENTS) {
    const others = steps.filter((step) => keys.every((key) => step[key] === undefined));
    if (others.length < steps.length) yield others;
  }
}

/** A VF's VPort is activated from the start, so one on the PF needs a further step to stand in for it. */
function* withoutVfs(steps: StepJson[]): Generator<StepJson[]> {
  if (!steps.some(({ allocateVf }) => allocateVf)) return;
  yield steps.flatMap(({ createVPort: vport, allocateVf, resetVf, freeVf }, index): StepJson[] => {
    if (typeof vport === 'object') return [{ createVPort: vport.id }, { activateVPort: vport.id }];
    return (allocateVf ?? resetVf ?? freeVf) ? [] : [steps[index]!];
  });
}

/** A last `repeat` may have to make up for steps that are gone. The check cuts it to the round that shows the bug. */
function withMoreRounds(steps: StepJson[], more: number): StepJson[] {
  const repeat = steps.at(-1)?.repeat;
  return repeat ? steps.with(-1, { repeat: { ...repeat, times: repeat.times + more } }) : steps;
}

/** For a fault that counts frames: the same steps with one frame throughout, so that all can be shrunk as one. */
function* withOneFrame(steps: StepJson[]): Generator<StepJson[]> {
  const frames = steps.filter((step) => step.receive !== undefined);
  for (let i = 0; i < FRAMES_TO_REPEAT && frames.length > MANY_FRAMES; i++) {
    const frame = frames[Math.floor((i * frames.length) / FRAMES_TO_REPEAT)]!;
    yield steps.map((step) => (step.receive === undefined ? step : frame));
  }
}

/** Shrinks by delta debugging: takes out runs of steps, then parts of each step, until nothing more can go. */
export async function shrink(start: StepJson[], check: Check, shouldStop: () => boolean): Promise<StepJson[]> {
  let best = start;
  const tried = new Set<string>();
  const tryOut = async (candidate: StepJson[]): Promise<boolean> => {
    if (shouldStop()) return false;
    const digest = createHash('sha256').update(JSON.stringify(candidate)).digest('base64');
    const shown = tried.has(digest) ? undefined : await check(candidate);
    tried.add(digest);
    if (shown) best = shown;
    return shown !== undefined;
  };
  const tryEach = async (candidates: Iterable<StepJson[]>): Promise<boolean> => {
    for (const candidate of candidates) if (await tryOut(candidate)) return true;
    return false;
  };
  const dropRuns = async (length: number): Promise<void> => {
    // Two steps often belong together, as a queue's allocation and its freeing do, so every pair is tried.
    const stride = length <= 2 ? 1 : length;
    for (let end = best.length; end > 0 && !shouldStop(); end = Math.min(end - stride, best.length))
      await tryOut(withMoreRounds(best.toSpliced(Math.max(0, end - length), Math.min(length, end)), length));
  };
  /** The step and its copies, each made simpler in the same way. */
  function* simplerAt(index: number): Generator<StepJson[]> {
    const texts = best.map((step) => JSON.stringify(step));
    for (const simpler of simplerSteps(best[index]!))
      yield best.map((step, other) => (texts[other] === texts[index] ? simpler : step));
  }

  const calmDown = async (): Promise<void> => {
    while (await tryEach([...calmer(best), ...withoutVfs(best)]));
  };

  // Every try would play a cycle's thousands of steps, so that goes first if it can.
  if (start.some(({ repeat }) => repeat)) await calmDown();
  for (const guess of guesses(best))
    if (guess.length < best.length && (await tryOut(guess)) && guess.length < 12) break;
  await tryEach(withOneFrame(best));
  for (let size = Infinity; JSON.stringify(best).length < size && !shouldStop();) {
    size = JSON.stringify(best).length;
    for (let length = Math.ceil(best.length / 2); length > 1; length = Math.ceil(length / 2)) await dropRuns(length);
    await dropRuns(1);
    await calmDown();
    for (let index = 0; index < best.length && !shouldStop();) if (!(await tryEach(simplerAt(index)))) index++;
  }
  return best;
}
