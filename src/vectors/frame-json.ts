// Frames between their written form and the builder's.
import { DEFAULT_SOURCE, type FrameSpec, type Patch } from '../frames/build.js';
import { longestFrame, MAX_FRAME, USUAL_MTU } from '../frames/ethernet.js';
import { formatHex, formatIp, formatMac, parseHexBytes, parseIp, parseMac } from '../ndis/notation.js';
import { ADAPTER, MTU_LENGTHS, PERMANENT, type FrameDescription, type FrameJson } from './format.js';

function ifSet<T, U>(value: T | undefined, convert: (value: T) => U): U | undefined {
  return value === undefined ? undefined : convert(value);
}

function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString('hex');
}

export function parseAddress(text: string, adapterAddress: number): number {
  return text === ADAPTER ? adapterAddress : parseMac(text);
}

export function formatAddress(address: number, adapterAddress: number): string {
  return address === adapterAddress ? ADAPTER : formatMac(address);
}

export function frameFromJson(
  json: FrameJson,
  adapterAddress: number,
  mtu = USUAL_MTU,
  permanentAddress = adapterAddress,
): FrameSpec | Uint8Array {
  if (typeof json === 'string') return parseHexBytes(json);
  const address = (text: string): number =>
    text === PERMANENT ? permanentAddress : parseAddress(text, adapterAddress);
  return {
    destination: ifSet(json.destination, address),
    source: ifSet(json.source, address),
    tags: ifSet(json.vlan, (vlan) =>
      [vlan].flat().map((tag) => ({ ...tag, id: ifSet(tag.id, Number), tpid: ifSet(tag.tpid, Number) })),
    ),
    etherType: ifSet(json.etherType, Number),
    snap: json.snap,
    arp: ifSet(json.arp, (arp) => ({
      operation: ifSet(arp.operation, Number),
      spa: ifSet(arp.spa, parseIp),
      tpa: ifSet(arp.tpa, parseIp),
    })),
    ipv4: ifSet(json.ipv4, (ip) => ({
      ...ip,
      protocol: ifSet(ip.protocol, Number),
      source: ifSet(ip.source, parseIp),
      destination: ifSet(ip.destination, parseIp),
      options: ifSet(ip.options, parseHexBytes),
    })),
    ipv6: ifSet(json.ipv6, (ip) => ({ ...ip, protocol: ifSet(ip.protocol, Number) })),
    udp: ifSet(json.udp, (udp) => ({
      sourcePort: ifSet(udp.sourcePort, Number),
      destinationPort: ifSet(udp.destinationPort, Number),
    })),
    tcp: ifSet(json.tcp, (tcp) => ({
      sourcePort: ifSet(tcp.sourcePort, Number),
      destinationPort: ifSet(tcp.destinationPort, Number),
      flags: ifSet(tcp.flags, Number),
    })),
    nvgre: ifSet(json.nvgre, ({ vsid, inner }) => ({
      vsid: ifSet(vsid, Number),
      inner: frameFromJson(inner, adapterAddress),
    })),
    vxlan: ifSet(json.vxlan, ({ vni, inner }) => ({
      vni: ifSet(vni, Number),
      inner: frameFromJson(inner, adapterAddress),
    })),
    payload: ifSet(json.payload, parseHexBytes),
    length:
      typeof json.length === 'string'
        ? Math.min(longestFrame(mtu, [json.vlan ?? []].flat().length > 0) + MTU_LENGTHS[json.length], MAX_FRAME)
        : json.length,
    cut: json.cut,
    // An object lists such keys by rising number.
    overwrite: ifSet(json.overwrite, (patches) =>
      Object.entries(patches).map(([offset, hex]): Patch => [Number(offset), parseHexBytes(hex)]),
    ),
  };
}

/** The result has undefined members, which `JSON.stringify` leaves out. */
export function frameToJson(spec: FrameSpec | Uint8Array, adapterAddress: number): FrameJson {
  if (spec instanceof Uint8Array) return toHex(spec);
  const address = (value: number): string => formatAddress(value, adapterAddress);
  const short = (value: number): string => formatHex(value, 2);
  const tags = spec.tags?.map((tag) => ({
    id: tag.id,
    priority: tag.priority || undefined,
    dei: tag.dei || undefined,
    tpid: ifSet(tag.tpid, short),
  }));
  const description: FrameDescription = {
    destination: ifSet(spec.destination, address),
    source: spec.source === DEFAULT_SOURCE ? undefined : ifSet(spec.source, address),
    vlan: tags && tags.length < 2 ? tags[0] : tags,
    etherType: ifSet(spec.etherType, short),
    snap: spec.snap || undefined,
    arp: ifSet(spec.arp, (arp) => ({
      operation: arp.operation,
      spa: ifSet(arp.spa, formatIp),
      tpa: ifSet(arp.tpa, formatIp),
    })),
    ipv4: ifSet(spec.ipv4, (ip) => ({
      ...ip,
      source: ifSet(ip.source, formatIp),
      destination: ifSet(ip.destination, formatIp),
      options: ifSet(ip.options, toHex),
    })),
    ipv6: spec.ipv6,
    udp: spec.udp,
    tcp: spec.tcp,
    nvgre: ifSet(spec.nvgre, ({ vsid, inner }) => ({ vsid, inner: frameToJson(inner, adapterAddress) })),
    vxlan: ifSet(spec.vxlan, ({ vni, inner }) => ({ vni, inner: frameToJson(inner, adapterAddress) })),
    payload: ifSet(spec.payload, toHex),
    length: spec.length,
    cut: spec.cut,
    overwrite: ifSet(spec.overwrite, (patches) => Object.fromEntries(patches.map(([at, bytes]) => [at, toHex(bytes)]))),
  };
  return description;
}
