import { copyOf } from '../../frames/views.js';
import type { Indication } from '../../ndis/adapter.js';
import type { AdapterState } from '../../model/state.js';
import { placeOf } from '../../model/verdict.js';
import { ringSize, type Choices } from './choices.js';
import type { Memory } from './memory.js';

/** How many frames of a burst are indicated by a model that leaves the rest for later. */
const BEFORE_STRANDING = 8;

/** A frame that the adapter has taken in, and how it was steered then. */
interface Waiting {
  readonly bytes: Uint8Array;
  indications: readonly Indication[];
  /** The rings whose interrupt brings it out; any does if there is none. */
  readonly rings: readonly number[];
}

/** The model's receive buffers under VMQ and SR-IOV, and the frames that wait in them or for one. */
export class Rings {
  /** Buffers in use, by ring. */
  private readonly used = new Map<number, number>();
  /** Of those, the ones that NDIS has given back. */
  private returned = new Map<number, number>();
  private waiting: Waiting[] = [];

  /** @param steer Gives the indications that a frame is due at present. */
  constructor(
    private readonly state: AdapterState,
    private readonly choices: Choices,
    private readonly memory: Memory,
    private readonly steer: (bytes: Uint8Array) => readonly Indication[],
    private readonly raise: (indication: Indication) => void,
  ) {}

  /** Frames arrive before the driver runs. */
  take(frames: readonly Uint8Array[]): void {
    const { state, choices } = this;
    const stopped = state.isStopped;
    const keeps = choices.waitingFrames !== 'drop';
    const reached = new Set<number>();
    const due: Indication[] = [];
    const unserved: Uint8Array[] = [];
    for (const [index, bytes] of frames.entries()) {
      const indications = this.steer(bytes);
      for (const indication of indications) reached.add(this.ringOf(indication));
      const strands = choices.longBurst === 'strand' && index >= BEFORE_STRANDING;
      if (indications.length > 0 && indications.every((each) => this.bypassesPause(each))) due.push(...indications);
      else if (stopped) {
        if (keeps && this.findsBuffers(indications)) unserved.push(bytes);
      } else if (!strands && this.findsBuffers(indications)) due.push(...indications);
      // A driver that is running empties what lies before its rings, unless it has no buffers to do so with.
      else if (strands || (keeps && state.holding)) unserved.push(bytes);
    }
    if (!stopped && !state.holding) this.serve(reached);
    else if (!stopped) this.refill(reached);
    this.indicate(choices.burstOrder === 'arrival' ? due : due.reverse());
    for (const bytes of unserved) this.keep(bytes);
  }

  /** Leaves a frame for later, if the model keeps such frames. */
  putOff(bytes: Uint8Array): void {
    if (this.choices.waitingFrames !== 'drop') this.keep(bytes);
  }

  takeBack(): void {
    this.returned = new Map(this.used);
    if (this.choices.recovery === 'atOnce') this.refill(this.used.keys());
  }

  /** The driver has cause to look at its rings: it runs again, or its packets are back. */
  resume(): void {
    const { state, choices } = this;
    if (choices.recovery === 'atOnce' && !state.paused && !state.lowPower && !state.holding) this.serve();
  }

  /** Takes the frames that wait away from the places that have stopped running. */
  disown(): void {
    const { state, choices } = this;
    for (const entry of this.waiting) {
      const kept = entry.indications.filter((each) => state.isRunning(placeOf(each, state.mode.interface)));
      const [only] = entry.indications.length === 1 ? entry.indications : [];
      // The group bit: a copy that is not for a place's own filter has no claim on the default one.
      const rehomes = only && kept.length === 0 && choices.orphanedFrames === 'default' && !(entry.bytes[0]! & 1);
      entry.indications = rehomes ? [{ ...only, queue: 0, vport: 0 }] : kept;
    }
  }

  /** Puts back into these rings what NDIS has returned. */
  private refill(rings: Iterable<number>): void {
    for (const ring of rings) {
      this.used.set(ring, (this.used.get(ring) ?? 0) - (this.returned.get(ring) ?? 0));
      this.returned.delete(ring);
    }
  }

  /** Fills rings, and indicates what waits in them. @param reached Those that have had an interrupt. */
  private serve(reached?: ReadonlySet<number>): void {
    const { choices } = this;
    const isServed = (ring: number): boolean => !reached || choices.recovery === 'atOnce' || reached.has(ring);
    for (const ring of this.used.keys())
      if (isServed(ring)) for (const counts of [this.used, this.returned]) counts.delete(ring);
    if (this.waiting.length === 0) return;
    const isDue = ({ rings }: Waiting): boolean => rings.length === 0 || rings.some(isServed);
    const due = this.waiting.filter(isDue);
    this.waiting = this.waiting.filter((entry) => !isDue(entry));
    const steersLate = choices.waitingFrames === 'keepAndSteerLate';
    this.indicate(due.flatMap(({ bytes, indications }) => (steersLate ? this.steer(bytes) : indications)));
  }

  private indicate(indications: Indication[]): void {
    const name = this.state.mode.interface;
    if (this.choices.ringService === 'ringByRing') indications.sort((a, b) => placeOf(b, name) - placeOf(a, name));
    indications.forEach(this.raise);
  }

  private keep(passing: Uint8Array): void {
    const bytes = copyOf(passing);
    const indications = this.steer(bytes);
    this.waiting.push({ bytes, indications, rings: indications.map((each) => this.ringOf(each)) });
  }

  private bypassesPause({ vport }: Indication): boolean {
    const { state, choices } = this;
    return state.paused && choices.vfFrames === 'shownWhilePaused' && state.places.get(vport)?.vf !== undefined;
  }

  /** All are in ring 0 if the places share it. */
  private ringOf(indication: Indication): number {
    return this.choices.ring === 'eightInAll' ? 0 : placeOf(indication, this.state.mode.interface);
  }

  private findsBuffers(indications: readonly Indication[]): boolean {
    const { used, choices, memory } = this;
    const size = memory.isShort ? 1 : ringSize(choices);
    const rings = indications.map((each) => this.ringOf(each));
    if (rings.some((ring) => (used.get(ring) ?? 0) >= size)) return false;
    for (const ring of rings) used.set(ring, (used.get(ring) ?? 0) + 1);
    return true;
  }
}
