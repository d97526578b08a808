// Finds the IP packets of a frame, and in them the headers that offload fills in.
import { FIELD } from '../../ndis/fields.js';
import { ETHER_TYPE, IP_PROTOCOL, IPV6_EXTENSION, read16 } from '../ethernet.js';
import { parseFrame, type ParsedFrame } from '../parse.js';

export const IPV6_HEADER = 40;
const [IPV4_HEADER, TCP_HEADER, UDP_HEADER] = [20, 20, 8];
const IPV4_OPTION = { end: 0, padding: 1, looseRoute: 131, strictRoute: 137 } as const;
const GRE_HAS_CHECKSUM = 0x8000;

/** Offsets count from the start of the outermost frame. */
interface IpHeader {
  readonly version: 4 | 6;
  readonly at: number;
  readonly payloadAt: number;
  /** Absent for a fragment or a source route, whose transport checksum covers other bytes than these. */
  readonly protocol: number | undefined;
  /** Absent where the length field is 0 although there is a payload. */
  readonly statedEnd: number | undefined;
}

export interface Transport {
  readonly name: 'tcp' | 'udp';
  readonly checksumAt: number;
  readonly dataAt: number;
  readonly end: number;
}

/** A packet that the frame holds whole. */
export interface Packet extends IpHeader {
  readonly end: number;
  readonly transport?: Transport;
  /** The packet of the frame inside GRE. */
  readonly inner?: Packet;
}

function hasSourceRoute(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end && bytes[at] !== IPV4_OPTION.end;) {
    if (bytes[at] === IPV4_OPTION.looseRoute || bytes[at] === IPV4_OPTION.strictRoute) return true;
    at += bytes[at] === IPV4_OPTION.padding ? 1 : bytes[at + 1] || 1;
  }
  return false;
}

function ipv4Header(bytes: Uint8Array, at: number, limit: number): IpHeader | undefined {
  const payloadAt = at + (bytes[at]! & 0x0f) * 4;
  if (bytes[at]! >> 4 !== 4 || payloadAt < at + IPV4_HEADER || payloadAt > limit) return undefined;
  const length = read16(bytes, at + 2);
  const opaque = (read16(bytes, at + 6) & 0x3fff) !== 0 || hasSourceRoute(bytes, at + IPV4_HEADER, payloadAt);
  const protocol = opaque ? undefined : bytes[at + 9];
  return { version: 4, at, payloadAt, protocol, statedEnd: length === 0 ? undefined : at + length };
}

function ipv6Header(bytes: Uint8Array, at: number, limit: number): IpHeader | undefined {
  const { hopByHop, destination, routing } = IPV6_EXTENSION;
  if (bytes[at]! >> 4 !== 6 || at + IPV6_HEADER > limit) return undefined;
  const length = read16(bytes, at + 4);
  let [protocol, payloadAt] = [bytes[at + 6], at + IPV6_HEADER];
  // A jumbogram has its length in a hop-by-hop option, and 0 in the header by right.
  if (length === 0 && protocol === hopByHop) return undefined;
  while (protocol === hopByHop || protocol === destination || protocol === routing) {
    if (payloadAt + 8 > limit) return undefined;
    const hopsLeft: boolean = protocol === routing && bytes[payloadAt + 3] !== 0;
    protocol = hopsLeft ? undefined : bytes[payloadAt];
    payloadAt += (bytes[payloadAt + 1]! + 1) * 8;
  }
  const unstated = length === 0 && payloadAt < limit;
  return { version: 6, at, payloadAt, protocol, statedEnd: unstated ? undefined : at + IPV6_HEADER + length };
}

function transportOf(bytes: Uint8Array, header: IpHeader, limit: number): Transport | undefined {
  const { protocol, payloadAt: at, statedEnd } = header;
  if (protocol === IP_PROTOCOL.tcp && at + TCP_HEADER <= limit) {
    const dataAt = at + (bytes[at + 12]! >> 4) * 4;
    if (dataAt >= at + TCP_HEADER && dataAt <= limit) return { name: 'tcp', checksumAt: at + 16, dataAt, end: limit };
  }
  if (protocol === IP_PROTOCOL.udp && at + UDP_HEADER <= limit) {
    const [dataAt, length] = [at + UDP_HEADER, read16(bytes, at + 4)];
    const end = length === 0 && statedEnd === undefined ? limit : at + length;
    if (end >= dataAt && end <= limit) return { name: 'udp', checksumAt: at + 6, dataAt, end };
  }
  return undefined;
}

/** @param start Where `frame` lies in `bytes`. */
function packetAt(bytes: Uint8Array, frame: ParsedFrame, start: number): Packet | undefined {
  const [type, frameEnd] = [frame.get(FIELD['mac.protocol']), start + frame.bytes.length];
  if (type !== ETHER_TYPE.ipv4 && type !== ETHER_TYPE.ipv6) return undefined;
  const header = (type === ETHER_TYPE.ipv4 ? ipv4Header : ipv6Header)(bytes, start + frame.linkEnd, frameEnd);
  const limit = header?.statedEnd ?? frameEnd;
  if (!header || limit > frameEnd || limit < header.payloadAt) return undefined;
  const transport = transportOf(bytes, header, limit);
  // No offload works under a GRE checksum, or in a second tunnel.
  const tunnel =
    start === 0 &&
    frame.innerAt !== 0 &&
    header.protocol === IP_PROTOCOL.gre &&
    !(read16(bytes, header.payloadAt) & GRE_HAS_CHECKSUM);
  const inner = tunnel ? packetAt(bytes, parseFrame(bytes.subarray(frame.innerAt, limit)), frame.innerAt) : undefined;
  // Only TCP and UDP are sent with the length left to the adapter.
  const end = header.statedEnd ?? transport?.end ?? (inner?.transport && inner.end);
  const { version, at, payloadAt, protocol, statedEnd } = header;
  return end === undefined ? undefined : { version, at, payloadAt, protocol, statedEnd, end, transport, inner };
}

/** Returns undefined for a frame that is not IP, or whose packet is cut or malformed. */
export function packetOf(frame: ParsedFrame): Packet | undefined {
  return packetAt(frame.bytes, frame, 0);
}
