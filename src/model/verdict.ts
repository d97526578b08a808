import type { Indication } from '../ndis/adapter.js';
import type { InterfaceName } from '../ndis/versions.js';
import type { Delivery } from './delivery.js';
import type { Violation } from './violation.js';

/** The oracle's reading of one step. */
export class Verdict {
  readonly violations: Violation[] = [];
  /** Indications of the frame that this step received. */
  own: Delivery[] = [];
  /** Indications of frames that were held. */
  readonly released: Delivery[] = [];
  /** What the rules let pass, and advise against if a vector insists. */
  tolerated: Violation | undefined = undefined;
}

/** The queue or, under SR-IOV, the VPort. */
export function placeOf(indication: Indication, name: InterfaceName): number {
  return name === 'sriov' ? indication.vport : indication.queue;
}

export function countFrames(count: number): string {
  return count === 1 ? '1 frame' : `${count} frames`;
}
