// Frames aimed at a filter: a hit, or a hit with one thing changed.
import { buildFrame, DEFAULT_DESTINATION, DEFAULT_SOURCE, type FrameSpec } from '../../frames/build.js';
import {
  ETHER_TYPE,
  FOREIGN_TAGS,
  IP_PROTOCOL,
  IPV6_EXTENSION,
  longestFrame,
  MIN_FRAME,
  NVGRE_FLAGS,
  USUAL_MTU,
  type Ipv6Extension,
} from '../../frames/ethernet.js';
import { PACKET_TYPE } from '../../ndis/constants.js';
import { FIELD, FIELDS, swapBytes, type Field } from '../../ndis/fields.js';
import { isVlanTest, type FieldTest, type Filter } from '../../ndis/filter.js';
import { and48, BROADCAST, flipBit, isGroupAddress } from '../../ndis/notation.js';
import type { Random } from '../random.js';
import { likeTraffic } from './noise.js';
import type { Player } from './player.js';
import { fieldValue, groupAddress, unicastAddress } from './values.js';

const VLAN_ID = FIELD['mac.vlanId'];
const EXTENSIONS = Object.keys(IPV6_EXTENSION) as Ipv6Extension[];
/** At 270 and 310 the length in an IPv4 or an IPv6 header is 256, and its low byte zero. */
const LENGTHS = [61, 63, 64, 65, 128, 256, 270, 310, 512, 1024, 1513, 1514, 1514];
/** Where the MAC, IPv4, ARP or UDP, IPv6 and UDP headers end in an untagged frame. */
const HEADER_ENDS = [14, 34, 42, 54, 62];
const OPTIONS = [4, 8, 20, 40].map((length) => new Uint8Array(length).fill(1));

/** With every member present, so that all frames have one shape and building them stays fast. */
function blank(destination: number): FrameSpec {
  return {
    destination,
    source: DEFAULT_SOURCE,
    tags: undefined,
    etherType: undefined,
    snap: undefined,
    arp: undefined,
    ipv4: undefined,
    ipv6: undefined,
    udp: undefined,
    tcp: undefined,
    nvgre: undefined,
    vxlan: undefined,
    payload: undefined,
    length: undefined,
    cut: undefined,
    overwrite: undefined,
  };
}

function carry(spec: FrameSpec, header: 'arp' | 'ipv4' | 'ipv6' | undefined): void {
  spec.arp = header === 'arp' ? (spec.arp ?? {}) : undefined;
  spec.ipv4 = header === 'ipv4' ? (spec.ipv4 ?? {}) : undefined;
  spec.ipv6 = header === 'ipv6' ? (spec.ipv6 ?? {}) : undefined;
  if (!spec.ipv4 && !spec.ipv6) spec.udp = spec.tcp = undefined;
  spec.etherType = undefined;
}

/** An adapter may drop a segment whose checksum is wrong. Behind any other protocol, the header that was there stays as bait. */
function fitTransport(spec: FrameSpec): void {
  const { protocol } = (spec.ipv4 ?? spec.ipv6)!;
  const { sourcePort, destinationPort } = spec.udp ?? spec.tcp ?? {};
  if (protocol === IP_PROTOCOL.udp && !spec.udp) [spec.udp, spec.tcp] = [{ sourcePort, destinationPort }, undefined];
  if (protocol === IP_PROTOCOL.tcp && !spec.tcp) [spec.tcp, spec.udp] = [{ sourcePort, destinationPort }, undefined];
}

function setPacketType(random: Random, spec: FrameSpec, type: number): void {
  const destination = spec.destination!;
  if (type === PACKET_TYPE.broadcast) spec.destination = BROADCAST;
  else if (destination === BROADCAST)
    spec.destination = type === PACKET_TYPE.multicast ? flipBit(BROADCAST, random.below(40)) : unicastAddress(random);
  else if (isGroupAddress(destination) !== (type === PACKET_TYPE.multicast))
    spec.destination = flipBit(destination, 40);
}

