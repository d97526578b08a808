import {
  checksum,
  ETHER_TYPE,
  IP_PROTOCOL,
  IPV6_EXTENSION,
  MAX_FRAME,
  MIN_FRAME,
  NVGRE_FLAGS,
  VXLAN_FLAGS,
  VXLAN_PORT,
  type Ipv6Extension,
} from './ethernet.js';
import { copyOf, Views } from './views.js';

export interface TagSpec {
  id?: number;
  priority?: number;
  dei?: boolean;
  tpid?: number;
}

/** A frame by its parts. docs/vectors.md gives the meaning and the default of each. */
export interface FrameSpec {
  destination?: number;
  source?: number;
  tags?: TagSpec[];
  etherType?: number;
  snap?: boolean;
  arp?: { operation?: number; spa?: number; tpa?: number };
  ipv4?: {
    protocol?: number;
    source?: number;
    destination?: number;
    options?: Uint8Array;
    fragmentOffset?: number;
    moreFragments?: boolean;
  };
  ipv6?: { protocol?: number; extensions?: Ipv6Extension[]; fragmentOffset?: number };
  udp?: { sourcePort?: number; destinationPort?: number };
  tcp?: { sourcePort?: number; destinationPort?: number; flags?: number };
  nvgre?: { vsid?: number; inner: FrameSpec | Uint8Array };
  vxlan?: { vni?: number; inner: FrameSpec | Uint8Array };
  payload?: Uint8Array;
  length?: number;
  cut?: number;
  /** By rising offset. Only the outer frame has any. */
  overwrite?: readonly Patch[];
}

export type Patch = readonly [offset: number, bytes: Uint8Array];

export const DEFAULT_DESTINATION = 0x0200_0000_0002;
export const DEFAULT_SOURCE = 0x0200_0000_0001;
const IPV4_SOURCE = 0xc0000201;
const IPV4_DESTINATION = 0xc0000202;
const IPV6_ADDRESSES = Buffer.from('20010db8000000000000000000000001' + '20010db8000000000000000000000002', 'hex');
const TCP_ACK = 0x10;
const LLC_SNAP = Uint8Array.of(0xaa, 0xaa, 3, 0, 0, 0);

// Frames are put together here and then copied out, since their length is known only at the end.
const scratch = new Uint8Array(MAX_FRAME + 1);
const views = new Views(scratch.buffer);
/** What a frame is grown with: each byte is its own offset. */
let filling: Uint8Array | undefined;
/** Those of the frame that is being built. */
let patches: readonly Patch[] | undefined;

function put16(at: number, value: number): number {
  scratch[at] = value >>> 8;
  scratch[at + 1] = value;
  return at + 2;
}

function put32(at: number, value: number): number {
  return put16(put16(at, value >>> 16), value);
}

function put48(at: number, value: number): number {
  return put32(put16(at, value / 2 ** 32), value);
}

function putBytes(at: number, bytes: Uint8Array): number {
  if (at + bytes.length <= scratch.length) scratch.set(bytes, at);
  return at + bytes.length;
}

/** Comes before each checksum, so that it covers them, and once more at the end, so that they may spoil one. */
function putPatches(): void {
  for (let i = 0; patches && i < patches.length; i++) putBytes(patches[i]![0], patches[i]![1]);
}

/** How long the patches need the frame to be, beyond what padding gives. */
function patchedLength({ overwrite }: FrameSpec): number {
  const end = overwrite ? Math.max(0, ...overwrite.map(([offset, { length }]) => offset + length)) : 0;
  return end > MIN_FRAME ? end : 0;
}

function putPayload(spec: FrameSpec, start: number, frameStart: number): number {
  const at = spec.payload ? putBytes(start, spec.payload) : start;
  const end = frameStart + Math.max(spec.length ?? 0, patchedLength(spec));
  if (at < end && at < scratch.length)
    scratch.set((filling ??= scratch.map((_, index) => index)).subarray(at, end), at);
  return Math.max(at, end);
}

function transportProtocol(spec: FrameSpec): number {
  if (spec.udp ?? spec.vxlan) return IP_PROTOCOL.udp;
  if (spec.tcp) return IP_PROTOCOL.tcp;
  return spec.nvgre ? IP_PROTOCOL.gre : IP_PROTOCOL.experimental;
}

function putInner(inner: FrameSpec | Uint8Array, at: number): number {
  return inner instanceof Uint8Array ? putBytes(at, inner) : putFrame(inner, at);
}

function transportChecksum(
  protocol: number,
  start: number,
  end: number,
  addressesAt: number,
  addressesEnd: number,
): number {
  putPatches();
  return checksum(
    scratch,
    start,
    end,
    (checksum(scratch, addressesAt, addressesEnd) ^ 0xffff) + protocol + end - start,
  );
}

