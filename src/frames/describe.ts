import { FIELD } from '../ndis/fields.js';
import { formatHex, formatIp, formatMac } from '../ndis/notation.js';
import { MIN_FRAME, read16, read48 } from './ethernet.js';
import { ABSENT, parseFrame, type ParsedFrame } from './parse.js';
import { DEFAULT_SOURCE } from './build.js';

function describeNetwork(frame: ParsedFrame): string | undefined {
  const [operation, spa, tpa] = [FIELD['arp.operation'], FIELD['arp.spa'], FIELD['arp.tpa']].map((field) =>
    frame.get(field),
  );
  if (tpa !== ABSENT) return `ARP operation ${operation} from ${formatIp(spa!)} for ${formatIp(tpa!)}`;
  const ipv4 = frame.get(FIELD['ipv4.protocol']);
  const protocol = ipv4 === ABSENT ? frame.lastNextHeader : ipv4;
  if (protocol === ABSENT) {
    const type = frame.get(FIELD['mac.protocol']);
    return type === ABSENT ? undefined : `EtherType ${formatHex(type, 2)}`;
  }
  const extras = ipv4 === ABSENT ? ' with extension headers' : ' with options';
  const ip = `${ipv4 === ABSENT ? 'IPv6' : 'IPv4'}${frame.hasOptions ? extras : ''}`;
  const port = frame.get(FIELD['udp.destinationPort']);
  if (frame.vxlan) return `${ip} VXLAN to ${formatMac(read48(frame.bytes, frame.vxlanAt))}`;
  if (port !== ABSENT) return `${ip} UDP port ${port}`;
  if (frame.innerAt) return `${ip} NVGRE to ${formatMac(read48(frame.bytes, frame.innerAt))}`;
  return `${ip} protocol ${protocol}${protocol === 17 ? ' with no UDP header' : ''}`;
}

/** One line, such as `to 02:00:00:00:00:0a, VLAN 100 priority 3, IPv4 UDP port 5353`. */
export function describeFrame(bytes: Uint8Array): string {
  const frame = parseFrame(bytes);
  const [destination, source] = [frame.get(FIELD['mac.destination']), frame.get(FIELD['mac.source'])];
  const vlanId = frame.get(FIELD['mac.vlanId']);
  const tagKind = frame.tag === 'foreign' ? `${formatHex(read16(bytes, 12), 2)} tag` : 'VLAN';
  return [
    destination !== ABSENT && `to ${formatMac(destination)}`,
    source !== ABSENT && source !== DEFAULT_SOURCE && `from ${formatMac(source)}`,
    vlanId !== ABSENT && `${tagKind} ${vlanId} priority ${frame.get(FIELD['mac.priority'])}`,
    describeNetwork(frame),
    frame.cut ? `cut at ${bytes.length} bytes` : (frame.odd || bytes.length > 2 * MIN_FRAME) && `${bytes.length} bytes`,
  ]
    .filter(Boolean)
    .join(', ');
}
