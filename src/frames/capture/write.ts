import { LINK_TYPE_ETHERNET, MAX_CAPTURED, NANOSECONDS, type CapturedFrame } from './frame.js';
import { FILE_HEADER, PCAP_MAGIC, RECORD_HEADER } from './pcap.js';

/** The bytes of a pcap file with nanosecond timestamps. The format has room for the years 1970 to 2105. */
export function formatPcap(frames: Iterable<CapturedFrame>): Buffer {
  const header = Buffer.alloc(FILE_HEADER);
  header.writeUInt32LE(PCAP_MAGIC.nanoseconds, 0);
  header.writeUInt16LE(2, 4);
  header.writeUInt16LE(4, 6);
  header.writeUInt32LE(MAX_CAPTURED, 16);
  header.writeUInt32LE(LINK_TYPE_ETHERNET, 20);
  const parts: Uint8Array[] = [header];
  for (const { bytes, originalLength, timestamp } of frames) {
    const record = Buffer.alloc(RECORD_HEADER);
    const words = [Number(timestamp / NANOSECONDS), Number(timestamp % NANOSECONDS), bytes.length, originalLength];
    words.forEach((word, i) => record.writeUInt32LE(word, 4 * i));
    parts.push(record, bytes);
  }
  return Buffer.concat(parts);
}
