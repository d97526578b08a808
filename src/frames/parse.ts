import { NVGRE, PACKET_TYPE } from '../ndis/constants.js';
import { FIELD, type Field } from '../ndis/fields.js';
import { BROADCAST } from '../ndis/notation.js';
import {
  checksum,
  ETHER_TYPE,
  FIRST_ETHER_TYPE,
  FOREIGN_TAGS,
  IP_PROTOCOL,
  IPV6_EXTENSION,
  longestFrame,
  MIN_FRAME,
  NVGRE_FLAGS,
  read16,
  read32,
  read48,
  USUAL_MTU,
  VXLAN_FLAGS,
  VXLAN_PORT,
} from './ethernet.js';

export const ABSENT = -1;

// Laid out for doubles from the start, as addresses need; converting it for each frame is slow.
const NO_VALUES = [0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0].fill(ABSENT);

/** What a frame holds for a filter, and where adapters may differ about that. Masks are by `Field.index`. */
export class ParsedFrame {
  /** Each field as the most thorough adapter would read it, or {@link ABSENT}. */
  readonly values: number[] = NO_VALUES.slice();
  /** Fields that an adapter may also find absent. */
  doubtful = 0;
  /** Fields that adapters may read from other bytes than `values` has them from. */
  open = 0;
  tag: 'none' | 'dot1q' | 'foreign' | 'cut' = 'none';
  /** Where the tags, the LLC/SNAP header and the EtherType end. */
  linkEnd = 0;
  /** The last Next Header of an IPv6 packet; `values` has the first. */
  lastNextHeader = ABSENT;
  /** IPv4 options or IPv6 extension headers are present. */
  hasOptions = false;
  /** The frame ends inside a header, or before the length that one gives. */
  cut = false;
  /** An adapter may drop the frame for what it is, whatever the filters say. Whether it is too long depends on the adapter. */
  odd = false;
  /** Where the Ethernet frame inside a GRE packet starts; 0 if there is none. */
  innerAt = 0;
  /** For a regular NVGRE frame, the `NVGRE` bits that an adapter needs to be sure to parse it; otherwise 0. */
  nvgre = 0;
  /** Where the Ethernet frame inside a datagram to VXLAN's port starts; 0 if there is none. */
  vxlanAt = 0;
  /** As `nvgre`, for a regular VXLAN frame. */
  vxlan = 0;

  constructor(readonly bytes: Uint8Array) {}

  get(field: Field): number {
    return this.values[field.index]!;
  }
}

const { index: DESTINATION } = FIELD['mac.destination'];
const { index: SOURCE } = FIELD['mac.source'];
const { index: PROTOCOL } = FIELD['mac.protocol'];
const { index: VLAN_ID } = FIELD['mac.vlanId'];
const { index: PRIORITY } = FIELD['mac.priority'];
const { index: TYPE } = FIELD['mac.packetType'];
const { index: ARP_OPERATION } = FIELD['arp.operation'];
const { index: ARP_SPA } = FIELD['arp.spa'];
const { index: ARP_TPA } = FIELD['arp.tpa'];
const { index: IPV4_PROTOCOL } = FIELD['ipv4.protocol'];
const { index: IPV6_PROTOCOL } = FIELD['ipv6.protocol'];
const { index: UDP_PORT } = FIELD['udp.destinationPort'];

const ARP_FIELDS = (1 << ARP_OPERATION) | (1 << ARP_SPA) | (1 << ARP_TPA);
const ABOVE_MAC = ARP_FIELDS | (1 << IPV4_PROTOCOL) | (1 << IPV6_PROTOCOL) | (1 << UDP_PORT);
const EVERY_FIELD = 0xfff;

const EXTENSIONS: readonly number[] = Object.values(IPV6_EXTENSION);
const ENCRYPTED_PAYLOAD = 50;
const AUTHENTICATION_HEADER = 51;
/** Extension headers that an adapter may take for the upper layer: AH, Mobility, HIP and Shim6. */
const RARE_EXTENSIONS: readonly number[] = [AUTHENTICATION_HEADER, 135, 139, 140];

function markCut(frame: ParsedFrame, fields: number): void {
  frame.cut = frame.odd = true;
  frame.doubtful |= fields;
}

/** The headers are where they should be, but an adapter that checks them may give up. */
function markDroppable(frame: ParsedFrame): void {
  frame.odd = true;
  frame.doubtful |= ABOVE_MAC;
}

/** Parsing goes on behind a malformed IP header: an adapter that does not check it may find an inner frame there. */
function markMalformed(frame: ParsedFrame, fields: number): void {
  frame.odd = true;
  frame.open |= fields;
}

function parseArp(frame: ParsedFrame, at: number): void {
  const { bytes, values } = frame;
  if (at + 28 > bytes.length) markCut(frame, ARP_FIELDS);
  if (at + 8 > bytes.length) return;
  values[ARP_OPERATION] = read16(bytes, at + 6);
  if (read32(bytes, at) !== 0x00010800 || read16(bytes, at + 4) !== 0x0604) return markMalformed(frame, ARP_FIELDS);
  if (at + 18 <= bytes.length) values[ARP_SPA] = read32(bytes, at + 14);
  if (at + 28 <= bytes.length) values[ARP_TPA] = read32(bytes, at + 24);
}

