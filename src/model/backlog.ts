import { read48 } from '../frames/ethernet.js';
import type { Indication } from '../ndis/adapter.js';
import type { Allowance } from './allowance.js';
import { recognise } from './delivery.js';
import { areCopies } from './steering.js';
import { placeOf } from './verdict.js';
import type { InterfaceName } from '../ndis/versions.js';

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
  private readonly byAddresses = new Map<string, T[]>();

  constructor(private readonly name: InterfaceName) {}

  get isEmpty(): boolean {
    return this.byAddresses.size === 0;
  }

  add(entry: T): void {
    const key = keyOf(entry.allowance.arrival.frame.bytes);
    const entries = this.byAddresses.get(key);
    if (entries) entries.push(entry);
    else this.byAddresses.set(key, [entry]);
  }

  /**
   * The oldest frame that an indication can be, and that has room for it. Frames that differ only in their tag look
   * alike once that is gone, so one whose tag is reported comes first, and of those one that may go to that place.
   */
  find(indication: Indication): T | undefined {
    const place = placeOf(indication, this.name);
    let best: { entry: T; fit: number } | undefined;
    for (const entry of this.likes(indication)) {
      const { allowance, indications } = entry;
      if (
        indications.length > 0 &&
        !areCopies(allowance, [...indications.map((each) => placeOf(each, this.name)), place])
      )
        continue;
      const delivery = recognise(allowance.arrival.frame, indication);
      const fit = delivery ? 1 + 2 * Number(delivery.infoIntact) + Number(allowance.allows(place)) : 0;
      if (fit === 4) return entry;
      if (fit > (best?.fit ?? 0)) best = { entry, fit };
    }
    return best?.entry;
  }

  /** The frames with the addresses of an indication. One that was cut inside them may have been padded. */
  likes({ frame }: Indication): readonly T[] {
    return this.byAddresses.get(keyOf(frame)) ?? this.byAddresses.get('') ?? [];
  }
}
