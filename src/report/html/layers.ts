// A frame's headers as they are written. Where adapters may read them differently is for frames/parse.ts to say.
import {
  ETHER_TYPE,
  FIRST_ETHER_TYPE,
  FOREIGN_TAGS,
  IP_PROTOCOL,
  IPV6_EXTENSION,
  read16,
  read32,
  read48,
} from '../../frames/ethernet.js';
import { formatHex, formatIp, formatMac } from '../../ndis/notation.js';

export interface Layer {
  readonly kind: 'link' | 'tag' | 'network' | 'transport' | 'data';
  readonly name: string;
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

interface Header extends Pick<Layer, 'kind' | 'name'> {
  /** The fewest bytes from which it can be read. */
  readonly least: number;
  read(bytes: Uint8Array): { text: string; length?: number; next?: Header };
}

/** A frame can be nothing but tags. */
const MAX_LAYERS = 16;

export function isTagType(type: number): boolean {
  return type === ETHER_TYPE.tag || FOREIGN_TAGS.includes(type);
}

function formatIpv6(bytes: Uint8Array, at: number): string {
  const groups = Array.from({ length: 8 }, (_, index) => read16(bytes, at + 2 * index).toString(16));
  return new URL(`http://[${groups.join(':')}]`).hostname.slice(1, -1);
}

function header(kind: Layer['kind'], name: string, least: number, read: Header['read']): Header {
  return { kind, name, least, read };
}

const ADDRESSES = header('link', 'Ethernet', 12, (bytes) => ({
  text: `to ${formatMac(read48(bytes, 0))}, from ${formatMac(read48(bytes, 6))}`,
  next: behindAddresses(bytes, 12),
}));

const TAG: Header = header('tag', 'VLAN tag', 4, (bytes) => ({
  text: `TPID ${formatHex(read16(bytes, 0), 2)}, id ${read16(bytes, 2) & 0xfff}, priority ${bytes[2]! >> 5}${bytes[2]! & 0x10 ? ', DEI' : ''}`,
  next: behindAddresses(bytes, 4),
}));

const TYPE = header('link', 'EtherType', 2, (bytes) => ({
  text: formatHex(read16(bytes, 0), 2),
  next: BY_ETHER_TYPE[read16(bytes, 0)],
}));

const LLC = header('link', '802.3 LLC', 5, (bytes) => {
  const text = `length ${read16(bytes, 0)}, DSAP ${formatHex(bytes[2]!, 1)}, SSAP ${formatHex(bytes[3]!, 1)}`;
  return read32(bytes, 2) === 0xaaaa0300 ? { text: `${text}, SNAP`, length: 8, next: TYPE } : { text };
});

function behindAddresses(bytes: Uint8Array, at: number): Header {
  if (at + 2 > bytes.length) return TYPE;
  return isTagType(read16(bytes, at)) ? TAG : read16(bytes, at) < FIRST_ETHER_TYPE ? LLC : TYPE;
}

const ARP = header('network', 'ARP', 28, (bytes) => ({
  text:
    read32(bytes, 0) === 0x00010800 && read16(bytes, 4) === 0x0604
      ? `operation ${read16(bytes, 6)}, sender ${formatIp(read32(bytes, 14))}, target ${formatIp(read32(bytes, 24))}`
      : `operation ${read16(bytes, 6)}, not for Ethernet and IPv4`,
}));

const IPV4 = header('network', 'IPv4', 20, (bytes) => {
  const [length, offset] = [(bytes[0]! & 0x0f) * 4, (read16(bytes, 6) & 0x1fff) * 8];
  if (bytes[0]! >> 4 !== 4 || length < 20)
    return { text: `malformed: version ${bytes[0]! >> 4}, header length ${length}` };
  const extras = `${length > 20 ? ', options' : ''}${read16(bytes, 6) & 0x3fff ? `, fragment at ${offset}` : ''}`;
  return {
    text: `to ${formatIp(read32(bytes, 16))}, from ${formatIp(read32(bytes, 12))}, protocol ${bytes[9]}, length ${read16(bytes, 2)}${extras}`,
    length,
    next: offset === 0 ? BY_PROTOCOL[bytes[9]!] : undefined,
  };
});

const IPV6 = header('network', 'IPv6', 40, (bytes) =>
  bytes[0]! >> 4 === 6
    ? {
        text: `to ${formatIpv6(bytes, 24)}, from ${formatIpv6(bytes, 8)}, next header ${bytes[6]}, payload ${read16(bytes, 4)}`,
        next: behindIpv6(bytes[6]!),
      }
    : { text: `malformed: version ${bytes[0]! >> 4}` },
);

function behindIpv6(protocol: number): Header | undefined {
  const name = Object.entries(IPV6_EXTENSION).find(([, number]) => number === protocol)?.[0];
  if (!name) return BY_PROTOCOL[protocol];
  return header('network', 'Extension', 8, (bytes) => {
    const [text, next] = [`${name}, next header ${bytes[0]}`, behindIpv6(bytes[0]!)];
    if (protocol !== IPV6_EXTENSION.fragment) return { text, length: (bytes[1]! + 1) * 8, next };
    const offset = read16(bytes, 2) & 0xfff8;
    return { text: `${text}, at ${offset}`, next: offset === 0 ? next : undefined };
  });
}

const ports = (bytes: Uint8Array): string => `to port ${read16(bytes, 2)}, from port ${read16(bytes, 0)}`;

const GRE = header('transport', 'GRE', 4, (bytes) => {
  const [flags, type] = [read16(bytes, 0), read16(bytes, 2)];
  return {
    text: `flags ${formatHex(flags, 2)}, protocol ${formatHex(type, 2)}`,
    // The checksum, the key and the sequence number take four bytes each.
    length: 4 + 4 * [0x8000, 0x2000, 0x1000].filter((bit) => flags & bit).length,
    next: type === ETHER_TYPE.bridged ? ADDRESSES : undefined,
  };
});

const BY_ETHER_TYPE: Partial<Record<number, Header>> = {
  [ETHER_TYPE.arp]: ARP,
  [ETHER_TYPE.ipv4]: IPV4,
  [ETHER_TYPE.ipv6]: IPV6,
};

const BY_PROTOCOL: Partial<Record<number, Header>> = {
  6: header('transport', 'TCP', 20, (bytes) => ({ text: ports(bytes), length: Math.max(20, (bytes[12]! >> 4) * 4) })),
  [IP_PROTOCOL.udp]: header('transport', 'UDP', 8, (bytes) => ({
    text: `${ports(bytes)}, length ${read16(bytes, 4)}`,
  })),
  [IP_PROTOCOL.gre]: GRE,
};

/** Accepts any bytes at all. Each byte lies in exactly one layer. */
export function layersOf(frame: Uint8Array): Layer[] {
  const layers: Layer[] = [];
  let start = 0;
  let current: Header | undefined = ADDRESSES;
  while (current && start < frame.length && layers.length < MAX_LAYERS) {
    const { kind, name, least }: Header = current;
    const rest = frame.subarray(start);
    const {
      text,
      length = least,
      next,
    }: ReturnType<Header['read']> = rest.length < least ? { text: '' } : current.read(rest);
    const cut = length > rest.length && `cut after ${rest.length} of ${length} bytes`;
    const end = Math.min(start + length, frame.length);
    layers.push({ kind, name, start, end, text: [text, cut].filter(Boolean).join(', ') });
    [start, current] = [end, next];
  }
  if (start < frame.length)
    layers.push({ kind: 'data', name: 'Data', start, end: frame.length, text: 'payload and padding' });
  return layers;
}