function encapsulationBits(bytes: Uint8Array, innerAt: number, outer: number): number {
  const innerType = outer === 0 ? 0 : read16(bytes, innerAt + 12);
  if (innerType === ETHER_TYPE.ipv4 && innerAt + 34 <= bytes.length) return outer | NVGRE.innerIpv4;
  return innerType === ETHER_TYPE.ipv6 && innerAt + 54 <= bytes.length ? outer | NVGRE.innerIpv6 : 0;
}

function parseGre(frame: ParsedFrame, at: number, outer: number): void {
  const { bytes } = frame;
  if (at + 4 > bytes.length || read16(bytes, at + 2) !== ETHER_TYPE.bridged) return;
  const flags = read16(bytes, at);
  // The checksum, the key and the sequence number take four bytes each.
  const innerAt = at + 4 + 4 * ((flags >> 15) + ((flags >> 13) & 1) + ((flags >> 12) & 1));
  if (innerAt + 6 > bytes.length) return;
  frame.innerAt = innerAt;
  if (flags === NVGRE_FLAGS) frame.nvgre = encapsulationBits(bytes, innerAt, outer);
}

/** @param outer The `NVGRE` bit of the IP header, or 0 if the packet has options or is a fragment. */
function parseTransport(frame: ParsedFrame, protocol: number, at: number, packetEnd: number, outer: number): void {
  if (protocol === IP_PROTOCOL.gre) parseGre(frame, at, outer);
  if (protocol !== IP_PROTOCOL.udp || frame.open & (1 << UDP_PORT)) return;
  if (frame.hasOptions) frame.doubtful |= 1 << UDP_PORT;
  if (at + 8 > Math.min(packetEnd, frame.bytes.length)) markCut(frame, 1 << UDP_PORT);
  if (at + 4 <= frame.bytes.length) frame.values[UDP_PORT] = read16(frame.bytes, at + 2);
  // The UDP and VXLAN headers take eight bytes each.
  if (frame.values[UDP_PORT] !== VXLAN_PORT || at + 16 + 6 > frame.bytes.length) return;
  frame.vxlanAt = at + 16;
  if (read32(frame.bytes, at + 8) === VXLAN_FLAGS) frame.vxlan = encapsulationBits(frame.bytes, frame.vxlanAt, outer);
}

function parseIpv4(frame: ParsedFrame, at: number): void {
  const { bytes } = frame;
  if (at + 10 > bytes.length) return markCut(frame, 0);
  frame.values[IPV4_PROTOCOL] = bytes[at + 9]!;
  const headerLength = (bytes[at]! & 0x0f) * 4;
  const headerEnd = at + Math.max(headerLength, 20);
  const packetEnd = at + read16(bytes, at + 2);
  if (bytes[at]! >> 4 !== 4 || headerLength < 20) markMalformed(frame, ABOVE_MAC & ~ARP_FIELDS);
  else if (packetEnd > bytes.length || packetEnd < headerEnd) markCut(frame, ABOVE_MAC);
  else if (checksum(bytes, at, headerEnd) !== 0) markDroppable(frame);
  frame.hasOptions = headerEnd > at + 20;
  const fragment = read16(bytes, at + 6) & 0x3fff;
  if ((fragment & 0x1fff) !== 0) return;
  parseTransport(frame, bytes[at + 9]!, headerEnd, packetEnd, frame.hasOptions || fragment ? 0 : NVGRE.outerIpv4);
}

/** An adapter that hashes a mobile node's addresses reads the options, and a routing header of type 2. */
function isGarbled(bytes: Uint8Array, start: number, kind: number): boolean {
  if (kind === IPV6_EXTENSION.routing) return bytes[start + 2] === 2 && bytes[start + 1] !== 2;
  if (kind !== IPV6_EXTENSION.hopByHop && kind !== IPV6_EXTENSION.destination) return false;
  const end = start + (bytes[start + 1]! + 1) * 8;
  let at = start + 2;
  // A zero is one byte of padding, and any other option gives its length.
  while (at < end) at += bytes[at] === 0 ? 1 : 2 + (bytes[at + 1] ?? 0);
  return at !== end;
}

