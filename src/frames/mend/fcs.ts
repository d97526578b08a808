// Ethernet's frame check sequence. zlib.crc32 is missing before Node 20.15.

export const FCS_LENGTH = 4;
const MAC_HEADER = 14;

const POLYNOMIAL = 0xedb88320;
/** The CRC-32 of any bytes that are followed by their own. */
const RESIDUE = 0x2144df1c;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
  return remainder;
});

export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ TABLE[(crc ^ bytes[at]!) & 0xff]!;
  return ~crc >>> 0;
}

export function endsInFcs(bytes: Uint8Array): boolean {
  return bytes.length >= MAC_HEADER + FCS_LENGTH && crc32(bytes) === RESIDUE;
}
