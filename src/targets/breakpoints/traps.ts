// The library of native/breakpoints, which sets breakpoints and serves their traps.
import { existsSync } from 'node:fs';
import koffi, { type LibraryHandle } from 'koffi';
import { packagePath } from '../../files/package.js';
import { guardedRegion } from '../native/system.js';
import type { Code, Span } from './code.js';
import type { Watch } from './comparisons.js';
import type { Operand } from './operands.js';

// The layouts of native/breakpoints/operands.h.
const OPERAND = { sizeof: 16, fields: 8, kinds: ['value', 'highByte', 'memory', 'vector'] };
const COMPARISON = { sizeof: 40, width: 32 };
const PAIR = { sizeof: 72, offset: 0, length: 4, left: 8, right: 40 };
const NO_REGISTER = 0xff;
const MOST_PAIRS = 2048;

/** Both are empty if the operands were equal. */
export interface Pair {
  readonly offset: number;
  readonly left: Uint8Array;
  readonly right: Uint8Array;
}

/** The packed package has one for each system, and any other copy the one that its build made. */
export function trapLibraryPath(): string | undefined {
  const name = `breakpoints-${process.platform}-${process.arch}.${process.platform === 'win32' ? 'dll' : 'so'}`;
  return [packagePath('prebuilt', name), packagePath('dist/bundle', name)].find((path) => existsSync(path));
}

function encode({ left, right, width }: Watch): Buffer {
  const bytes = Buffer.alloc(COMPARISON.sizeof);
  const put = (
    at: number,
    { kind, base = NO_REGISTER, index = NO_REGISTER, scale = 1, displacement }: Operand,
  ): void => {
    bytes.writeBigUInt64LE(BigInt.asUintN(64, displacement), at);
    bytes.set([OPERAND.kinds.indexOf(kind), base, index, scale], at + OPERAND.fields);
  };
  put(0, left);
  put(OPERAND.sizeof, right);
  bytes.set(typeof width === 'number' ? [width, NO_REGISTER] : [0, width.register], COMPARISON.width);
  return bytes;
}

export class Traps {
  /** A count, and then the blocks in the order in which they first ran. The handler adds to it. */
  readonly reached: Uint32Array;
  private readonly image: bigint;
  private readonly pairs: Buffer;
  private readonly calls: Record<
    'setBlocks' | 'release' | 'watch' | 'beginStep' | 'endStep',
    ReturnType<LibraryHandle['func']>
  >;

  /** Throws if the system does not allow breakpoints. */
  constructor(path: string, { base, spans }: Code, blockCount: number) {
    const library = koffi.load(path);
    this.calls = {
      setBlocks: library.func('void ndc_breakpoints_set_blocks(void *, const uint32_t *, uint32_t, bool)'),
      release: library.func('void ndc_breakpoints_release(void *, uint32_t, uint32_t)'),
      watch: library.func('void ndc_breakpoints_watch(void *, uint32_t, const void *, const void *, uint32_t)'),
      beginStep: library.func('void ndc_breakpoints_begin_step(void *)'),
      endStep: library.func('uint32_t ndc_breakpoints_end_step(void *)'),
    };
    const { address, bytes } = guardedRegion(4 * (blockCount + 1));
    this.reached = new Uint32Array(bytes.buffer);
    const open = library.func('void *ndc_breakpoints_open(void *, const uint32_t *, uint32_t, void *)');
    const bounds = Uint32Array.from(spans.flatMap(({ start, end }) => [start, end]));
    const image = open(base, bounds, spans.length, address) as bigint | null;
    if (!image) throw new Error('the system does not allow breakpoints');
    this.image = image;
    const pairs = library.func('void *ndc_breakpoints_pairs(void *)')(image) as bigint;
    this.pairs = Buffer.from(koffi.view(pairs, MOST_PAIRS * PAIR.sizeof));
  }

  /** Only once. */
  arm(blocks: readonly number[]): void {
    this.calls.setBlocks(this.image, Uint32Array.from(blocks), blocks.length, true);
  }

  disarm(blocks: readonly number[]): void {
    this.calls.setBlocks(this.image, Uint32Array.from(blocks), blocks.length, false);
  }

  /** No breakpoint is in these bytes from now on. */
  release({ start, end }: Span): void {
    this.calls.release(this.image, start, end);
  }

  watch(watch: Watch, copy: Uint8Array): void {
    this.calls.watch(this.image, watch.offset, encode(watch), copy, copy.length);
  }

  pairsIn(work: () => void): Pair[] {
    let length: number;
    this.calls.beginStep(this.image);
    try {
      work();
    } finally {
      length = this.calls.endStep(this.image) as number;
    }
    return Array.from({ length }, (_, index) => {
      const row = index * PAIR.sizeof;
      const width = this.pairs.readUInt32LE(row + PAIR.length);
      const bytesAt = (at: number): Uint8Array => new Uint8Array(this.pairs.subarray(row + at, row + at + width));
      return {
        offset: this.pairs.readUInt32LE(row + PAIR.offset),
        left: bytesAt(PAIR.left),
        right: bytesAt(PAIR.right),
      };
    });
  }
}