function setField(random: Random, spec: FrameSpec, field: Field, value: number): void {
  switch (field.name) {
    case 'mac.destination':
      spec.destination = value;
      break;
    case 'mac.source':
      spec.source = value;
      break;
    case 'mac.vlanId':
      spec.tags = [{ id: value & 0xfff, priority: spec.tags?.[0]?.priority ?? random.below(8) }];
      break;
    case 'mac.priority':
      spec.tags = [{ id: spec.tags?.[0]?.id ?? 0, priority: value & 7 }];
      break;
    case 'mac.packetType':
      setPacketType(random, spec, value);
      break;
    case 'mac.protocol':
      if (value === ETHER_TYPE.ipv4) carry(spec, 'ipv4');
      else if (value === ETHER_TYPE.ipv6) carry(spec, 'ipv6');
      else if (value === ETHER_TYPE.arp) carry(spec, 'arp');
      // The header that was there stays behind the new type, as bait.
      else spec.etherType = value;
      break;
    case 'arp.operation':
    case 'arp.spa':
    case 'arp.tpa':
      carry(spec, 'arp');
      spec.arp![field.name === 'arp.operation' ? 'operation' : field.name === 'arp.spa' ? 'spa' : 'tpa'] = value;
      break;
    case 'ipv4.protocol':
    case 'ipv6.protocol':
      carry(spec, field.name === 'ipv4.protocol' ? 'ipv4' : 'ipv6');
      (spec.ipv4 ?? spec.ipv6)!.protocol = value;
      fitTransport(spec);
      break;
    case 'udp.destinationPort':
      if (!spec.ipv4 && !spec.ipv6) carry(spec, random.percent(50) ? 'ipv4' : 'ipv6');
      spec.udp = { sourcePort: spec.udp?.sourcePort, destinationPort: value };
      spec.tcp = undefined;
      fitTransport(spec);
      break;
  }
}

/** A copy with another value in a field. Patches go where the headers change, as they would land elsewhere. */
export function withField(random: Random, spec: FrameSpec, field: Field, value: number): FrameSpec {
  const { arp, ipv4, ipv6, udp, tcp, tags } = spec;
  const copy = { ...spec, arp: arp && { ...arp }, ipv4: ipv4 && { ...ipv4 }, ipv6: ipv6 && { ...ipv6 } };
  copy.destination ??= DEFAULT_DESTINATION;
  setField(random, copy, field, value);
  const isAlike =
    !arp === !copy.arp && !ipv4 === !copy.ipv4 && !ipv6 === !copy.ipv6 && !udp === !copy.udp && !tcp === !copy.tcp;
  if (!isAlike || tags?.length !== copy.tags?.length) copy.overwrite = undefined;
  return copy;
}

function passingValue(random: Random, { field, operator, value, result }: FieldTest): number {
  if (operator === 'equal') return value;
  if (operator === 'notEqual')
    return random.percent(50) ? flipBit(value, random.below(field.bits)) : fieldValue(random, field);
  const free = fieldValue(random, field);
  return free - and48(free, value) + and48(result, value);
}

function hit(random: Random, player: Player, filter: Filter | undefined): FrameSpec {
  const spec = blank(player.coalescing || !filter ? player.anyDestination(random) : unicastAddress(random));
  let flagged = false;
  for (const test of filter?.tests ?? []) {
    setField(random, spec, test.field, passingValue(random, test));
    flagged ||= test.untaggedOrZero;
  }
  // Of two tests of one field, either may be the one that a driver keeps.
  const again = filter && player.mix.repeatedFields > 0 ? random.pick(filter.tests) : undefined;
  if (again) setField(random, spec, again.field, passingValue(random, again));
  const ownVlan = player.state.tagging?.vlanId;
  if (ownVlan && random.percent(80))
    setField(random, spec, VLAN_ID, random.percent(75) ? ownVlan : flipBit(ownVlan, random.below(VLAN_ID.bits)));
  if (!spec.tags && random.percent(player.mix.zeroTags)) spec.tags = [{ id: 0, priority: 0 }];
  if (!spec.tags && random.percent(player.mix.tags))
    setField(random, spec, VLAN_ID, flagged || random.percent(15) ? 0 : fieldValue(random, VLAN_ID));
  return spec;
}

