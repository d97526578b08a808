// Which frames are sure to find a receive buffer, whether the places share a ring or each has its own.
import { USUAL_MAX_FRAME } from '../frames/ethernet.js';
import type { Allowance } from './allowance.js';
import type { AdapterState } from './state.js';

/** No page says how many receive buffers an adapter has. This is half of the smallest ring that we know of. */
const SURE_BUFFERS = 8;

/**
 * A buffer that is taken while packets are held or the adapter is stopped may stay out of its ring until the next
 * interrupt for that ring: many drivers look at a ring, and fill it, only then.
 */
export class BufferBudget {
  private sure = SURE_BUFFERS;
  /** How many buffers have been taken in that way, ever. */
  private withheld = 0;
  /** What `withheld` was when the driver last had cause to look at each place's ring. */
  private readonly servedAt = new Map<number, number>();
  private takenInStep = 0;

  constructor(private readonly state: AdapterState) {}

  /** Whether a lone frame is sure of a buffer, and gives it back. */
  get isUntouched(): boolean {
    return this.withheld === 0 && !this.withholds;
  }

  private get withholds(): boolean {
    return this.state.holding || this.state.paused || this.state.lowPower;
  }

  /** A driver may cope with a failed allocation by making do with fewer buffers. */
  mayBeShort(): void {
    this.sure = 1;
  }

  /** Whether nothing but the frames of this step can keep a frame waiting. */
  isClearFor(allowance: Allowance): boolean {
    return !this.withholds && this.sure === SURE_BUFFERS && this.missingFor(allowance) === 0;
  }

  /** Takes a frame's buffers, and says whether it is sure to get them. */
  take(allowance: Allowance): boolean {
    const { group, candidates, unready, arrival } = allowance;
    const copies = group ? this.state.places.size + 1 : Math.max(1, candidates.length + (unready ? 1 : 0));
    const needed = copies * Math.max(1, Math.ceil((arrival.frame.bytes.length - 4) / USUAL_MAX_FRAME));
    const gone = this.missingFor(allowance) + this.takenInStep;
    this.takenInStep += needed;
    return gone === 0 || gone + needed <= this.sure;
  }

  /** @param reached The places whose rings the step's frames surely got to, if only to find them empty. */
  endStep(reached: readonly number[]): void {
    if (this.withholds) this.withheld += this.takenInStep;
    else for (const place of reached) this.servedAt.set(place, this.withheld);
    this.takenInStep = 0;
  }

  private missingFor(allowance: Allowance): number {
    if (this.withheld === 0) return 0;
    return Math.max(0, ...allowance.places.map((place) => this.withheld - (this.servedAt.get(place) ?? 0)));
  }
}