/** The last two say where the IP addresses lie, which a transport's checksum covers. */
function putTransport(
  spec: FrameSpec,
  start: number,
  frameStart: number,
  addressesAt: number,
  addressesEnd: number,
): number {
  if (spec.nvgre) {
    const { inner, vsid = 4096 } = spec.nvgre;
    const at = put32(put16(put16(start, NVGRE_FLAGS), ETHER_TYPE.bridged), vsid * 256);
    return putPayload(spec, putInner(inner, at), frameStart);
  }
  if (spec.tcp) {
    const { sourcePort = 49152, destinationPort = 9, flags = TCP_ACK } = spec.tcp;
    const numbersEnd = put32(put32(put16(put16(start, sourcePort), destinationPort), 1), 1);
    const end = putPayload(spec, put32(put16(put16(numbersEnd, 0x5000 | flags), 0xffff), 0), frameStart);
    put16(start + 16, transportChecksum(IP_PROTOCOL.tcp, start, end, addressesAt, addressesEnd));
    return end;
  }
  const { vxlan, udp = vxlan && { destinationPort: VXLAN_PORT } } = spec;
  if (!udp) return putPayload(spec, start, frameStart);
  const data = vxlan
    ? putInner(vxlan.inner, put32(put32(start + 8, VXLAN_FLAGS), (vxlan.vni ?? 4096) * 256))
    : start + 8;
  const end = putPayload(spec, data, frameStart);
  put16(put16(put16(put16(start, udp.sourcePort ?? 49152), udp.destinationPort ?? 9), end - start), 0);
  put16(start + 6, transportChecksum(IP_PROTOCOL.udp, start, end, addressesAt, addressesEnd) || 0xffff);
  return end;
}

function putIpv4(spec: FrameSpec, ip: NonNullable<FrameSpec['ipv4']>, start: number, frameStart: number): number {
  let at = put32(put32(start + 12, ip.source ?? IPV4_SOURCE), ip.destination ?? IPV4_DESTINATION);
  if (ip.options) at = putBytes(at, ip.options);
  while ((at - start) % 4 !== 0) scratch[at++] = 0;
  const end = putTransport(spec, at, frameStart, start + 12, start + 20);
  put16(put16(put16(start, 0x4000 | ((at - start) << 6)), end - start), 1);
  put16(start + 6, (ip.moreFragments ? 0x2000 : 0) | ((ip.fragmentOffset ?? 0) >> 3));
  put32(start + 8, (0x4000 | (ip.protocol ?? transportProtocol(spec))) << 16);
  putPatches();
  put16(start + 10, checksum(scratch, start, at));
  return end;
}

function putIpv6(spec: FrameSpec, ip: NonNullable<FrameSpec['ipv6']>, start: number, frameStart: number): number {
  let extensions = ip.extensions ?? [];
  if (ip.fragmentOffset && !extensions.includes('fragment')) extensions = [...extensions, 'fragment'];
  let nextHeaderAt = start + 6;
  let at = putBytes(start + 8, IPV6_ADDRESSES);
  for (const extension of extensions) {
    scratch[nextHeaderAt] = IPV6_EXTENSION[extension];
    nextHeaderAt = at;
    // Eight bytes each: a fragment's offset, an experimental route with no hop left, or a padding option.
    if (extension === 'fragment') at = put32(put32(at, ip.fragmentOffset || 1), 1);
    else at = put32(put32(at, extension === 'routing' ? 0xfd00 : 0x0104), 0);
  }
  scratch[nextHeaderAt] = ip.protocol ?? transportProtocol(spec);
  const end = putTransport(spec, at, frameStart, start + 8, start + 40);
  put16(put32(start, 0x60000000), end - start - 40);
  scratch[start + 7] = 64;
  return end;
}

function putNetwork(spec: FrameSpec, start: number, frameStart: number): number {
  const { etherType } = spec;
  if (spec.ipv4) return putIpv4(spec, spec.ipv4, put16(start, etherType ?? ETHER_TYPE.ipv4), frameStart);
  if (spec.ipv6) return putIpv6(spec, spec.ipv6, put16(start, etherType ?? ETHER_TYPE.ipv6), frameStart);
  if (!spec.arp) return putPayload(spec, put16(start, etherType ?? ETHER_TYPE.experimental), frameStart);
  let at = put16(put16(put32(put16(start, etherType ?? ETHER_TYPE.arp), 0x00010800), 0x0604), spec.arp.operation ?? 1);
  at = put32(put48(at, spec.source ?? DEFAULT_SOURCE), spec.arp.spa ?? IPV4_SOURCE);
  return putPayload(spec, put32(put48(at, 0), spec.arp.tpa ?? IPV4_DESTINATION), frameStart);
}

function putFrame(spec: FrameSpec, start: number): number {
  let at = put48(put48(start, spec.destination ?? DEFAULT_DESTINATION), spec.source ?? DEFAULT_SOURCE);
  for (let i = 0; spec.tags && i < spec.tags.length; i++) {
    const { id = 0, priority = 0, dei, tpid = ETHER_TYPE.tag } = spec.tags[i]!;
    at = put16(put16(at, tpid), (priority << 13) | (dei ? 0x1000 : 0) | id);
  }
  const end = putNetwork(spec, spec.snap ? putBytes(at + 2, LLC_SNAP) : at, start);
  if (spec.snap) put16(at, end - at - 2);
  return start > 0 && spec.cut !== undefined ? Math.min(end, start + spec.cut) : end;
}

/** Throws a RangeError for a frame that would be longer than {@link MAX_FRAME}. */
export function buildFrame(spec: FrameSpec): Uint8Array {
  patches = spec.overwrite;
  let end = putFrame(spec, 0);
  if (end > MAX_FRAME) throw new RangeError(`the frame has ${end} bytes; the limit is ${MAX_FRAME}`);
  while (end < MIN_FRAME) scratch[end++] = 0;
  putPatches();
  return copyOf(views.of(Math.min(end, spec.cut ?? end)));
}
