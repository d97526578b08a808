// Follows a scenario as it is played, and keeps of it what would make an entry.
import { FEATURE_KIND, kindOfFeature } from '../../ndis/feedback.js';
import { decompileSteps } from '../../vectors/decompile.js';
import type { Mode } from '../../ndis/versions.js';
import type { FuzzStep } from '../play.js';
import type { Entry } from './entry.js';

/** A longer one would cost more at each mutation than it is worth. */
const MAX_STEPS = 300;
const MAX_FOCUS = 24;
/** Of frames in a row that showed nothing new, where they may still be held. */
const MAX_IDLE_FRAMES = 3;
/** An entry's `repeat` has no more, unless it is made longer. */
const MAX_ROUNDS = 8;
/** No adapter has it, so that no address is written as the adapter's. */
const NO_ADDRESS = -1;

/** A `repeat` that still shows something new in its second half gets this many times its rounds. */
const GROWTH = 6;

/** A `repeat` that may pay with that many rounds. */
export interface Promising {
  readonly at: number;
  readonly rounds: number;
}

export class Recording {
  promising: Promising | undefined;
  private readonly steps: FuzzStep[] = [];
  /** The lowest kind of feature that each step showed, by its index. */
  private readonly kinds = new Map<number, number>();
  private lastTelling = -1;
  private idleFrames = 0;

  /** @param holdsFrames A frame may leave something behind. Elsewhere one that showed nothing new can go. */
  add(step: FuzzStep, holdsFrames: boolean): void {
    const last = this.steps.length - 1;
    const wasIdle = this.steps[last]?.kind === 'receive' && this.lastTelling < last;
    this.idleFrames = wasIdle ? this.idleFrames + 1 : 0;
    if (wasIdle && (!holdsFrames || this.idleFrames > MAX_IDLE_FRAMES)) this.steps.pop();
    this.steps.push(step);
  }

  /** Credits the last step. @param round Of a `repeat`. */
  credit(features: readonly number[], round: number): void {
    const at = this.steps.length - 1;
    const step = this.steps[at];
    if (!step) return;
    const kind = features.reduce(
      (least, feature) => Math.min(least, kindOfFeature(feature)),
      FEATURE_KIND.state as number,
    );
    this.kinds.set(at, Math.min(kind, this.kinds.get(at) ?? kind));
    this.lastTelling = at;
    if (step.kind === 'repeat' && kind < FEATURE_KIND.state && round > Math.max(MAX_ROUNDS, step.times / 2))
      this.promising = { at, rounds: GROWTH * step.times };
  }

  /** For the last step, a `repeat`. */
  promise(rounds: number): void {
    const at = this.steps.length - 1;
    this.promising = { at, rounds };
    this.kinds.set(at, this.kinds.get(at) ?? FEATURE_KIND.state);
    this.lastTelling = at;
  }

  isFrame(at: number): boolean {
    return this.steps[at]?.kind === 'receive';
  }

  ranNewCode(at: number): boolean {
    return this.kinds.get(at) === FEATURE_KIND.code;
  }

  aside(work: () => void): void {
    // So that a last frame which showed nothing is not taken away under the mark.
    const mark =
      this.steps.length - Number(this.steps.at(-1)?.kind === 'receive' && this.lastTelling < this.steps.length - 1);
    work();
    if (this.lastTelling < mark) this.steps.length = mark;
  }

  /** Undefined if nothing was new, or too many steps led there. */
  entry(id: number, setup: number, mode: Mode): Entry | undefined {
    const ranked = [...this.kinds].filter(([at]) => at < MAX_STEPS).sort(([a, ofA], [b, ofB]) => ofA - ofB || b - a);
    if (ranked.length === 0) return undefined;
    const focus = ranked.slice(0, MAX_FOCUS).map(([at]) => at);
    const last = Math.max(...focus, Math.min(this.promising?.at ?? 0, MAX_STEPS));
    const steps = this.steps
      .slice(0, last + 1)
      .map((step) => (step.kind === 'repeat' ? { ...step, times: Math.min(step.times, MAX_ROUNDS) } : step));
    const text = JSON.stringify(decompileSteps(steps, { address: NO_ADDRESS, mode }));
    return { id, setup, text, focus, kind: ranked[0]![1] };
  }
}