function changeTestedField(random: Random, spec: FrameSpec, test: FieldTest): void {
  const { field } = test;
  const value = test.operator === 'notEqual' ? test.value : passingValue(random, test);
  const way = random.below(8);
  if (way === 0) setField(random, spec, field, swapBytes(value, field.width));
  else if (way === 1) setField(random, spec, field, fieldValue(random, field));
  else
    setField(
      random,
      spec,
      field,
      test.operator === 'notEqual' && way < 6 ? value : flipBit(value, random.below(field.bits)),
    );
}

function changeTag(random: Random, player: Player, spec: FrameSpec): void {
  const way = random.below(4);
  const borrowed = way === 0 ? player.recentFilter(random)?.tests.find(isVlanTest)?.value : undefined;
  if (way === 1) spec.tags = undefined;
  else
    setField(
      random,
      spec,
      VLAN_ID,
      borrowed ?? (way === 2 ? (random.percent(50) ? 0 : 1 << random.below(12)) : fieldValue(random, VLAN_ID)),
    );
}

function changeHeaders(random: Random, player: Player, spec: FrameSpec): void {
  const ip = spec.ipv4 ?? spec.ipv6;
  switch (random.below(5)) {
    case 0: {
      // The other IP version, with the same protocol and port.
      carry(spec, spec.ipv4 ? 'ipv6' : 'ipv4');
      (spec.ipv4 ?? spec.ipv6)!.protocol = ip?.protocol;
      break;
    }
    case 1:
      [spec.destination, spec.source] = [spec.source, spec.destination];
      break;
    case 2:
      if (spec.udp) spec.udp = { sourcePort: spec.udp.destinationPort, destinationPort: random.bits(16) };
      else if (spec.arp) spec.arp = { operation: spec.arp.operation, spa: spec.arp.tpa, tpa: spec.arp.spa };
      else spec.length = random.pick(LENGTHS) + (spec.tags ? 4 : 0);
      break;
    case 3:
      carry(spec, random.pick([undefined, 'arp'] as const));
      break;
    default: {
      const field = random.pick(FIELDS);
      setField(random, spec, field, player.valueFor(random, field));
    }
  }
}

function makeOdd(random: Random, player: Player, spec: FrameSpec): void {
  const [tag] = spec.tags ?? [];
  switch (random.below(10)) {
    case 0:
      spec.tags = [tag ?? { id: random.bits(12) }, { id: random.bits(12), priority: random.below(8) }];
      if (random.percent(50)) spec.tags.reverse();
      break;
    case 1:
      if (random.percent(50)) spec.tags = [{ ...tag, dei: true }];
      else
        spec.tags = [
          { id: tag?.id, tpid: random.percent(50) ? 0x8137 : random.pick(FOREIGN_TAGS) },
          ...(tag && random.percent(50) ? [tag] : []),
        ];
      break;
    case 2:
      spec.snap = true;
      break;
    case 3:
    case 4:
      if (spec.ipv4) spec.ipv4.options = random.pick(OPTIONS);
      if (spec.ipv6)
        spec.ipv6.extensions = random.percent(70)
          ? [random.pick(EXTENSIONS)]
          : [random.pick(EXTENSIONS), random.pick(EXTENSIONS)];
      // Options put the port elsewhere; this leaves the port's value where a fixed offset would look.
      if (spec.ipv4 && spec.udp && random.percent(40)) {
        const port = spec.udp.destinationPort ?? 0;
        [spec.ipv4.options, spec.udp] = [Uint8Array.of(0x94, 4, port >> 8, port), { destinationPort: port ^ 1 }];
      }
      break;
    case 5:
      if (spec.ipv4) spec.ipv4.moreFragments = random.percent(60);
      if (spec.ipv4 ?? spec.ipv6)
        (spec.ipv4 ?? spec.ipv6)!.fragmentOffset = random.percent(25) ? 0 : 8 << random.below(13);
      break;
    case 6:
      spec.length = random.percent(90) ? random.pick(LENGTHS) + (tag ? 4 : 0) : random.between(1515, 9100);
      break;
    case 7:
      spec.source = random.percent(50) ? player.capabilities.address : groupAddress(random);
      break;
    default:
      if (random.percent(40)) spec.cut = random.pick(HEADER_ENDS) + (tag ? 4 : 0) - random.below(2);
      else spec.cut = random.below(random.percent(50) ? 20 : 70);
  }
}

