// A frame that went unseen for want of buffers, or while the adapter was stopped, may be indicated at any later step.
// Hardware has steered it as it arrived, and software does so when it gets to it.
import { copyOf } from '../frames/views.js';
import type { Indication } from '../ndis/adapter.js';
import type { Allowance } from './allowance.js';
import { Backlog, seat, type Arrived } from './backlog.js';
import { checkDelivery, recognise } from './delivery.js';
import type { AdapterState, Place } from './state.js';
import { hasRoom, judgeSteering } from './steering.js';
import { placeOf, Verdict } from './verdict.js';
import type { Violation } from './violation.js';

interface Unseen extends Arrived {
  /** The places that were allowed when it arrived. An id can since have been given to another. */
  readonly places: ReadonlyMap<number, Place | undefined>;
  /** Nothing kept the driver from indicating it at once, if it had it. */
  readonly stranded: boolean;
}

export class LateFrames {
  private readonly unseen = new Backlog<Unseen>();

  /** @param allowanceOf For a frame that arrived now. */
  constructor(
    private readonly state: AdapterState,
    private readonly allowanceOf: (frame: Uint8Array) => Allowance,
  ) {}

  get size(): number {
    return this.unseen.size;
  }

  /** @param seen What passed for it in its own step, which may have been an equal frame that was late. */
  remember({ arrival }: Allowance, seen: readonly Indication[], stranded: boolean): void {
    const allowance = this.allowanceOf(copyOf(arrival.frame.bytes));
    const places = new Map(allowance.places.map((id) => [id, this.state.places.get(id)]));
    this.unseen.add({ allowance, indications: [...seen], places, stranded });
  }

  mayInclude(indication: Indication): boolean {
    return this.unseen.likes(indication).length > 0;
  }

  /** Returns false, and leaves it alone, unless it is a frame that went unseen and breaks no rule but for being late. */
  acceptIfRight(indication: Indication, verdict: Verdict): boolean {
    return this.judge(indication, verdict, true);
  }

  /** Returns false if it is no frame that went unseen. */
  judge(indication: Indication, verdict: Verdict, onlyIfRight = false): boolean {
    const likes = this.unseen.likes(indication);
    const equals = likes.filter(({ allowance }) => recognise(allowance.arrival.frame, indication));
    if (equals.length === 0) return false;
    // Of equal frames, nothing tells which have come already.
    const isRight = equals.some((entry) => this.faultsOf(entry, indication).length === 0);
    if (onlyIfRight && !isRight) return false;
    const entry = seat(
      likes,
      { ...indication, frame: copyOf(indication.frame) },
      {
        fits: ({ allowance }, each) => recognise(allowance.arrival.frame, each) !== undefined,
        hasRoom: (frame, each) => this.hasRoom(frame, each),
      },
    );
    if (!entry) return false;
    const faults = isRight ? [] : this.faultsOf(entry, indication);
    const { frame } = entry.allowance.arrival;
    verdict.released.push(recognise(frame, indication)!);
    for (const fault of faults)
      verdict.violations.push({
        ...fault,
        aspect: 'integrity',
        frame: frame.bytes,
        when: 'a frame of an earlier step',
      });
    if (equals.every(({ stranded }) => stranded))
      verdict.violations.push({
        rules: ['BURST-DRAINED'],
        aspect: 'integrity',
        expected: 'indicated with the rest of its burst, or dropped',
        actual: 'indicated at a later step',
        frame: frame.bytes,
        followed: true,
      });
    return true;
  }

  private hasRoom({ allowance, indications }: Unseen, indication: Indication): boolean {
    const name = this.state.mode.interface;
    return (
      hasRoom(allowance, indications, indication, name) ||
      (name === 'sriov' && hasRoom(this.allowanceOf(allowance.arrival.frame.bytes), indications, indication, name))
    );
  }

  private faultsOf({ allowance: then, places }: Unseen, indication: Indication): Violation[] {
    const { state } = this;
    const place = placeOf(indication, state.mode.interface);
    const now = this.allowanceOf(then.arrival.frame.bytes);
    now.dropBy = 'OPEN-NO-BUFFERS';
    const asNow = new Verdict();
    judgeSteering(state, now, [indication], asNow);
    if (asNow.violations.length === 0) return [];
    // Once its last filter is cleared, a place indicates nothing, not even what is in its ring.
    const lasts = places.has(place) && places.get(place) === state.places.get(place) && state.isRunning(place);
    const orphaned = place === 0 && then.candidates.some((live) => !state.filters.includes(live));
    if (!lasts && !orphaned) return asNow.violations;
    const faults: Violation[] = [];
    checkDelivery(then.recognise(indication)!, lasts ? then.removalOn(place) : undefined, faults);
    return faults;
  }
}
