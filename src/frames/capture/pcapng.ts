// The pcapng format: sections, each with its own byte order and its own list of interfaces.
import {
  capturedFrame,
  LINK_TYPE_ETHERNET,
  MAX_CAPTURED,
  NANOSECONDS,
  notEthernet,
  tooLong,
  type CapturedFrame,
} from './frame.js';
import { BLOCK, findOption, padded, readBlocks, type Block } from './pcapng-blocks.js';
import type { Source } from './source.js';

const INTERFACE_OPTION = { resolution: 9, trailer: 13, timeOffset: 14 } as const;
const PACKET_FLAGS = 2;

interface Interface {
  readonly linkType: number;
  readonly snapLength: number;
  readonly ticksPerSecond: bigint;
  /** Nanoseconds to add to each timestamp. */
  readonly timeOffset: bigint;
  /** Bytes of checksum at the end of each frame. */
  readonly trailer: number;
}

function readInterface(source: Source, block: Block): Interface {
  const { body, order } = block;
  const option = (code: number, size: number): Buffer | undefined => findOption(source, block, 8, code, size);
  const resolution = option(INTERFACE_OPTION.resolution, 1)?.[0] ?? 6;
  const seconds = option(INTERFACE_OPTION.timeOffset, 8);
  const trailer = option(INTERFACE_OPTION.trailer, 1)?.[0] ?? 0;
  return {
    linkType: order.u16(body, 0),
    snapLength: order.u32(body, 4) || Infinity,
    ticksPerSecond: (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f),
    timeOffset: seconds ? order.i64(seconds, 0) * NANOSECONDS : 0n,
    // Writers give this in bits or in bytes: 32 and 4 both mean Ethernet's.
    trailer: trailer < 8 ? trailer : trailer >> 3,
  };
}

/** @param lastTime A simple packet block has no timestamp, and gets that of the frame before it. */
function readPacket(source: Source, block: Block, interfaces: readonly Interface[], lastTime: bigint): CapturedFrame {
  const { type, body, order, offset } = block;
  const simple = type === BLOCK.simplePacket;
  const id = simple ? 0 : type === BLOCK.packet ? order.u32(body, 0) : order.u16(body, 0);
  const link = interfaces[id] ?? source.fail(offset, `a frame is from interface ${id}, which is not described`);
  // Only now, since a capture may describe interfaces that gave it no frame.
  if (link.linkType !== LINK_TYPE_ETHERNET) source.fail(offset, notEthernet(link.linkType));
  const start = simple ? 4 : 20;
  const wireLength = order.u32(body, start - 4);
  const captured = simple ? Math.min(wireLength, link.snapLength) : order.u32(body, 12);
  if (captured > MAX_CAPTURED) source.fail(offset, tooLong(captured));
  if (start + captured > body.length) source.fail(offset, `a frame claims ${captured} bytes, more than its block has`);
  const data = body.subarray(start, start + captured);
  if (simple) return capturedFrame(data, wireLength, link.trailer, lastTime);
  const ticks = (BigInt(order.u32(body, 4)) << 32n) + BigInt(order.u32(body, 8));
  const flags = findOption(source, block, start + padded(captured), PACKET_FLAGS, 4);
  const trailer = (flags && (order.u32(flags, 0) >> 5) & 0xf) || link.trailer;
  return capturedFrame(data, wireLength, trailer, link.timeOffset + (ticks * NANOSECONDS) / link.ticksPerSecond);
}

export function* readPcapng(source: Source): Generator<CapturedFrame> {
  let interfaces: Interface[] = [];
  let lastTime = 0n;
  for (const block of readBlocks(source)) {
    if (block.type === BLOCK.section) {
      const version = block.order.u16(block.body, 4);
      if (version !== 1) source.fail(block.offset, `this is pcapng version ${version}, and only 1 can be read`);
      interfaces = [];
    } else if (block.type === BLOCK.interface) {
      interfaces.push(readInterface(source, block));
    } else {
      const frame = readPacket(source, block, interfaces, lastTime);
      lastTime = frame.timestamp;
      yield frame;
    }
  }
}