function parseIpv6(frame: ParsedFrame, start: number): void {
  const { bytes } = frame;
  if (start + 7 > bytes.length) return markCut(frame, 0);
  let next = (frame.values[IPV6_PROTOCOL] = frame.lastNextHeader = bytes[start + 6]!);
  if (bytes[start]! >> 4 !== 6) markMalformed(frame, ABOVE_MAC & ~ARP_FIELDS);
  const packetEnd = start + 40 + read16(bytes, start + 4);
  if (packetEnd > bytes.length) markCut(frame, ABOVE_MAC);
  let at = start + 40;
  while (EXTENSIONS.includes(next) || RARE_EXTENSIONS.includes(next)) {
    if (frame.hasOptions && RARE_EXTENSIONS.includes(next)) frame.open |= 1 << IPV6_PROTOCOL;
    frame.hasOptions = true;
    if (at + 8 > Math.min(packetEnd, bytes.length)) {
      markCut(frame, ABOVE_MAC);
      if (at < bytes.length) frame.open |= 1 << IPV6_PROTOCOL;
      if (at + 2 > bytes.length) return;
    }
    const kind = next;
    if (isGarbled(bytes, at, kind)) markDroppable(frame);
    next = frame.lastNextHeader = bytes[at]!;
    if (kind === IPV6_EXTENSION.fragment && read16(bytes, at + 2) >> 3 !== 0) return;
    if (kind === IPV6_EXTENSION.fragment) at += 8;
    else at += kind === AUTHENTICATION_HEADER ? (bytes[at + 1]! + 2) * 4 : (bytes[at + 1]! + 1) * 8;
  }
  if (next === ENCRYPTED_PAYLOAD && at + 8 > packetEnd) markCut(frame, 0);
  parseTransport(frame, next, at, packetEnd, frame.hasOptions ? 0 : NVGRE.outerIpv6);
}

export function isTag(type: number): boolean {
  return type === ETHER_TYPE.tag || (type > ETHER_TYPE.ipv6 && FOREIGN_TAGS.includes(type));
}

/** Returns where the EtherType after the first tag lies. */
function parseOuterTag(frame: ParsedFrame): number {
  const { bytes, values } = frame;
  const type = read16(bytes, 12);
  if (!isTag(type)) return 12;
  if (bytes.length >= 15) values[PRIORITY] = bytes[14]! >> 5;
  if (bytes.length >= 16) values[VLAN_ID] = read16(bytes, 14) & 0xfff;
  if (values[VLAN_ID] === 0xfff || bytes[14]! & 0x10) frame.odd = true;
  frame.tag = bytes.length < 18 ? 'cut' : type === ETHER_TYPE.tag ? 'dot1q' : 'foreign';
  if (type !== ETHER_TYPE.tag) frame.open |= (1 << VLAN_ID) | (1 << PRIORITY);
  if (frame.tag !== 'dot1q') markUnsureEncapsulation(frame);
  return 16;
}

function markUnsureEncapsulation(frame: ParsedFrame): void {
  frame.open |= 1 << PROTOCOL;
  frame.doubtful |= ABOVE_MAC;
}

function parseBehindAddresses(frame: ParsedFrame): void {
  const { bytes } = frame;
  let at = parseOuterTag(frame);
  for (; at + 2 <= bytes.length && isTag(read16(bytes, at)); at += 4) markUnsureEncapsulation(frame);
  frame.linkEnd = at + 2;
  if (at + 2 > bytes.length) return markCut(frame, EVERY_FIELD);
  let type = read16(bytes, at);
  if (type < FIRST_ETHER_TYPE) {
    markUnsureEncapsulation(frame);
    // Adapters that check the 802.3 length drop a frame that is shorter, or longer by more than padding.
    const end = at + 2 + type;
    if (end > bytes.length || bytes.length > Math.max(end, MIN_FRAME)) frame.odd = true;
    frame.linkEnd = at + 10;
    if (at + 10 > bytes.length || read32(bytes, at + 2) !== 0xaaaa0300) return;
    at += 8;
    type = read16(bytes, at);
  }
  frame.values[PROTOCOL] = type;
  if (type === ETHER_TYPE.ipv4) parseIpv4(frame, at + 2);
  else if (type === ETHER_TYPE.ipv6) parseIpv6(frame, at + 2);
  else if (type === ETHER_TYPE.arp) parseArp(frame, at + 2);
  else if (type === ETHER_TYPE.macControl) frame.odd = true;
  if (frame.odd || frame.doubtful !== 0) frame.nvgre = frame.vxlan = 0;
}

/** How long the frame can be at the usual MTU. */
export function usualMaxOf(frame: ParsedFrame): number {
  return longestFrame(USUAL_MTU, frame.tag === 'dot1q');
}

export function exceedsMtu({ bytes, tag }: ParsedFrame, mtu: number): boolean {
  return bytes.length > longestFrame(mtu, tag === 'dot1q');
}

/** Accepts any bytes at all. */
export function parseFrame(bytes: Uint8Array): ParsedFrame {
  const frame = new ParsedFrame(bytes);
  const { values } = frame;
  if (bytes.length >= 6) {
    const destination = (values[DESTINATION] = read48(bytes, 0));
    if (destination === BROADCAST) values[TYPE] = PACKET_TYPE.broadcast;
    else values[TYPE] = bytes[0]! & 1 ? PACKET_TYPE.multicast : PACKET_TYPE.unicast;
    // 01:80:c2:00:00:00 to :0f are for the link itself.
    frame.odd = Math.floor(destination / 16) === 0x0180_c200_000;
  } else if (bytes.length > 0) frame.open |= 1 << TYPE;
  if (bytes.length >= 12) values[SOURCE] = read48(bytes, 6);
  if (bytes.length >= 14) parseBehindAddresses(frame);
  else markCut(frame, EVERY_FIELD);
  if (bytes.length < MIN_FRAME || bytes[6]! & 1) frame.odd = true;
  return frame;
}
