import { copyOf } from '../../frames/views.js';
import type { Indication } from '../../ndis/adapter.js';
import type { AdapterState } from '../state.js';
import { placeOf } from '../verdict.js';
import type { Choices } from './choices.js';

const SMALL_RING = 8;
const LARGE_RING = 64;

/** A frame that the adapter has taken in, and how it was steered then. */
interface Waiting {
  readonly bytes: Uint8Array;
  readonly indications: readonly Indication[];
}

/** The model's receive buffers under VMQ and SR-IOV, and the frames that wait for one. */
export class Rings {
  /** Buffers in use, by place; all under 0 if the places share them. */
  private readonly used = new Map<number, number>();
  private readonly waiting: Waiting[] = [];
  /** It has run out of buffers, and takes new ones only when a further frame has found none. */
  private stalled = false;

  /** @param steer Gives the indications that a frame is due at present. */
  constructor(
    private readonly state: AdapterState,
    private readonly choices: Choices,
    private readonly steer: (bytes: Uint8Array) => readonly Indication[],
    private readonly raise: (indication: Indication) => void,
  ) {}

  /** Frames arrive before the driver runs. */
  take(frames: readonly Uint8Array[]): void {
    const { state, choices } = this;
    if (this.stalled && !state.holding && !state.paused) {
      this.stalled = false;
      return this.resume();
    }
    this.resume();
    const due: Indication[] = [];
    for (const [index, bytes] of frames.entries()) {
      const indications = this.steer(bytes);
      const strands = choices.longBurst === 'strand' && index >= SMALL_RING;
      if (!state.paused && !strands && this.findsBuffers(indications)) due.push(...indications);
      else if (strands || choices.waitingFrames !== 'drop') this.keep(bytes);
    }
    (choices.burstOrder === 'arrival' ? due : due.reverse()).forEach(this.raise);
    if (!state.holding) this.used.clear();
  }

  /** The packets are back. */
  refill(): void {
    this.used.clear();
    this.resume();
  }

  /** Indicates what waits, as far as it can. */
  resume(): void {
    const { state, choices } = this;
    if (this.waiting.length === 0 || state.paused || state.lowPower || state.holding || this.stalled) return;
    for (const { bytes, indications } of this.waiting.splice(0))
      (choices.waitingFrames === 'keepAndSteerLate' ? this.steer(bytes) : indications).forEach(this.raise);
  }

  private keep(passing: Uint8Array): void {
    const bytes = copyOf(passing);
    this.waiting.push({ bytes, indications: this.steer(bytes) });
  }

  private findsBuffers(indications: readonly Indication[]): boolean {
    const { used, choices, state } = this;
    const size = choices.ring === 'large' ? LARGE_RING : SMALL_RING;
    const rings = indications.map((each) => (choices.ring === 'eightInAll' ? 0 : placeOf(each, state.mode.interface)));
    if (rings.some((ring) => (used.get(ring) ?? 0) >= size)) {
      this.stalled ||= state.holding && choices.recovery === 'atNextFrame';
      return false;
    }
    for (const ring of rings) used.set(ring, (used.get(ring) ?? 0) + 1);
    return true;
  }
}