function encapsulate(random: Random, player: Player, inner: FrameSpec): FrameSpec {
  const outer = blank(random.percent(70) ? player.capabilities.address : unicastAddress(random));
  carry(outer, random.percent(60) ? 'ipv4' : 'ipv6');
  if (!inner.ipv4 && !inner.ipv6 && !inner.arp && inner.etherType === undefined)
    carry(inner, random.percent(60) ? 'ipv4' : 'ipv6');
  if (random.percent(85)) [outer.tags, inner.tags] = [inner.tags, undefined];
  if (random.percent(10)) [outer.destination, inner.destination] = [inner.destination, outer.destination];
  const { state, capabilities } = player;
  // Now and then the kind that is not turned on.
  if (random.percent(state.vxlan ? 90 : capabilities.vxlan === 0 ? 0 : 10))
    outer.vxlan = { vni: random.bits(24), inner };
  else outer.nvgre = { vsid: random.bits(24), inner };
  return outer;
}

/** Keeps the inner frame where it is, and changes one of the three things that make the packet NVGRE. */
function spoilNvgre(random: Random, spec: FrameSpec, inner: FrameSpec): void {
  const way = random.below(3);
  const header = Buffer.alloc(8);
  header.writeUInt16BE(way === 0 ? 0 : NVGRE_FLAGS, 0);
  header.writeUInt16BE(way === 1 ? ETHER_TYPE.experimental : ETHER_TYPE.bridged, 2);
  (spec.ipv4 ?? spec.ipv6)!.protocol = way === 2 ? IP_PROTOCOL.experimental : IP_PROTOCOL.gre;
  spec.payload = Buffer.concat([header, buildFrame(inner)]);
  spec.nvgre = undefined;
}

/** Up to the MTU, and more often at its end or within the usual one. */
export function anyLength(random: Random, mtu: number, { tags }: FrameSpec): number {
  const longest = longestFrame(random.percent(50) ? Math.min(mtu, USUAL_MTU) : mtu, tags !== undefined);
  return Math.max(MIN_FRAME, random.percent(15) ? longest - random.below(5) : random.between(MIN_FRAME, longest));
}

/** A second adapter can send a full-size tagged frame only with its tag in the 802.1Q info, where all zeros mean none. */
export function sendable(spec: FrameSpec, mtu: number): FrameSpec {
  const tag = (spec.length ?? 0) > longestFrame(mtu, false) ? spec.tags?.[0] : undefined;
  return !tag || tag.id || tag.priority ? spec : { ...spec, tags: spec.tags!.with(0, { ...tag, priority: 1 }) };
}

/** @param filter Without one, the frame is aimed at the packet filter and the multicast list. */
export function aimedFrame(random: Random, player: Player, filter: Filter | undefined, exact = false): FrameSpec {
  const { nvgre, vxlan, mtu } = player.capabilities;
  let spec = hit(random, player, filter);
  const roll = exact ? 0 : random.below(100);
  if (roll >= 85) changeHeaders(random, player, spec);
  else if (roll >= 70 && player.mix.tags > 0) changeTag(random, player, spec);
  else if (roll >= 35 && filter) changeTestedField(random, spec, random.pick(filter.tests));
  if (filter?.gre ? exact || random.percent(85) : !exact && (nvgre | vxlan) !== 0 && random.percent(2)) {
    const inner = spec;
    spec = encapsulate(random, player, inner);
    if (spec.nvgre && !exact && random.percent(player.mix.oddFrames)) spoilNvgre(random, spec, inner);
  }
  if (random.percent(player.mix.lengths)) spec.length = anyLength(random, mtu, spec);
  if (!exact && random.percent(player.mix.oddFrames)) makeOdd(random, player, spec);
  if (random.percent(player.mix.noise)) spec = likeTraffic(random, spec, filter);
  return sendable(spec, mtu);
}
