// One life of a miniport, from loading to unloading, with the host saying what happens. It runs next to the driver.
import type { Adapter, AdapterEvent, Inspector, Target } from '../ndis/adapter.js';
import { OID, PACKET_FILTER, REQUEST_TYPE, STATUS, statusName } from '../ndis/constants.js';
import { exchange, HostLimit } from '../runner/exchange.js';

export const STAGES = ['load', 'initialize', 'restart', 'requests', 'halt', 'unload'] as const;
export type Stage = (typeof STAGES)[number];

export type Topic =
  /** One of {@link STAGES} begins. */
  | 'stage'
  | 'version'
  /** `attached` or `none`. */
  | 'device'
  /** A sign that it drives hardware. */
  | 'hardware'
  /** Looked for, and not found. */
  | 'keyword'
  /** An import that the host lacks. */
  | 'import'
  /** Why the host turned down a call of the driver. */
  | 'refused'
  /** An ordinary request, by its outcome. */
  | 'answered'
  | 'declined'
  | 'violation'
  /** These two end the life early. */
  | 'status'
  | 'limit';

export type Note = readonly [topic: Topic, text: string];

/** What NDIS asks of every Ethernet miniport. */
const REQUESTS: [name: string, oid: number, value?: number][] = [
  ['OID_GEN_TRANSMIT_BLOCK_SIZE', 0x0001_010a],
  ['OID_GEN_VENDOR_ID', 0x0001_010c],
  ['OID_GEN_VENDOR_DESCRIPTION', 0x0001_010d],
  ['OID_GEN_MAXIMUM_TOTAL_SIZE', 0x0001_0111],
  ['OID_GEN_VENDOR_DRIVER_VERSION', 0x0001_0116],
  ['OID_GEN_STATISTICS', 0x0002_0106],
  ['OID_GEN_CURRENT_PACKET_FILTER', OID.GEN_CURRENT_PACKET_FILTER, PACKET_FILTER.directed | PACKET_FILTER.broadcast],
];

function ask(target: Target, adapter: Adapter, oid: number, value?: number): ReturnType<typeof exchange> {
  const buffer = value === undefined ? Buffer.alloc(1024) : Buffer.from(Uint32Array.of(value).buffer);
  const type = value === undefined ? REQUEST_TYPE.query : REQUEST_TYPE.set;
  return exchange(target, adapter, { type, oid, buffer, bytesRead: 0, bytesWritten: 0, bytesNeeded: 0 });
}

export function rehearse(target: Target, inspector: Inspector, note: (note: Note) => void): void {
  const hear = (events: readonly AdapterEvent[]): void => {
    for (const event of events) {
      if (event.kind === 'violation') note(['violation', `${event.rule}: ${event.text}`]);
      if (event.kind === 'limit') note(['limit', event.text]);
    }
  };
  const live = (): void => {
    const adapter = target.open({ ndis: '6.30', interface: 'vmq' });
    hear(target.takeEvents());
    if (typeof adapter === 'number') return note(['status', statusName(adapter)]);
    note(['stage', 'requests']);
    try {
      for (const [name, oid, value] of REQUESTS) {
        const { status, events, eventsAfter } = ask(target, adapter, oid, value);
        hear([...events, ...eventsAfter]);
        note([status === STATUS.SUCCESS ? 'answered' : 'declined', name]);
      }
    } catch (error) {
      if (!(error instanceof HostLimit)) throw error;
      note(['limit', error.message]);
    }
    adapter.close();
    hear(target.takeEvents());
  };
  for (const name of inspector.missingImports) note(['import', name]);
  inspector.observe((topic, text) => note([topic as Topic, text]), live);
}
