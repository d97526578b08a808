import { ETHER_TYPE } from '../../frames/ethernet.js';
import { swapBytes, type Field, type FieldName } from '../../ndis/fields.js';
import { and48, flipBit, isGroupAddress } from '../../ndis/notation.js';
import type { Random } from '../random.js';

const GROUP_BIT = 40;

export const GROUP_ADDRESSES = [
  0xffff_ffff_ffff, 0x0100_5e00_00fb, 0x0100_5e7f_fffa, 0x3333_0000_00fb, 0x3333_0001_0003, 0xffff_ffff_fffe,
];

/** Values from real traffic, and those at which arithmetic goes wrong. */
const NOTABLE: Partial<Record<FieldName, readonly number[]>> = {
  'mac.protocol': [
    ETHER_TYPE.ipv4,
    ETHER_TYPE.arp,
    ETHER_TYPE.ipv6,
    ETHER_TYPE.experimental,
    0x8137,
    0x0600,
    0x8101,
    0x88cc,
    0xffff,
  ],
  'mac.vlanId': [1, 2, 100, 255, 256, 2047, 2048, 4094],
  'arp.operation': [1, 2, 256],
  'arp.spa': [0, 0xc0000201, 0xffffffff],
  'arp.tpa': [0, 0xc0000202, 0xffffffff],
  'ipv4.protocol': [17, 17, 6, 1, 2, 47, 0, 255],
  'ipv6.protocol': [17, 17, 6, 58, 59, 47, 0, 255],
  'udp.destinationPort': [5353, 5355, 1900, 3702, 137, 138, 0, 1, 32768, 65535],
};

export function unicastAddress(random: Random): number {
  const address = random.bits(48);
  return isGroupAddress(address) ? flipBit(address, GROUP_BIT) : address;
}

export function groupAddress(random: Random): number {
  return random.percent(60) ? random.pick(GROUP_ADDRESSES) : flipBit(unicastAddress(random), GROUP_BIT);
}

/** A value that a frame can have in a field. */
export function fieldValue(random: Random, field: Field): number {
  if (field.notation === 'mac') return unicastAddress(random);
  if (field.notation === 'packetType') return random.between(1, 3);
  const notable = NOTABLE[field.name];
  if (notable && random.percent(field.name === 'mac.protocol' ? 60 : 30)) return random.pick(notable);
  if (field.name === 'mac.vlanId') return random.between(1, 4094);
  return field.name === 'mac.protocol' ? random.between(0x0600, 0xffff) : random.bits(field.bits);
}

/** One of the driver's own constants as a value of a field, in either byte order; undefined if it does not fit. */
export function constantAs(random: Random, field: Field, constant: number): number | undefined {
  if (constant >= 256 ** field.width) return undefined;
  // An address may be compared in parts, so a short constant goes into a random one at some byte.
  const shift =
    field.notation === 'mac' && constant < 2 ** 32
      ? 256 ** random.below(constant < 256 ? 6 : constant < 2 ** 16 ? 5 : 3)
      : 1;
  const width =
    field.notation !== 'mac' || constant >= 2 ** 32 ? field.width : constant < 256 ? 1 : constant < 2 ** 16 ? 2 : 4;
  const rest = width < field.width ? unicastAddress(random) : 0;
  const value =
    rest -
    and48(rest, (256 ** width - 1) * shift) +
    (random.percent(50) ? constant : swapBytes(constant, width)) * shift;
  return value < 2 ** field.bits ? value : undefined;
}

export function maskFor(random: Random, field: Field): number {
  const all = 2 ** field.bits - 1;
  switch (random.below(8)) {
    case 0:
      return all;
    case 1:
      return 2 ** random.below(field.bits);
    case 2:
      return random.percent(25) ? 0 : 2 ** random.between(1, field.bits) - 1;
    case 3:
    case 4:
      return random.bits(field.bits);
    default:
      return all + 1 - 2 ** random.below(field.bits);
  }
}
