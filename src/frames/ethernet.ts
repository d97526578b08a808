export const ETHER_TYPE = {
  ipv4: 0x0800,
  arp: 0x0806,
  bridged: 0x6558,
  tag: 0x8100,
  ipv6: 0x86dd,
  macControl: 0x8808,
  experimental: 0x88b5,
} as const;

export const TAG_LENGTH = 4;

/** EtherTypes that some adapters take for a VLAN tag and others do not. */
export const FOREIGN_TAGS: readonly number[] = [0x88a8, 0x9100, 0x9200];

/** Below this, the two bytes after the addresses are an 802.3 length. */
export const FIRST_ETHER_TYPE = 0x0600;

export const IP_PROTOCOL = { tcp: 6, udp: 17, gre: 47, experimental: 253 } as const;
export const IPV6_EXTENSION = { hopByHop: 0, routing: 43, fragment: 44, destination: 60 } as const;
export type Ipv6Extension = keyof typeof IPV6_EXTENSION;

/** A GRE header with a key and nothing else, as NVGRE has it. */
export const NVGRE_FLAGS = 0x2000;

export const VXLAN_PORT = 4789;
/** The first word of a VXLAN header: only the flag that says it has a network id. */
export const VXLAN_FLAGS = 0x08000000;

export const MIN_FRAME = 60;
export const MAX_FRAME = 65535;
export const USUAL_MTU = 1500;

export function longestFrame(mtu: number, tagged: boolean): number {
  return mtu + (tagged ? 18 : 14);
}

export const USUAL_MAX_FRAME = longestFrame(USUAL_MTU, false);
export const MAX_MTU = MAX_FRAME - longestFrame(0, true);

export function read16(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 8) | bytes[at + 1]!;
}

export function read32(bytes: Uint8Array, at: number): number {
  return read16(bytes, at) * 0x10000 + read16(bytes, at + 2);
}

export function read48(bytes: Uint8Array, at: number): number {
  return read16(bytes, at) * 2 ** 32 + read32(bytes, at + 2);
}

export function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >>> 8;
  bytes[at + 1] = value;
}

/** The Internet checksum of a range; 0 for one that already holds a right checksum. */
export function checksum(bytes: Uint8Array, start: number, end: number, initial = 0): number {
  let sum = initial;
  for (let at = start; at + 1 < end; at += 2) sum += read16(bytes, at);
  if ((end - start) % 2 === 1) sum += bytes[end - 1]! << 8;
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

export function withoutTag(frame: Uint8Array, at = 12): Buffer {
  return Buffer.concat([frame.subarray(0, at), frame.subarray(at + TAG_LENGTH)]);
}
