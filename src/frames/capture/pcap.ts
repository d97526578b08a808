// The libpcap format: a file header, then a record for each frame.
import {
  capturedFrame,
  LINK_TYPE_ETHERNET,
  MAX_CAPTURED,
  NANOSECONDS,
  notEthernet,
  tooLong,
  type CapturedFrame,
} from './frame.js';
import { BYTE_ORDERS, type Integers, type Source } from './source.js';

export const PCAP_MAGIC = { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d } as const;
export const FILE_HEADER = 24;
export const RECORD_HEADER = 16;

/** In the link type's word: its top four bits give the length of the checksum trailer, in pairs of bytes. */
const HAS_TRAILER = 0x04000000;

/** The byte order of a pcap file that starts with these four bytes, if one can. */
export function pcapByteOrder(magic: Buffer): Integers | undefined {
  return BYTE_ORDERS.find((order) => Object.values<number>(PCAP_MAGIC).includes(order.u32(magic, 0)));
}

export function* readPcap(source: Source, order: Integers): Generator<CapturedFrame> {
  const header = source.take(FILE_HEADER, 'the file header');
  const tick = order.u32(header, 0) === PCAP_MAGIC.nanoseconds ? 1n : 1000n;
  const version = order.u16(header, 4);
  if (version !== 2) source.fail(4, `this is pcap version ${version}, and only 2 can be read`);
  const link = order.u32(header, 20);
  if ((link & 0xffff) !== LINK_TYPE_ETHERNET) source.fail(20, notEthernet(link & 0xffff));
  const trailer = link & HAS_TRAILER ? 2 * (link >>> 28) : 0;
  while (!source.atEnd) {
    const from = source.offset;
    const record = source.take(RECORD_HEADER, 'a frame');
    const timestamp = BigInt(order.u32(record, 0)) * NANOSECONDS + BigInt(order.u32(record, 4)) * tick;
    const [captured, wireLength] = [order.u32(record, 8), order.u32(record, 12)];
    if (captured > MAX_CAPTURED) source.fail(from, tooLong(captured));
    yield capturedFrame(source.take(captured, 'a frame', from), wireLength, trailer, timestamp);
  }
}
