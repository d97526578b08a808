// The framing of pcapng: blocks, and the options at the end of one.
import { BYTE_ORDERS, type Integers, type Source } from './source.js';

export const BLOCK = { section: 0x0a0d0d0a, interface: 1, obsoletePacket: 2, simplePacket: 3, packet: 6 } as const;

/** The bytes that come before the frame or the options, for each kind of block that is read. */
const FIXED_PART = new Map<number, number>([
  [BLOCK.section, 16],
  [BLOCK.interface, 8],
  [BLOCK.obsoletePacket, 20],
  [BLOCK.simplePacket, 4],
  [BLOCK.packet, 20],
]);

const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
/** The type, and the length both before and after the body. */
const FRAMING = 12;
/** Only for blocks that are read; others are skipped whatever their length. */
const MAX_BLOCK = 16 * 2 ** 20;

export interface Block {
  readonly type: number;
  readonly offset: number;
  readonly order: Integers;
  /** Holds at least the fixed part of its type. Valid until the next block is drawn. */
  readonly body: Buffer;
}

/** The blocks whose types are in {@link BLOCK}, from a source that starts with a section header. */
export function* readBlocks(source: Source): Generator<Block> {
  let order = BYTE_ORDERS[0]!;
  while (!source.atEnd) {
    const { offset } = source;
    const head = source.peek(FRAMING);
    if (head.length < FRAMING) source.fail(offset, 'the file ends inside a block');
    const type = order.u32(head, 0);
    if (type === BLOCK.section) {
      order =
        BYTE_ORDERS.find((candidate) => candidate.u32(head, 8) === BYTE_ORDER_MAGIC) ??
        source.fail(offset, 'the section header has no byte-order mark');
    }
    const length = order.u32(head, 4);
    const fixed = FIXED_PART.get(type);
    if (length % 4 !== 0 || length < FRAMING + (fixed ?? 0) || (fixed !== undefined && length > MAX_BLOCK))
      source.fail(offset, `a block of type ${type} cannot have ${length} bytes`);
    if (fixed === undefined) source.skip(length - 4, 'a block', offset);
    const bytes = source.take(fixed === undefined ? 4 : length, 'a block', offset);
    const again = order.u32(bytes, bytes.length - 4);
    if (again !== length) source.fail(offset, `a block claims ${length} bytes at its start and ${again} at its end`);
    if (fixed !== undefined) yield { type, offset, order, body: bytes.subarray(8, -4) };
  }
}

export function padded(length: number): number {
  return Math.ceil(length / 4) * 4;
}

/** The value of an option that has a fixed size, among those from `start` on. */
export function findOption(
  source: Source,
  block: Block,
  start: number,
  code: number,
  size: number,
): Buffer | undefined {
  const { body, order, offset } = block;
  for (let at = start; at + 4 <= body.length && order.u16(body, at) !== 0;) {
    const length = order.u16(body, at + 2);
    if (at + 4 + length > body.length) source.fail(offset, 'an option runs past the end of its block');
    if (order.u16(body, at) === code) {
      if (length !== size) source.fail(offset, `option ${code} has ${length} bytes instead of ${size}`);
      return body.subarray(at + 4, at + 4 + size);
    }
    at += 4 + padded(length);
  }
  return undefined;
}
