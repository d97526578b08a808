// Sound frames, and what capturing and offload make of them.
import { buildFrame } from '../../../src/frames/build.js';
import { checksum } from '../../../src/frames/ethernet.js';
import { crc32 } from '../../../src/frames/mend/fcs.js';

export function withWord(frame: Uint8Array, at: number, value: number) {
  const copy = Buffer.from(frame);
  copy.writeUInt16BE(value, at);
  return copy;
}

export function withFcs(frame: Uint8Array) {
  const fcs = Buffer.alloc(4);
  fcs.writeUInt32LE(crc32(frame));
  return Buffer.concat([frame, fcs]);
}

/** A TCP or UDP frame, with the place of each field that offload fills in. */
export function wireFrame({
  version = 4,
  transport = 'udp',
  data = new Uint8Array(30),
  tags = [] as object[],
  options = undefined as Uint8Array | undefined,
  tunnel = undefined as 4 | 6 | undefined,
  tcpFlags = 0x18,
} = {}) {
  const tcp = transport === 'tcp';
  const protocol = tcp ? 6 : 17;
  const ipLength = version === 4 ? 20 + (options?.length ?? 0) : 40;
  const tcpHeader = Buffer.from([0xc0, 0, 0, 80, 0, 0, 0, 1, 0, 0, 0, 2, 0x50, tcpFlags, 1, 0, 0, 0, 0, 0]);
  const packet = {
    [`ipv${version}`]: { protocol, options },
    ...(tcp ? { payload: Buffer.concat([tcpHeader, data]) } : { udp: {}, payload: data }),
  };
  const bytes = Buffer.from(
    buildFrame(tunnel ? { tags, [`ipv${tunnel}`]: {}, nvgre: { inner: packet } } : { tags, ...packet }),
  );
  const outerAt = 14 + 4 * tags.length;
  const at = tunnel ? outerAt + (tunnel === 4 ? 20 : 40) + 8 + 14 : outerAt;
  const [start, length] = [at + ipLength, (tcp ? 20 : 8) + data.length];
  const addresses = version === 4 ? bytes.subarray(at + 12, at + 20) : bytes.subarray(at + 8, at + 40);
  const pseudoSum = (stated = length) => checksum(addresses, 0, addresses.length, protocol + stated) ^ 0xffff;
  const checksumAt = start + (tcp ? 16 : 6);
  if (tcp) bytes.writeUInt16BE(checksum(bytes, start, start + length, pseudoSum()), checksumAt);
  const headers = [...(tunnel ? [[tunnel, outerAt]] : []), [version, at]];
  return {
    bytes,
    end: start + length,
    checksumAt,
    pseudoSum,
    headerChecksumsAt: headers.filter(([kind]) => kind === 4).map(([, place]) => place + 10),
    lengthsAt: headers.map(([kind, place]) => place + (kind === 4 ? 2 : 4)),
  };
}
