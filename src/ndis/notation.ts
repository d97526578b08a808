// Field values as people write them. Every value is a number: 48 bits fit a double exactly.
import { PACKET_TYPE } from './constants.js';
import type { Field } from './fields.js';

export const BROADCAST = 0xffff_ffff_ffff;

export function isGroupAddress(mac: number): boolean {
  return ((mac / 2 ** 40) & 1) === 1;
}

/** Bitwise AND of values of up to 48 bits. */
export function and48(a: number, b: number): number {
  return ((a / 2 ** 32) & (b / 2 ** 32)) * 2 ** 32 + ((a & b) >>> 0);
}

export function flipBit(value: number, bit: number): number {
  const weight = bit < 24 ? 1 << bit : (1 << (bit - 24)) * 2 ** 24;
  return (value / weight) & 1 ? value - weight : value + weight;
}

export function formatMac(mac: number): string {
  return mac
    .toString(16)
    .padStart(12, '0')
    .replace(/..(?!$)/g, '$&:');
}

export function parseMac(text: string): number {
  return Number.parseInt(text.replace(/[:.-]/g, ''), 16);
}

export function formatIp(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join('.');
}

export function parseIp(text: string): number {
  return text.split('.').reduce((address, part) => address * 256 + Number(part), 0);
}

export function formatHex(value: number, bytes: number): string {
  return `0x${value.toString(16).padStart(bytes * 2, '0')}`;
}

export function parseHexBytes(text: string): Buffer {
  return Buffer.from(text.replace(/[\s:-]/g, ''), 'hex');
}

export function formatValue(field: Field, value: number): string | number {
  if (field.notation === 'mac') return formatMac(value);
  if (field.notation === 'ip') return formatIp(value);
  if (field.notation === 'hex') return formatHex(value, field.width);
  if (field.notation === 'decimal') return value;
  return Object.entries(PACKET_TYPE).find(([, type]) => type === value)?.[0] ?? value;
}

/** Reads a value whose form the schema has already checked. */
export function parseValue(field: Field, written: string | number): number {
  if (typeof written === 'number') return written;
  if (field.notation === 'mac') return parseMac(written);
  if (field.notation === 'ip') return parseIp(written);
  return written in PACKET_TYPE ? PACKET_TYPE[written as keyof typeof PACKET_TYPE] : Number(written);
}
