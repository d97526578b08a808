import type { CapabilityFlag } from './capability-flags.js';
import type { NdisVersion } from './versions.js';

// name, NDIS_FRAME_HEADER, the header's own field enumeration, bytes, bits in a frame, notation, since, capability,
// the enumeration's name for it
// prettier-ignore
const TABLE = [
  ['mac.destination', 1, 1, 6, 48, 'mac', '6.20', 'MAC_HEADER_DEST_ADDR_SUPPORTED', 'NdisMacHeaderFieldDestinationAddress'],
  ['mac.source', 1, 2, 6, 48, 'mac', '6.20', 'MAC_HEADER_SOURCE_ADDR_SUPPORTED', 'NdisMacHeaderFieldSourceAddress'],
  ['mac.protocol', 1, 3, 2, 16, 'hex', '6.20', 'MAC_HEADER_PROTOCOL_SUPPORTED', 'NdisMacHeaderFieldProtocol'],
  ['mac.vlanId', 1, 4, 2, 12, 'decimal', '6.20', 'MAC_HEADER_VLAN_ID_SUPPORTED', 'NdisMacHeaderFieldVlanId'],
  ['mac.priority', 1, 5, 1, 3, 'decimal', '6.20', 'MAC_HEADER_PRIORITY_SUPPORTED', 'NdisMacHeaderFieldPriority'],
  ['mac.packetType', 1, 6, 1, 2, 'packetType', '6.30', 'MAC_HEADER_PACKET_TYPE_SUPPORTED', 'NdisMacHeaderFieldPacketType'],
  ['arp.operation', 2, 1, 2, 16, 'decimal', '6.30', 'ARP_HEADER_OPERATION_SUPPORTED', 'NdisARPHeaderFieldOperation'],
  ['arp.spa', 2, 2, 4, 32, 'ip', '6.30', 'ARP_HEADER_SPA_SUPPORTED', 'NdisARPHeaderFieldSPA'],
  ['arp.tpa', 2, 3, 4, 32, 'ip', '6.30', 'ARP_HEADER_TPA_SUPPORTED', 'NdisARPHeaderFieldTPA'],
  ['ipv4.protocol', 3, 1, 1, 8, 'decimal', '6.30', 'IPV4_HEADER_PROTOCOL_SUPPORTED', 'NdisIPv4HeaderFieldProtocol'],
  ['ipv6.protocol', 4, 1, 1, 8, 'decimal', '6.30', 'IPV6_HEADER_PROTOCOL_SUPPORTED', 'NdisIPv6HeaderFieldProtocol'],
  ['udp.destinationPort', 5, 1, 2, 16, 'decimal', '6.30', 'UDP_HEADER_DEST_PORT_SUPPORTED', 'NdisUdpHeaderFieldDestinationPort'],
] as const;

export type FieldName = (typeof TABLE)[number][0];
export type Notation = (typeof TABLE)[number][5];

/** A header field that a filter can test. Encoding, parsing, the schema and the fuzzer all draw on this. */
export interface Field {
  readonly name: FieldName;
  /** The position in {@link FIELDS}. */
  readonly index: number;
  readonly frameHeader: number;
  readonly headerField: number;
  /** Bytes of the value unions that the field uses. */
  readonly width: number;
  /** Bits that a frame has for it. */
  readonly bits: number;
  readonly notation: Notation;
  readonly since: NdisVersion;
  readonly capability: CapabilityFlag;
  /** Its name in ntddndis.h. */
  readonly constant: string;
}

export const FIELDS: readonly Field[] = TABLE.map(
  ([name, frameHeader, headerField, width, bits, notation, since, capability, constant], index): Field => ({
    name,
    index,
    frameHeader,
    headerField,
    width,
    bits,
    notation,
    since,
    capability,
    constant,
  }),
);

export const FIELD = Object.fromEntries(FIELDS.map((field) => [field.name, field])) as Record<FieldName, Field>;

export const FRAME_HEADER_MAC = 1;

/** The flag in SupportedHeaders for the header that holds a field. */
export function headerCapability(field: Field): CapabilityFlag {
  return field.capability.replace(/HEADER_.*/, 'HEADER_SUPPORTED') as CapabilityFlag;
}

/** Whether a little-endian driver could misread the field by loading it as an integer. */
export function hasByteOrder(field: Field): boolean {
  return field.width === 2 || field.width === 4;
}

export function swapBytes(value: number, width: number): number {
  let swapped = 0;
  for (let rest = value, i = 0; i < width; i++, rest = Math.floor(rest / 256)) swapped = swapped * 256 + (rest % 256);
  return swapped;
}
