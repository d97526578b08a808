// Frames aimed at a filter: a hit, or a hit with one thing changed.
import { buildFrame, DEFAULT_SOURCE, type FrameSpec } from '../frames/build.js';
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
} from '../frames/ethernet.js';
import { PACKET_TYPE } from '../ndis/constants.js';
import { FIELD, FIELDS, swapBytes, type Field } from '../ndis/fields.js';
import { isVlanTest, type FieldTest, type Filter } from '../ndis/filter.js';
import { and48, BROADCAST, flipBit, isGroupAddress } from '../ndis/notation.js';
import type { Dice } from './dice.js';
import type { Stage } from './stage.js';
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
    nvgre: undefined,
    vxlan: undefined,
    payload: undefined,
    length: undefined,
    cut: undefined,
  };
}

function carry(spec: FrameSpec, header: 'arp' | 'ipv4' | 'ipv6' | undefined): void {
  spec.arp = header === 'arp' ? (spec.arp ?? {}) : undefined;
  spec.ipv4 = header === 'ipv4' ? (spec.ipv4 ?? {}) : undefined;
  spec.ipv6 = header === 'ipv6' ? (spec.ipv6 ?? {}) : undefined;
  if (!spec.ipv4 && !spec.ipv6) spec.udp = undefined;
  spec.etherType = undefined;
}

function setPacketType(dice: Dice, spec: FrameSpec, type: number): void {
  const destination = spec.destination!;
  if (type === PACKET_TYPE.broadcast) spec.destination = BROADCAST;
  else if (destination === BROADCAST)
    spec.destination = type === PACKET_TYPE.multicast ? flipBit(BROADCAST, dice.below(40)) : unicastAddress(dice);
  else if (isGroupAddress(destination) !== (type === PACKET_TYPE.multicast))
    spec.destination = flipBit(destination, 40);
}

export function setField(dice: Dice, spec: FrameSpec, field: Field, value: number): void {
  switch (field.name) {
    case 'mac.destination':
      spec.destination = value;
      break;
    case 'mac.source':
      spec.source = value;
      break;
    case 'mac.vlanId':
      spec.tags = [{ id: value & 0xfff, priority: spec.tags?.[0]?.priority ?? dice.below(8) }];
      break;
    case 'mac.priority':
      spec.tags = [{ id: spec.tags?.[0]?.id ?? 0, priority: value & 7 }];
      break;
    case 'mac.packetType':
      setPacketType(dice, spec, value);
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
      if (value === IP_PROTOCOL.udp) spec.udp ??= {};
      break;
    case 'udp.destinationPort':
      if (!spec.ipv4 && !spec.ipv6) carry(spec, dice.percent(50) ? 'ipv4' : 'ipv6');
      spec.udp = { destinationPort: value };
      break;
  }
}

function passingValue(dice: Dice, { field, operator, value, result }: FieldTest): number {
  if (operator === 'equal') return value;
  if (operator === 'notEqual')
    return dice.percent(50) ? flipBit(value, dice.below(field.bits)) : fieldValue(dice, field);
  const free = fieldValue(dice, field);
  return free - and48(free, value) + and48(result, value);
}

function hit(dice: Dice, stage: Stage, filter: Filter | undefined): FrameSpec {
  const spec = blank(stage.coalescing || !filter ? stage.anyDestination(dice) : unicastAddress(dice));
  let flagged = false;
  for (const test of filter?.tests ?? []) {
    setField(dice, spec, test.field, passingValue(dice, test));
    flagged ||= test.untaggedOrZero;
  }
  // Of two tests of one field, either may be the one that a driver keeps.
  const again = filter && stage.style.repeatedFields > 0 ? dice.pick(filter.tests) : undefined;
  if (again) setField(dice, spec, again.field, passingValue(dice, again));
  const ownVlan = stage.state.tagging?.vlanId;
  if (ownVlan && dice.percent(80))
    setField(dice, spec, VLAN_ID, dice.percent(75) ? ownVlan : flipBit(ownVlan, dice.below(VLAN_ID.bits)));
  if (!spec.tags && dice.percent(stage.style.zeroTags)) spec.tags = [{ id: 0, priority: 0 }];
  if (!spec.tags && dice.percent(stage.style.tags))
    setField(dice, spec, VLAN_ID, flagged || dice.percent(15) ? 0 : fieldValue(dice, VLAN_ID));
  return spec;
}

