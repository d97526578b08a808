import { Views } from '../../frames/views.js';
import type { AdapterEvent } from '../../ndis/adapter.js';
import { ABI_EVENT, ABI_LAYOUTS } from './abi.js';
import { guardedRegion } from './system.js';

const CAPACITY = 4 * 2 ** 20;
const HEADER = ABI_LAYOUTS.ndc_events;
const INFO = ABI_LAYOUTS.ndc_receive_info;
const FIRST_FRAME = 8 + INFO.sizeof;
const NONE: readonly AdapterEvent[] = [];

/** The `ndc_events` buffer that a driver appends to. Reading it costs no call back into JavaScript. */
export class EventBuffer {
  readonly address: bigint;
  private readonly header: Uint32Array;
  private readonly bytes: Buffer;
  private readonly words: Uint32Array;
  private readonly firstFrames: Views;

  constructor() {
    const [head, records] = [guardedRegion(HEADER.sizeof), guardedRegion(CAPACITY)];
    head.bytes.writeUInt32LE(CAPACITY, HEADER.capacity);
    head.bytes.writeBigUInt64LE(records.address, HEADER.records);
    this.address = head.address;
    this.header = new Uint32Array(head.bytes.buffer);
    this.bytes = records.bytes;
    this.words = new Uint32Array(records.bytes.buffer);
    this.firstFrames = new Views(records.bytes.buffer, FIRST_FRAME);
  }

  drain(): readonly AdapterEvent[] {
    const { header, words } = this;
    const used = Math.min(header[HEADER.used / 4]!, CAPACITY);
    const overflowed = header[HEADER.overflowed / 4] !== 0;
    if (used === 0 && !overflowed) return NONE;
    let events: AdapterEvent[] | undefined;
    for (let at = 0; at + 8 <= used;) {
      const end = Math.min(at + 8 + words[at / 4 + 1]!, used);
      const event = this.read(words[at / 4]!, at + 8, end);
      // Starting from a literal spares the usual single event an array with room to grow.
      if (event && events) events.push(event);
      else if (event) events = [event];
      at = (end + 7) & ~7;
    }
    if (overflowed)
      (events ??= []).push({
        kind: 'limit',
        text: `the driver raised more than ${CAPACITY / 2 ** 20} MiB of events in one call`,
      });
    header[HEADER.used / 4] = header[HEADER.overflowed / 4] = 0;
    return events ?? NONE;
  }

  private read(kind: number, start: number, end: number): AdapterEvent | undefined {
    const { bytes, words } = this;
    switch (kind) {
      case ABI_EVENT.receive:
        return {
          kind: 'receive',
          frame: this.frameAt(start + INFO.sizeof, end),
          queue: words[(start + INFO.queue_id) / 4]!,
          vport: words[(start + INFO.vport_id) / 4]!,
          filterId: words[(start + INFO.filter_id) / 4]!,
          vlanId: words[(start + INFO.vlan_id) / 4]! & 0xffff,
          priority: bytes[start + INFO.priority]!,
        };
      case ABI_EVENT.status:
        return { kind: 'status', code: words[start / 4]!, buffer: Buffer.from(bytes.subarray(start + 4, end)) };
      case ABI_EVENT.complete:
        return { kind: 'complete', status: words[start / 4]! };
      case ABI_EVENT.violation: {
        const [rule = '', text = ''] = bytes.toString('utf8', start, end).split('\0');
        return { kind: 'violation', rule, text };
      }
      case ABI_EVENT.limit:
        return { kind: 'limit', text: bytes.toString('utf8', start, end) };
      case ABI_EVENT.noWayIn:
        return { kind: 'limit', text: bytes.toString('utf8', start, end), skips: true };
      case ABI_EVENT.noMemory:
        return { kind: 'noMemory', site: bytes.toString('utf8', start, end) };
      default:
        // A kind that a later header defines.
        return undefined;
    }
  }

  /** The first record, usually the only one, always lies at the same place. */
  private frameAt(start: number, end: number): Uint8Array {
    const length = Math.max(0, end - start);
    return start === FIRST_FRAME ? this.firstFrames.of(length) : new Uint8Array(this.bytes.buffer, start, length);
  }
}
