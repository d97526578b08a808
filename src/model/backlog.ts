import { read48 } from '../frames/ethernet.js';
import type { Indication } from '../ndis/adapter.js';
import type { Allowance } from './allowance.js';

/** A frame that has arrived, and its indications so far. */
export interface Arrived {
  readonly allowance: Allowance;
  readonly indications: Indication[];
}

/** The addresses, which no adapter changes. */
function keyOf(bytes: Uint8Array): string {
  return bytes.length < 12 ? '' : `${read48(bytes, 0)} ${read48(bytes, 6)}`;
}

/** Frames among which an indication has to be found. */
export class Backlog<T extends Arrived> {
  size = 0;
  private readonly byAddresses = new Map<string, T[]>();

  add(entry: T): void {
    const key = keyOf(entry.allowance.arrival.frame.bytes);
    const entries = this.byAddresses.get(key);
    this.size++;
    if (entries) entries.push(entry);
    else this.byAddresses.set(key, [entry]);
  }

  /** The frames with the addresses of an indication, then those that were cut inside them and may have been padded. */
  likes({ frame }: Indication): readonly T[] {
    const key = keyOf(frame);
    const whole = this.byAddresses.get(key) ?? [];
    const cut = key === '' ? undefined : this.byAddresses.get('');
    return cut ? [...whole, ...cut] : whole;
  }
}

function areEqual(a: Indication, b: Indication): boolean {
  const sameInfo = a.vlanId === b.vlanId && a.priority === b.priority;
  return sameInfo && a.queue === b.queue && a.vport === b.vport && Buffer.compare(a.frame, b.frame) === 0;
}

export interface Seating<T> {
  readonly fits: (frame: T, indication: Indication) => boolean;
  readonly hasRoom: (frame: T, indication: Indication) => boolean;
}

/**
 * Adds an indication to the first of the frames that can take it, and returns that one. An indication can pass for
 * several frames, as when an all-zero tag is gone, so one that was added before may have to move over.
 */
export function seat<T extends Arrived>(
  frames: readonly T[],
  indication: Indication,
  seating: Seating<T>,
  tried = new Set<T>(),
): T | undefined {
  const { fits, hasRoom } = seating;
  const free = frames.find((frame) => hasRoom(frame, indication) && fits(frame, indication));
  if (free) {
    free.indications.push(indication);
    return free;
  }
  for (const frame of frames) {
    const { indications } = frame;
    const rival = indications.at(-1);
    if (!rival || tried.has(frame) || areEqual(rival, indication) || !fits(frame, indication)) continue;
    tried.add(frame);
    indications.pop();
    if (hasRoom(frame, indication)) {
      indications.push(indication);
      if (seat(frames, rival, seating, tried)) return frame;
      indications.pop();
    }
    indications.push(rival);
  }
  return undefined;
}
