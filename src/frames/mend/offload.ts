// Does to a packet what its sender left to the adapter: lengths, segmentation and checksums.
import { checksum, MAX_FRAME, read16, write16 } from '../ethernet.js';
import { IPV6_HEADER, type Packet, type Transport } from './packet.js';

/** FIN and PSH, which only the last segment of a large send keeps. */
const LAST_SEGMENT_FLAGS = 0x09;

export type OffloadMend = 'ipLength' | 'largeSend' | 'ipv4Checksum' | 'tcpChecksum' | 'udpChecksum';

export interface Offloaded {
  readonly bytes: Uint8Array;
  readonly mended: ReadonlySet<OffloadMend>;
  /** A checksum is wrong, and nothing shows that it was left to the adapter. */
  readonly badChecksum: boolean;
}

/** The sum of the pseudo-header, which is what a stack leaves in the checksum field for the adapter to add to. */
function pseudoSum(bytes: Uint8Array, { version, at, protocol }: Packet, length: number): number {
  const [start, end] = version === 4 ? [at + 12, at + 20] : [at + 8, at + IPV6_HEADER];
  return checksum(bytes, start, end, protocol! + length) ^ 0xffff;
}

/** @param length That of the pseudo-header. */
function holdsPseudoSum(bytes: Uint8Array, packet: Packet, length: number): boolean {
  const { transport } = packet;
  return (
    transport !== undefined &&
    read16(bytes, transport.checksumAt) === pseudoSum(bytes, packet, length) &&
    transportSum(bytes, packet, transport.end) !== 0
  );
}

function transportSum(bytes: Uint8Array, packet: Packet, end: number): number {
  return checksum(bytes, packet.payloadAt, end, pseudoSum(bytes, packet, end - packet.payloadAt));
}

/** Windows marks a large send by an IP length of 0, or by a pseudo-header with no length in it. */
function isLargeSend(bytes: Uint8Array, packet: Packet): boolean {
  return packet.statedEnd === undefined || holdsPseudoSum(bytes, packet, 0);
}

/** Whether the packet bears a mark that damage on the wire does not make. Then none of its checksums means anything yet. */
function awaitsOffload(bytes: Uint8Array, packet: Packet): boolean {
  const { version, at, payloadAt, transport } = packet;
  const field = read16(bytes, at + 10);
  if (version === 4 && (field === 0 || field === 0xffff) && checksum(bytes, at, payloadAt) !== 0) return true;
  return isLargeSend(bytes, packet) || holdsPseudoSum(bytes, packet, (transport?.end ?? payloadAt) - payloadAt);
}

class Completion implements Offloaded {
  readonly bytes: Uint8Array;
  readonly mended = new Set<OffloadMend>();
  badChecksum = false;

  /** @param length Less than that of `captured` to make a first segment. */
  constructor(
    private readonly captured: Uint8Array,
    length: number,
  ) {
    this.bytes = new Uint8Array(captured.subarray(0, length));
    if (length < captured.length) this.mended.add('largeSend');
  }

  complete(packet: Packet): void {
    const { bytes } = this;
    const { version, at, statedEnd, transport, inner } = packet;
    const end = Math.min(packet.end, bytes.length);
    const unfilled = end < packet.end || awaitsOffload(this.captured, packet);
    if (statedEnd === undefined) this.mended.add('ipLength');
    if (version === 6) write16(bytes, at + 4, end - at - IPV6_HEADER);
    else {
      write16(bytes, at + 2, end - at);
      this.fill('ipv4Checksum', at + 10, unfilled, () => checksum(bytes, at, packet.payloadAt));
    }
    if (transport) this.completeTransport(packet, transport, unfilled);
    if (inner) this.complete(inner);
  }

  private completeTransport(packet: Packet, transport: Transport, unfilled: boolean): void {
    const { bytes } = this;
    const { name, checksumAt } = transport;
    const at = packet.payloadAt;
    const end = Math.min(transport.end, bytes.length);
    if (name === 'udp') write16(bytes, at + 4, end - at);
    else if (end < transport.end) bytes[at + 13]! &= ~LAST_SEGMENT_FLAGS;
    const blank = read16(bytes, checksumAt) === 0;
    // Over IPv4, UDP may do without a checksum.
    if (blank && name === 'udp' && packet.version === 4) return;
    this.fill(`${name}Checksum`, checksumAt, unfilled || blank, () => transportSum(bytes, packet, end));
  }

  /** @param sum Gives 0 while the field at `at` is right. */
  private fill(mend: OffloadMend, at: number, unfilled: boolean, sum: () => number): void {
    if (sum() === 0) return;
    if (!unfilled) return void (this.badChecksum = true);
    write16(this.bytes, at, 0);
    write16(this.bytes, at, sum() || (mend === 'udpChecksum' ? 0xffff : 0));
    this.mended.add(mend);
  }
}

/**
 * Works on a copy. Returns undefined if the frame stays too long for its length fields.
 * @param longest A large send is cut to a first segment of this many bytes.
 */
export function completeOffload(bytes: Uint8Array, packet: Packet, longest: number): Offloaded | undefined {
  const carrier = packet.inner ?? packet;
  const segmented =
    bytes.length > longest &&
    carrier.transport !== undefined &&
    carrier.transport.dataAt < longest &&
    (isLargeSend(bytes, packet) || isLargeSend(bytes, carrier));
  if (!segmented && bytes.length > MAX_FRAME) return undefined;
  const completion = new Completion(bytes, segmented ? longest : bytes.length);
  completion.complete(packet);
  return completion;
}
