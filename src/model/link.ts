// Follows what a driver says of its link.
import type { AdapterEvent } from '../ndis/adapter.js';
import { MEDIA_CONNECT_STATE, STATUS, statusName } from '../ndis/constants.js';
import { statusesIn } from './reply.js';
import type { Violation } from './violation.js';

/** The member that follows the header of an NDIS_LINK_STATE. */
export const MEDIA_CONNECT_STATE_AT = 4;

/** A driver that was stopped may have missed a change, and then has nothing to say when the link changes back. */
export class LinkReports {
  private reported: number = MEDIA_CONNECT_STATE.up;

  /** Takes in the events of a step. */
  note(events: readonly AdapterEvent[]): void {
    for (const event of events) {
      if (event.kind !== 'status' || event.code !== STATUS.LINK_STATE) continue;
      this.reported = Buffer.concat([event.buffer], MEDIA_CONNECT_STATE_AT + 4).readUInt32LE(MEDIA_CONNECT_STATE_AT);
    }
  }

  /** For a running adapter whose link has just changed, with the events of that step. */
  check(up: boolean, events: readonly AdapterEvent[], violations: Violation[]): void {
    if (this.reported === MEDIA_CONNECT_STATE[up ? 'up' : 'down']) return;
    const spoke = statusesIn(events, STATUS.LINK_STATE).length > 0;
    violations.push({
      rules: ['LINK-STATE'],
      aspect: 'statusIndication',
      expected: `${statusName(STATUS.LINK_STATE)} with MediaConnectState${up ? 'Connected' : 'Disconnected'}`,
      actual: spoke ? `MediaConnectState ${this.reported}` : 'not indicated',
    });
  }
}
