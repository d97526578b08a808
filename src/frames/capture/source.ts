import { reasonOf, SetupError } from '../../files/errors.js';
import { Input } from '../../files/input.js';

const CHUNK = 2 ** 16;

/** A file or a pipe, read forwards through one buffer. What it hands out is valid until the next call. */
export class Source {
  /** Of the next byte in the file. */
  offset = 0;
  private buffer = Buffer.allocUnsafe(CHUNK);
  private start = 0;
  private end = 0;
  private readonly input: Input;

  constructor(private readonly path: string) {
    this.input = this.attempt(() => new Input(path));
  }

  close(): void {
    this.input.close();
  }

  fail(offset: number, cause: string): never {
    throw new SetupError(`${this.path}: at byte ${offset}: ${cause}`);
  }

  /** The next bytes without passing them; fewer if the file ends. */
  peek(length: number): Buffer {
    if (this.end - this.start < length) this.refill(length);
    return this.buffer.subarray(this.start, Math.min(this.start + length, this.end));
  }

  get atEnd(): boolean {
    return this.start === this.end && this.peek(1).length === 0;
  }

  /** @param from Where `what` begins, which is the place to name if the file ends inside it. */
  take(length: number, what: string, from = this.offset): Buffer {
    const bytes = this.peek(length);
    if (bytes.length < length) this.fail(from, `the file ends inside ${what}`);
    this.start += length;
    this.offset += length;
    return bytes;
  }

  skip(length: number, what: string, from: number): void {
    for (let rest = length; rest > 0; rest -= CHUNK) this.take(Math.min(rest, CHUNK), what, from);
  }

  private refill(length: number): void {
    const old = this.buffer;
    if (length > old.length) this.buffer = Buffer.allocUnsafe(length);
    this.end = old.copy(this.buffer, 0, this.start, this.end);
    this.start = 0;
    while (this.end < length) {
      const read = (): number => this.input.read(this.buffer, this.end);
      // Once there are frames to report on, a signal is left to the command.
      const count = this.attempt(() => (this.offset === 0 ? this.input.waiting(read) : read()));
      if (count === 0) return;
      this.end += count;
    }
  }

  private attempt<T>(operation: () => T): T {
    try {
      return operation();
    } catch (error) {
      throw new SetupError(`cannot read ${this.path}: ${reasonOf(error)}`);
    }
  }
}

/** Reads integers in the byte order of the machine that wrote the capture. */
export interface Integers {
  u16(bytes: Buffer, at: number): number;
  u32(bytes: Buffer, at: number): number;
  i64(bytes: Buffer, at: number): bigint;
}

export const BYTE_ORDERS: readonly Integers[] = [
  {
    u16: (bytes, at) => bytes.readUInt16LE(at),
    u32: (bytes, at) => bytes.readUInt32LE(at),
    i64: (bytes, at) => bytes.readBigInt64LE(at),
  },
  {
    u16: (bytes, at) => bytes.readUInt16BE(at),
    u32: (bytes, at) => bytes.readUInt32BE(at),
    i64: (bytes, at) => bytes.readBigInt64BE(at),
  },
];