function changeTestedField(dice: Dice, spec: FrameSpec, test: FieldTest): void {
  const { field } = test;
  const value = test.operator === 'notEqual' ? test.value : passingValue(dice, test);
  const way = dice.below(8);
  if (way === 0) setField(dice, spec, field, swapBytes(value, field.width));
  else if (way === 1) setField(dice, spec, field, fieldValue(dice, field));
  else
    setField(
      dice,
      spec,
      field,
      test.operator === 'notEqual' && way < 6 ? value : flipBit(value, dice.below(field.bits)),
    );
}

function changeTag(dice: Dice, stage: Stage, spec: FrameSpec): void {
  const way = dice.below(4);
  const borrowed = way === 0 ? stage.recentFilter(dice)?.tests.find(isVlanTest)?.value : undefined;
  if (way === 1) spec.tags = undefined;
  else
    setField(
      dice,
      spec,
      VLAN_ID,
      borrowed ?? (way === 2 ? (dice.percent(50) ? 0 : 1 << dice.below(12)) : fieldValue(dice, VLAN_ID)),
    );
}

function changeHeaders(dice: Dice, stage: Stage, spec: FrameSpec): void {
  const ip = spec.ipv4 ?? spec.ipv6;
  switch (dice.below(5)) {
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
      if (spec.udp) spec.udp = { sourcePort: spec.udp.destinationPort, destinationPort: dice.bits(16) };
      else if (spec.arp) spec.arp = { operation: spec.arp.operation, spa: spec.arp.tpa, tpa: spec.arp.spa };
      else spec.length = dice.pick(LENGTHS) + (spec.tags ? 4 : 0);
      break;
    case 3:
      carry(spec, dice.pick([undefined, 'arp'] as const));
      break;
    default: {
      const field = dice.pick(FIELDS);
      setField(dice, spec, field, stage.valueFor(dice, field));
    }
  }
}

function makeOdd(dice: Dice, stage: Stage, spec: FrameSpec): void {
  const [tag] = spec.tags ?? [];
  switch (dice.below(10)) {
    case 0:
      spec.tags = [tag ?? { id: dice.bits(12) }, { id: dice.bits(12), priority: dice.below(8) }];
      if (dice.percent(50)) spec.tags.reverse();
      break;
    case 1:
      if (dice.percent(50)) spec.tags = [{ ...tag, dei: true }];
      else
        spec.tags = [
          { id: tag?.id, tpid: dice.percent(50) ? 0x8137 : dice.pick(FOREIGN_TAGS) },
          ...(tag && dice.percent(50) ? [tag] : []),
        ];
      break;
    case 2:
      spec.snap = true;
      break;
    case 3:
    case 4:
      if (spec.ipv4) spec.ipv4.options = dice.pick(OPTIONS);
      if (spec.ipv6)
        spec.ipv6.extensions = dice.percent(70)
          ? [dice.pick(EXTENSIONS)]
          : [dice.pick(EXTENSIONS), dice.pick(EXTENSIONS)];
      // Options put the port elsewhere; this leaves the port's value where a fixed offset would look.
      if (spec.ipv4 && spec.udp && dice.percent(40)) {
        const port = spec.udp.destinationPort ?? 0;
        [spec.ipv4.options, spec.udp] = [Uint8Array.of(0x94, 4, port >> 8, port), { destinationPort: port ^ 1 }];
      }
      break;
    case 5:
      if (spec.ipv4) spec.ipv4.moreFragments = dice.percent(60);
      if (spec.ipv4 ?? spec.ipv6) (spec.ipv4 ?? spec.ipv6)!.fragmentOffset = dice.percent(25) ? 0 : 8 << dice.below(13);
      break;
    case 6:
      spec.length = dice.percent(90) ? dice.pick(LENGTHS) + (tag ? 4 : 0) : dice.between(1515, 9100);
      break;
    case 7:
      spec.source = dice.percent(50) ? stage.capabilities.address : groupAddress(dice);
      break;
    default:
      if (dice.percent(40)) spec.cut = dice.pick(HEADER_ENDS) + (tag ? 4 : 0) - dice.below(2);
      else spec.cut = dice.below(dice.percent(50) ? 20 : 70);
  }
}

