// Makes a captured frame what it was on the wire. Left as captured, it is odd, and a driver may drop it.
import { FIELD } from '../../ndis/fields.js';
import { ETHER_TYPE, FIRST_ETHER_TYPE, MIN_FRAME, read16 } from '../ethernet.js';
import { isTag, parseFrame, usualMaxOf, type ParsedFrame } from '../parse.js';
import { endsInFcs, FCS_LENGTH } from './fcs.js';
import { completeOffload } from './offload.js';
import { packetOf } from './packet.js';

/** What can be mended, as reports word it. */
export const MENDS = {
  fcs: 'undeclared FCS removed',
  largeSend: 'large send cut to its first segment',
  ipLength: 'IP length filled in',
  ipv4Checksum: 'IPv4 header checksum filled in',
  tcpChecksum: 'TCP checksum filled in',
  udpChecksum: 'UDP checksum filled in',
  padding: `padded to ${MIN_FRAME} bytes`,
} as const;

export type Mend = keyof typeof MENDS;

export interface MendedFrame {
  readonly bytes: Uint8Array;
  readonly mended: readonly Mend[];
  /** An IPv4, TCP or UDP checksum is wrong, and was left so. */
  readonly badChecksum: boolean;
}

/** Whether a frame that is not IP says how long it is, and has all of that. */
function isWhole(frame: ParsedFrame): boolean {
  const { bytes } = frame;
  if (frame.cut) return false;
  let at = 12;
  while (isTag(read16(bytes, at))) at += 4;
  const length = read16(bytes, at);
  if (length < FIRST_ETHER_TYPE) return length > 0 && at + 2 + length <= bytes.length;
  return frame.get(FIELD['mac.protocol']) === ETHER_TYPE.arp;
}

/** Accepts any bytes at all, and leaves them untouched. Damage that capturing does not explain stays in the frame. */
export function mendFrame(captured: Uint8Array): MendedFrame {
  const hasFcs = endsInFcs(captured);
  const frame = parseFrame(hasFcs ? captured.subarray(0, -FCS_LENGTH) : captured);
  const packet = packetOf(frame);
  const offloaded = packet && completeOffload(frame.bytes, packet, usualMaxOf(frame));
  const mended: Mend[] = [...(hasFcs ? (['fcs'] as const) : []), ...(offloaded?.mended ?? [])];
  let { bytes } = offloaded ?? frame;
  // Padding comes before the FCS, so a short frame that has one was a runt on the wire.
  if (bytes.length < MIN_FRAME && !hasFcs && (packet || isWhole(frame))) {
    const padded = new Uint8Array(MIN_FRAME);
    padded.set(bytes);
    bytes = padded;
    mended.push('padding');
  }
  return { bytes, mended, badChecksum: offloaded?.badChecksum ?? false };
}
