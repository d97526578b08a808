import { writtenSteps, type StepJson } from '../../vectors/format.js';
import { simplerSteps, without } from './simplify.js';

/** Plays a candidate. Returns the steps that showed the bug, which may be fewer, or undefined if it did not show. */
export type Check = (candidate: StepJson[]) => Promise<StepJson[] | undefined>;

/** A finding that keeps more steps than this needs them to fill a table, and gains little from polish on each. */
export const MANY_STEPS = 16;
const POLISHED_OF_MANY = 3;
const MANY_FRAMES = 32;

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
  yield steps.slice(last);
  for (const id of suspectedFilters(steps))
    yield steps.filter((step, i) => i === last || (!isTraffic(step) && (filterIdOf(step) ?? id) === id));
  for (const tail of [1, 4, 32]) yield steps.filter((step, i) => i > last - tail || !isTraffic(step));
}

/** Those that the last frame is addressed to, and the last few that anything was done to. */
function suspectedFilters(steps: StepJson[]): Set<number> {
  const receive = steps.at(-1)?.receive;
  const destination = typeof receive === 'object' ? receive.destination : undefined;
  const addressed = steps.filter(({ setFilter }) =>
    setFilter?.fields.some(({ equal }) => equal && equal === destination),
  );
  const latest = new Set(steps.flatMap((step) => filterIdOf(step) ?? []).reverse());
  return new Set([...addressed.map((step) => step.setFilter!.id).reverse(), ...[...latest].slice(0, 2)]);
}

function placeIn({ allocateQueue, createVPort: place = allocateQueue }: StepJson): number | undefined {
  return typeof place === 'object' ? place.id : place;
}