function encapsulate(dice: Dice, stage: Stage, inner: FrameSpec): FrameSpec {
  const outer = blank(dice.percent(70) ? stage.capabilities.address : unicastAddress(dice));
  carry(outer, dice.percent(60) ? 'ipv4' : 'ipv6');
  if (!inner.ipv4 && !inner.ipv6 && !inner.arp && inner.etherType === undefined)
    carry(inner, dice.percent(60) ? 'ipv4' : 'ipv6');
  if (dice.percent(85)) [outer.tags, inner.tags] = [inner.tags, undefined];
  if (dice.percent(10)) [outer.destination, inner.destination] = [inner.destination, outer.destination];
  const { state, capabilities } = stage;
  // Now and then the kind that is not turned on.
  if (dice.percent(state.vxlan ? 90 : capabilities.vxlan === 0 ? 0 : 10)) outer.vxlan = { vni: dice.bits(24), inner };
  else outer.nvgre = { vsid: dice.bits(24), inner };
  return outer;
}

/** Keeps the inner frame where it is, and changes one of the three things that make the packet NVGRE. */
function spoilNvgre(dice: Dice, spec: FrameSpec, inner: FrameSpec): void {
  const way = dice.below(3);
  const header = Buffer.alloc(8);
  header.writeUInt16BE(way === 0 ? 0 : NVGRE_FLAGS, 0);
  header.writeUInt16BE(way === 1 ? ETHER_TYPE.experimental : ETHER_TYPE.bridged, 2);
  (spec.ipv4 ?? spec.ipv6)!.protocol = way === 2 ? IP_PROTOCOL.experimental : IP_PROTOCOL.gre;
  spec.payload = Buffer.concat([header, buildFrame(inner)]);
  spec.nvgre = undefined;
}

/** Up to the MTU, and more often at its end or within the usual one. */
export function anyLength(dice: Dice, mtu: number, { tags }: FrameSpec): number {
  const longest = longestFrame(dice.percent(50) ? Math.min(mtu, USUAL_MTU) : mtu, tags !== undefined);
  return Math.max(MIN_FRAME, dice.percent(15) ? longest - dice.below(5) : dice.between(MIN_FRAME, longest));
}

/** A second adapter can send a full-size tagged frame only with its tag in the 802.1Q info, where all zeros mean none. */
export function sendable(spec: FrameSpec, mtu: number): FrameSpec {
  const tag = (spec.length ?? 0) > longestFrame(mtu, false) ? spec.tags?.[0] : undefined;
  if (tag && !tag.id) tag.priority ||= 1;
  return spec;
}

/** @param filter Without one, the frame is aimed at the packet filter and the multicast list. */
export function aimedFrame(dice: Dice, stage: Stage, filter: Filter | undefined, exact = false): FrameSpec {
  const { nvgre, vxlan, mtu } = stage.capabilities;
  let spec = hit(dice, stage, filter);
  const roll = exact ? 0 : dice.below(100);
  if (roll >= 85) changeHeaders(dice, stage, spec);
  else if (roll >= 70 && stage.style.tags > 0) changeTag(dice, stage, spec);
  else if (roll >= 35 && filter) changeTestedField(dice, spec, dice.pick(filter.tests));
  if (filter?.gre ? exact || dice.percent(85) : !exact && (nvgre | vxlan) !== 0 && dice.percent(2)) {
    const inner = spec;
    spec = encapsulate(dice, stage, inner);
    if (spec.nvgre && !exact && dice.percent(stage.style.oddFrames)) spoilNvgre(dice, spec, inner);
  }
  if (dice.percent(stage.style.lengths)) spec.length = anyLength(dice, mtu, spec);
  if (!exact && dice.percent(stage.style.oddFrames)) makeOdd(dice, stage, spec);
  return sendable(spec, mtu);
}
