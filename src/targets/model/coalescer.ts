import { copyOf } from '../../frames/views.js';
import type { Indication } from '../../ndis/adapter.js';
import type { Filter } from '../../ndis/filter.js';
import type { AdapterState } from '../../model/state.js';
import { bufferFrames, ringSize, type Choices } from './choices.js';

/** The indications that a frame is due at present, and the filters that it matches. */
export interface Steered {
  readonly indications: readonly Indication[];
  readonly matches: readonly Filter[];
}

/** The model's coalescing buffer, and the ring before it. */
export class Coalescer {
  matchCount = 0;
  private held: { indication: Indication; filterIds: number[] }[] = [];
  private timer = Infinity;
  /** Frames that the driver has yet to look at. */
  private readonly waiting: Uint8Array[] = [];

  constructor(
    private readonly state: AdapterState,
    private readonly choices: Choices,
    private readonly steer: (bytes: Uint8Array) => Steered,
    private readonly raise: (indication: Indication) => void,
  ) {}

  take(bytes: Uint8Array): void {
    if (this.state.lowPower) return;
    if (this.state.paused) return this.putOff(bytes);
    const own = this.isRingFull ? [] : [bytes];
    for (const frame of [...this.waiting.splice(0), ...own]) this.sort(frame);
  }

  /** Leaves a frame for later, if the model keeps such frames. */
  putOff(passing: Uint8Array): void {
    const { waitingFrames } = this.choices;
    if (waitingFrames === 'drop' || this.state.lowPower || this.isRingFull) return;
    const bytes = copyOf(passing);
    if (waitingFrames === 'keepAndSteerLate') this.waiting.push(bytes);
    else for (const indication of this.steer(bytes).indications) this.held.push({ indication, filterIds: [] });
  }

  restart(): void {
    if (this.choices.recovery !== 'atOnce') return;
    this.release();
    for (const frame of this.waiting.splice(0)) this.sort(frame);
  }

  advance(milliseconds: number): void {
    this.timer -= milliseconds;
    const early = this.held.length === 1 && this.choices.loneFrame === 'nextTick';
    if ((this.timer <= 0 || early) && !this.state.lowPower) this.release();
  }

  holdsFor(filterId: number): boolean {
    return this.held.some(({ filterIds }) => filterIds.includes(filterId));
  }

  discard(): void {
    this.held = [];
  }

  /** @param own The indications of the frame that causes the release. */
  release(own: readonly Indication[] = []): void {
    if (this.state.paused) return;
    const indications = [...this.held.splice(0).map(({ indication }) => indication), ...own];
    (this.choices.releaseOrder === 'arrival' ? indications : indications.reverse()).forEach(this.raise);
    this.timer = Infinity;
  }

  private get isRingFull(): boolean {
    return this.waiting.length >= ringSize(this.choices);
  }

  private sort(bytes: Uint8Array): void {
    const { choices } = this;
    const { indications, matches } = this.steer(bytes);
    const [indication] = indications;
    if (!indication || matches.length === 0) {
      if (indication || choices.releaseOnDrop === 'yes') this.release(indications);
      return;
    }
    this.matchCount++;
    const full = this.held.length >= bufferFrames(choices);
    if (full && choices.bufferFull === 'holdNewest') this.release();
    const delay = (choices.severalDelays === 'shortest' ? Math.min : Math.max)(
      ...matches.map((filter) => filter.delay),
    );
    const idle = this.held.length === 0 || this.timer === Infinity;
    if (idle || (delay < this.timer && choices.shorterDelay === 'shorten')) this.timer = delay;
    this.held.push({ indication, filterIds: matches.map((filter) => filter.id) });
    const atOnce =
      (this.timer === 0 && choices.zeroDelay === 'atOnce') ||
      (this.held.length === 1 && delay < 1000 && choices.loneFrame === 'roundedDown');
    if (atOnce || (full && choices.bufferFull === 'releaseAll')) this.release();
  }
}
