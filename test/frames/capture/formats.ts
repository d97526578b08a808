// Builds capture files piece by piece, in either byte order, without the code under test.
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const pad = (bytes) => join(bytes, Buffer.alloc(-bytes.length & 3));

export function formats(bigEndian = false) {
  const integer = (size) => (value) => {
    const bytes = Buffer.from(
      BigInt.asUintN(8 * size, BigInt(value))
        .toString(16)
        .padStart(2 * size, '0'),
      'hex',
    );
    return bigEndian ? bytes : bytes.reverse();
  };
  const [u16, u32, u64] = [2, 4, 8].map(integer);
  const block = (type, ...parts) => {
    const body = pad(join(...parts));
    return join(u32(type), u32(body.length + 12), body, u32(body.length + 12));
  };
  const packetBody = (data, { ticks = 0n, length = data.length, captured = data.length, options = [] }) =>
    join(u32(ticks >> 32n), u32(ticks), u32(captured), u32(length), pad(data), ...options);
  return {
    u32,
    u64,
    block,
    pcap: ({ magic = 0xa1b2c3d4, link = 1, version = 2 } = {}) =>
      join(u32(magic), u16(version), u16(4), u64(0), u32(65535), u32(link)),
    record: (data, { seconds = 0, fraction = 0, length = data.length, captured = data.length } = {}) =>
      join(u32(seconds), u32(fraction), u32(captured), u32(length), data),
    section: (version = 1) => block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(version), u16(0), u64(-1)),
    option: (code, value) => join(u16(code), u16(value.length), pad(value)),
    link: ({ type = 1, snap = 0, options = [] } = {}) => block(1, u16(type), u16(0), u32(snap), ...options),
    enhanced: (data, { id = 0, ...rest } = {}) => block(6, u32(id), packetBody(data, rest)),
    obsolete: (data, { id = 0, ...rest } = {}) => block(2, u16(id), u16(9), packetBody(data, rest)),
    simple: (data, length = data.length) => block(3, u32(length), data),
  };
}