/** A queue or VPort takes two steps, and its filters have to go elsewhere, so no single cut takes it away. */
function withoutPlace(steps: StepJson[], id: number): StepJson[] {
  return steps.flatMap((step): StepJson[] => {
    const { setFilter, completeAllocation } = step;
    if (setFilter && (setFilter.queue ?? setFilter.vport) === id) {
      const { queue: _, vport: __, ...filter } = setFilter;
      return [{ ...step, setFilter: filter }];
    }
    const ids = completeAllocation?.filter((other) => other !== id);
    if (ids) return ids.length > 0 ? [{ ...step, completeAllocation: ids }] : [];
    return placeIn(step) === id ? [] : [step];
  });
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
    if (steps.length > 2 && steps.at(-1)!.repeat) yield withMoreRounds([steps[0]!, steps.at(-1)!], steps.length);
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

/** Each filter that is moved, set instead where it goes. */
function* withoutMoves(steps: StepJson[]): Generator<StepJson[]> {
  for (const [index, { moveFilter }] of steps.entries()) {
    const at = moveFilter
      ? steps.findLastIndex(({ setFilter }, other) => other < index && setFilter?.id === moveFilter.id)
      : -1;
    if (at >= 0)
      yield steps
        .with(index, { setFilter: { ...steps[at]!.setFilter!, vport: moveFilter!.to || undefined } })
        .toSpliced(at, 1);
  }
}

/** A last `repeat` may have to make up for steps that are gone. The check cuts it to the round that shows the bug. */
function withMoreRounds(steps: StepJson[], more: number): StepJson[] {
  const repeat = steps.at(-1)?.repeat;
  return repeat ? steps.with(-1, { repeat: { ...repeat, times: repeat.times + more } }) : steps;
}

/** For a fault that counts frames: a long run of them as a `repeat` of one. */
function* withFramesRepeated(steps: StepJson[]): Generator<StepJson[]> {
  const frames = steps.slice(0, -1).filter(({ receive }) => receive !== undefined);
  const others = steps.slice(0, -1).filter(({ receive }) => receive === undefined);
  for (let part = 0; part < 4 && frames.length > MANY_FRAMES; part++) {
    const frame = frames[Math.floor((part * frames.length) / 4)]!;
    yield [...others, { repeat: { times: frames.length, steps: [frame] } }, steps.at(-1)!];
  }
}

/** What a step does, without what is said of its outcome. */
function textOf(step: StepJson): string {
  return JSON.stringify({ ...step, expect: undefined, note: undefined });
}

/** Takes out runs of steps, then parts of each step, until nothing more can go. */
class Shrinker {
  private readonly tried = new Set<string>();
  /** Simpler forms that have failed. They seldom work once other steps have changed. */
  private readonly failedForms = new Set<string>();

  constructor(
    private best: StepJson[],
    private readonly check: Check,
    private readonly shouldStop: () => boolean,
  ) {}

  async run(): Promise<StepJson[]> {
    // Every try would play a cycle's thousands of steps, so that goes first if it can.
    if (this.best.some(({ repeat }) => repeat)) await this.calmDown();
    await this.tryEach([...guesses(this.best)].filter(({ length }) => length < this.best.length));
    await this.tryEach(withFramesRepeated(this.best));
    if (this.best.length > MANY_STEPS) await this.calmDown();
    for (let length = Math.ceil(this.best.length / 2); length > 1; length = Math.ceil(length / 2))
      await this.dropRuns(length, length);
    for (let before = ''; before !== (before = this.best.map(textOf).join()) && !this.shouldStop();) {
      await this.dropPlaces();
      await this.dropRuns(1, 1);
      await this.calmDown();
      if (this.best.length > MANY_STEPS)
        return this.simplifyFrom(this.best.length - POLISHED_OF_MANY).then(() => this.best);
      // Two steps often belong together, as a queue's allocation and its freeing do.
      await this.dropRuns(2, 1);
      await this.simplifyFrom(0);
    }
    return this.best;
  }

  private async tryOut(candidate: StepJson[]): Promise<boolean> {
    const text = candidate.map(textOf).join();
    if (this.shouldStop() || this.tried.has(text)) return false;
    this.tried.add(text);
    const shown = await this.check(candidate);
    if (shown) this.best = shown;
    return shown !== undefined;
  }

  private async tryEach(candidates: Iterable<StepJson[]>): Promise<boolean> {
    for (const candidate of candidates) if (await this.tryOut(candidate)) return true;
    return false;
  }

  private async dropRuns(length: number, stride: number): Promise<void> {
    // The check has cut off all that follows the step which shows the bug, so that one is needed.
    const spared = this.best.at(-1)?.note === undefined ? 0 : 1;
    for (
      let end = this.best.length - spared;
      end > 0 && !this.shouldStop();
      end = Math.min(end - stride, this.best.length - spared)
    )
      await this.tryOut(withMoreRounds(this.best.toSpliced(Math.max(0, end - length), Math.min(length, end)), length));
  }

  private async dropPlaces(): Promise<void> {
    for (const id of new Set(this.best.flatMap((step) => placeIn(step) ?? [])))
      await this.tryOut(withoutPlace(this.best, id));
  }

  private async calmDown(): Promise<void> {
    while (await this.tryEach([...calmer(this.best), ...withoutVfs(this.best), ...withoutMoves(this.best)]));
  }

  private async simplifyFrom(start: number): Promise<void> {
    for (let index = start; index < this.best.length && !this.shouldStop();)
      if (!(await this.simplifyAt(index))) index++;
  }

  /** The step and its copies are each made simpler in the same way. */
  private async simplifyAt(index: number): Promise<boolean> {
    const { best } = this;
    const [step, texts] = [best[index]!, best.map(textOf)];
    for (const simpler of simplerSteps(step, step.note !== undefined)) {
      const form = textOf(simpler);
      if (this.failedForms.has(form)) continue;
      if (await this.tryOut(best.map((other, at) => (texts[at] === texts[index] ? simpler : other)))) return true;
      // In a short scenario without a cycle, another try costs little.
      if (best.some(({ repeat }) => repeat)) this.failedForms.add(form);
    }
    return false;
  }
}

/** Shrinks by delta debugging. */
export function shrink(start: StepJson[], check: Check, shouldStop: () => boolean): Promise<StepJson[]> {
  return new Shrinker(start, check, shouldStop).run();
}
