// Which frames are sure to find a receive buffer, whether the places share a ring or each has its own.
import { USUAL_MAX_FRAME } from '../frames/ethernet.js';
import type { Allowance } from './allowance.js';
import type { AdapterState } from './state.js';

/** No page says how many receive buffers an adapter has. This is half of the smallest ring that we know of. */
const SURE_BUFFERS = 8;

/** The place that a frame gets to if there is a buffer, where the rules leave no choice. */
export function surePlaces(allowance: Allowance): number[] {
  const places = allowance.mayDrop ? [] : allowance.places;
  return places.length === 1 ? places : [];
}

/** Stands for the one ring of an adapter whose places share it. */
const SHARED = -1;

/** The buffers that a ring may lack, by what it takes to get them back. */
class Ring {
  /** Taken by the frames of this step that were sure of them, and by the others. */
  sure = 0;
  unsure = 0;
  /** NDIS has them. */
  held = 0;
  /** NDIS has given them back. */
  returned = 0;
  /** They may hold frames that the driver has yet to indicate. */
  waiting = 0;

  get missing(): number {
    return this.sure + this.unsure + this.held + this.returned + this.waiting;
  }
}

/**
 * A buffer that is taken while packets are held or the adapter is stopped may stay out of its ring until the next
 * interrupt for that ring: many drivers look at a ring, and fill it, only then.
 */
export class BufferBudget {
  private size = SURE_BUFFERS;
  /** Those that may not be full, by place. */
  private readonly rings = new Map<number, Ring>();

  constructor(private readonly state: AdapterState) {}

  /** Whether a lone frame is sure of a buffer, and gives it back. */
  get isUntouched(): boolean {
    return this.rings.size === 0 && !this.state.holding && !this.state.isStopped;
  }

  /** A driver may cope with a failed allocation by making do with fewer buffers. */
  mayBeShort(): void {
    this.size = 1;
  }

  /** Whether nothing but the frames of this step can keep a frame waiting. Ask before any is taken. */
  isClearFor(allowance: Allowance): boolean {
    if (this.state.holding || this.state.isStopped || this.size < SURE_BUFFERS) return false;
    return [SHARED, ...allowance.places].every((place) => !this.rings.has(place));
  }

  /** Takes a frame's buffers, and says whether it is sure to get them. */
  take(allowance: Allowance): boolean {
    const { places } = allowance;
    const each = Math.max(1, Math.ceil((allowance.arrival.frame.bytes.length - 4) / USUAL_MAX_FRAME));
    const copies = Math.max(1, places.filter((place) => allowance.allowsCopyOn(place)).length);
    const needs = [SHARED, ...places].map(
      (place) => [this.ringOf(place), place === SHARED ? copies * each : each] as const,
    );
    const fits = needs.every(([{ missing }, count]) => missing === 0 || missing + count <= this.size);
    for (const [ring, count] of needs) ring[fits && !this.state.isStopped ? 'sure' : 'unsure'] += count;
    return fits;
  }

  /** @param reached The places whose rings the step's frames surely got to, if only to find them empty. */
  endStep(reached: readonly number[]): void {
    const { holding, isStopped } = this.state;
    for (const [place, ring] of this.rings) {
      const isServed = !isStopped && (place === SHARED ? reached.length > 0 : reached.includes(place));
      if (isServed) ring.returned = 0;
      if (holding || isStopped) {
        ring.held += ring.sure;
        ring.waiting += ring.unsure;
      } else if (isServed) ring.waiting = 0;
      ring.sure = ring.unsure = 0;
      if (ring.missing === 0) this.rings.delete(place);
    }
  }

  /** NDIS has given back all that it held. */
  returnAll(): void {
    for (const ring of this.rings.values()) [ring.held, ring.returned] = [0, ring.returned + ring.held];
  }

  private ringOf(place: number): Ring {
    return this.rings.get(place) ?? this.rings.set(place, new Ring()).get(place)!;
  }
}
