import type * as Iced from 'iced-x86';
import { loadIced } from './code.js';

/** Decodes at any offset. An instruction's addresses are offsets too. */
export class Reader {
  readonly iced = loadIced();
  private readonly decoder: Iced.Decoder;
  private readonly instruction = new this.iced.Instruction();
  /** Of the instruction after the latest. */
  next = 0;

  constructor(readonly bytes: Buffer) {
    this.decoder = new this.iced.Decoder(64, bytes, this.iced.DecoderOptions.None);
  }

  /** The result holds until the next call. */
  at(offset: number): Iced.Instruction {
    const { decoder, instruction } = this;
    if (offset !== this.next) {
      decoder.position = offset;
      decoder.ip = BigInt(offset);
    }
    decoder.decodeOut(instruction);
    this.next = offset + instruction.length;
    return instruction;
  }
}
