// Replaces instructions with jumps to their stubs, so that each traps once.
//
// A jump has five bytes, and most of these instructions have fewer. What follows may be the target of another jump, so
// it is left as it is and serves as the high bytes of the distance. That fixes roughly where the jump lands; all
// addresses within its reach are reserved, and a second jump is put there.
import type { Span } from '../breakpoints/code.js';
import { ACCESS, type Image } from './image.js';
import { farJump, stubFor, type Stub } from './stubs.js';

const JUMP = { opcode: 0xe9, length: 5 };
/** It means nothing before a jump, and moves the distance on by one byte, to land elsewhere. */
const IDLE_PREFIX = 0x40;
const MOST_PREFIXES = 3;
const PAD_LENGTH = farJump(0n).length;
/** IMPORT_ROOM of native/host/src/loader/nh_loader.h. */
const IMPORT_ROOM = 0x200000;
const FIRST_STUB = -0x2aaa_aaaa;
const CODE = ACCESS.read | ACCESS.execute;
const UD2 = [0x0f, 0x0b];

/** `mov register, gs:[offset]` and its relatives. Windows has a block of its own there, so they would not trap. */
// oxlint-disable no-control-regex -- these are machine code
const PROCESSOR_BLOCK_READ =
  /\x65\x66?[\x40-\x4f]?(?:[\x38-\x3b\x8a\x8b]|\x0f[\xb6\xb7\xbe\xbf])[\x04\x0c\x14\x1c\x24\x2c\x34\x3c]\x25[^]{2}\0\0/g;
/** `int 29h` with its code in ecx. Windows would end the process without calling a handler. */
const FAST_FAIL = /(?<=\xb9[^]\0\0\0)\xcd\x29/g;
// oxlint-enable no-control-regex

/** The memory in and around a loaded image. Offsets count from its start, and may be negative. */
export interface ImageMemory {
  readonly base: bigint;
  readonly gate: bigint;
  /** The image as it is now. */
  readonly live: Buffer;
  /** Leaves the pages with `access`, or inside the image with what they had. */
  write(offset: number, bytes: ArrayLike<number>, access: number): void;
}

interface Patch {
  readonly stub: number;
  readonly length: number;
}

export class Patcher {
  private readonly patches = new Map<number, Patch>();
  /** The second jumps, and the stub that each leads to. */
  private readonly pads = new Map<number, number>();
  private readonly taken: [start: number, end: number][];
  /** The bytes of the image that a patch has rewritten or may borrow. */
  private readonly held: Span[] = [];
  private onHold: ((span: Span) => void) | undefined;
  private nextStub = FIRST_STUB;

  /** @param image With its relocations applied. */
  constructor(
    private readonly image: Image,
    private readonly memory: ImageMemory,
  ) {
    this.taken = [[-IMPORT_ROOM, image.bytes.length + 0x10000]];
  }

  /** For what cannot be left to its first trap. The patterns are long enough not to occur by chance. */
  patchAhead(): void {
    for (const { start, size } of this.image.sections.filter(({ access }) => access & ACCESS.execute)) {
      const code = this.image.bytes.toString('latin1', start, start + size);
      for (const { index } of code.matchAll(FAST_FAIL)) {
        this.hold(start + index, start + index + UD2.length);
        this.memory.write(start + index, UD2, CODE);
      }
      for (const { index } of code.matchAll(PROCESSOR_BLOCK_READ)) this.patch(start + index, false);
    }
  }

  /** Returns the offset of the instruction's stub; undefined if it is a crash. */
  patch(offset: number, reachedDevice: boolean): number | undefined {
    const { base, gate } = this.memory;
    let patch = this.patches.get(offset);
    if (!patch) {
      const stub = stubFor({ image: this.image.bytes, base, offset, gate, reachedDevice });
      if (!stub) return undefined;
      this.patches.set(offset, (patch = this.place(stub)));
    }
    this.redirect(offset, patch);
    return patch.stub;
  }

  /** Tells of the bytes in which no breakpoint may be: at once of those so far, and of others before they are used. */
  onPatch(listener: (span: Span) => void): void {
    this.onHold = listener;
    for (const span of this.held) listener(span);
  }

  private hold(start: number, end: number): void {
    if (this.held.some((span) => span.start === start && span.end >= end)) return;
    this.held.push({ start, end });
    this.onHold?.({ start, end });
  }

  private obstacle(start: number, length: number): [number, number] | undefined {
    return this.taken.find(([from, to]) => start < to && start + length > from);
  }

  private occupy(offset: number, code: ArrayLike<number>): void {
    this.taken.push([offset, offset + code.length]);
    this.memory.write(offset, code, CODE);
  }

  private place({ code, length }: Stub): Patch {
    for (let other; (other = this.obstacle(this.nextStub, code.length));) this.nextStub = other[1];
    const stub = this.nextStub;
    this.occupy(stub, code);
    this.nextStub += code.length;
    return { stub, length };
  }

  /** Where a jump may land, of `count` places from `first`. */
  private landing(first: number, count: number, stub: number): number | undefined {
    if (stub >= first && stub < first + count) return stub;
    // Bytes of zero would lead the jump before this one, which may borrow them, into the image.
    for (let at = first + Math.floor(count / 3); at < first + count;) {
      if (this.pads.get(at) === stub) return at;
      const other = this.obstacle(at, PAD_LENGTH);
      if (!other) {
        this.pads.set(at, stub);
        this.occupy(at, farJump(this.memory.base + BigInt(stub)));
        return at;
      }
      at = other[1];
    }
    return undefined;
  }

  /** If every landing lies in the image, the instruction stays, and traps each time. */
  private redirect(offset: number, { stub, length }: Patch): void {
    for (let prefixes = 0; prefixes < length && prefixes <= MOST_PREFIXES; prefixes++) {
      const end = offset + prefixes + JUMP.length;
      if (end > this.memory.live.length) return;
      this.hold(offset, end);
      const ownBytes = Math.min(4, length - prefixes - 1);
      const count = 256 ** ownBytes;
      const lowest = ownBytes === 4 ? -(2 ** 31) : Math.floor(this.memory.live.readInt32LE(end - 4) / count) * count;
      const target = this.landing(end + lowest, count, stub);
      if (target === undefined) continue;
      const distance = new Uint8Array(Int32Array.of(target - end).buffer).subarray(0, ownBytes);
      this.undoJumpsOver(offset);
      this.memory.write(offset, [...Array<number>(prefixes).fill(IDLE_PREFIX), JUMP.opcode, ...distance], CODE);
      return;
    }
  }

  /** A jump that borrows bytes which are about to change gets its instruction back, to be patched again at its next trap. */
  private undoJumpsOver(offset: number): void {
    const { live } = this.memory;
    for (let earlier = offset - 1; earlier > offset - JUMP.length - MOST_PREFIXES; earlier--) {
      const length = this.patches.get(earlier)?.length ?? 0;
      const original = this.image.bytes.subarray(earlier, earlier + length);
      if (length === 0 || original.equals(live.subarray(earlier, earlier + length))) continue;
      if (live.indexOf(JUMP.opcode, earlier) + JUMP.length <= offset) continue;
      this.undoJumpsOver(earlier);
      this.memory.write(earlier, original, CODE);
    }
  }
}
