// Finds the instructions and blocks of code by following it from sure starts. Code has tables and strings among it, so
// what no path leads to is left alone.
import type { Code, Span } from './code.js';
import { casesOf, tableOf } from './jump-tables.js';
import { MARK, type Marks } from './marks.js';
import type { Reader } from './reader.js';

const INT3 = 0xcc;

/** Code and data cannot be told apart, so no breakpoint is safe. */
class UnclearCode extends Error {
  constructor(offset: number) {
    super(`the code at 0x${offset.toString(16)} is unclear`);
  }
}

class Explorer {
  readonly marks: Marks;
  readonly blocks: number[] = [];
  /** MSVC links in a memcpy and a memset whose paths depend on addresses. They are known by stores that bypass the cache. */
  readonly bulkStores: number[] = [];
  private readonly pending: number[] = [];
  private readonly indirectJumps: number[] = [];

  constructor(
    private readonly code: Code,
    private readonly reader: Reader,
  ) {
    this.marks = new Uint8Array(code.bytes.length + 1);
    for (const { start, end } of code.spans) this.marks.fill(MARK.inSpan, start, end);
    for (const { start, end } of code.functions) if (start < end) this.marks[end]! |= MARK.functionEnd;
  }

  explore(): void {
    const { code, marks, reader, pending } = this;
    for (const { start } of code.functions) this.enter(start, MARK.target);
    const tableStarts = new Set<number>();
    while (pending.length > 0) {
      while (pending.length > 0) this.follow(pending.pop()!);
      const tables = this.indirectJumps
        .splice(0)
        .flatMap((jump) => tableOf(reader, marks, this.around(jump), jump) ?? []);
      for (const { start } of tables) tableStarts.add(start);
      for (const table of tables)
        for (const target of casesOf(reader, marks, table, tableStarts)) this.enter(target, MARK.target);
    }
  }

  /** The function that holds an offset, or else the room between two that are known. */
  private around(offset: number): Span {
    let [start, end] = [0, this.code.bytes.length];
    for (const known of this.code.functions) {
      if (known.start <= offset && offset < known.end) return known;
      if (known.start > offset) end = Math.min(end, known.start);
      else start = Math.max(start, known.end);
    }
    return { start, end };
  }

  private enter(offset: number, how = 0): void {
    const mark = this.marks[offset] ?? 0;
    if (!(mark & MARK.inSpan) || this.code.foreign.has(offset)) return;
    this.marks[offset] = mark | MARK.block | how;
    if (mark & MARK.block) return;
    this.pending.push(offset);
    // The driver's own breakpoint stays its own.
    if (this.code.bytes[offset] !== INT3) this.blocks.push(offset);
  }

  private occupy(start: number, end: number): void {
    for (let at = start; at < end; at++) {
      if ((this.marks[at]! & (MARK.inSpan | MARK.first | MARK.rest | MARK.data)) !== MARK.inSpan)
        throw new UnclearCode(at);
      this.marks[at]! |= at === start ? MARK.first : MARK.rest;
    }
  }

  private noteData(offset: number): void {
    const mark = this.marks[offset] ?? 0;
    if (mark & (MARK.first | MARK.rest)) throw new UnclearCode(offset);
    if (mark & MARK.inSpan) this.marks[offset] = mark | MARK.data;
  }

  private follow(start: number): void {
    const { marks, reader } = this;
    const { FlowControl, Mnemonic, OpKind } = reader.iced;
    for (let at = start; !(marks[at]! & MARK.first);) {
      const instruction = reader.at(at);
      const { next } = reader;
      this.occupy(at, next);
      const { mnemonic } = instruction;
      if (mnemonic === Mnemonic.Movnti || mnemonic === Mnemonic.Movntps || mnemonic === Mnemonic.Movntdq)
        this.bulkStores.push(at);
      if (instruction.isIpRelMemoryOperand && mnemonic !== Mnemonic.Lea)
        this.noteData(Number(instruction.ipRelMemoryAddress));
      const flow = instruction.flowControl;
      if (flow !== FlowControl.Next && flow !== FlowControl.IndirectCall) {
        if (instruction.isInvalid) throw new UnclearCode(at);
        if (instruction.op0Kind === OpKind.NearBranch64) this.enter(Number(instruction.nearBranchTarget), MARK.target);
        if (flow === FlowControl.ConditionalBranch) this.enter(next);
        if (flow === FlowControl.IndirectBranch && instruction.op0Kind === OpKind.Register) this.indirectJumps.push(at);
        if (flow !== FlowControl.Call) return;
      }
      // A function's last call may be one that never returns.
      if ((marks[next]! & (MARK.inSpan | MARK.functionEnd)) !== MARK.inSpan) return;
      at = next;
    }
  }
}

export interface Flow {
  readonly marks: Marks;
  /** Those that are to get a breakpoint. */
  readonly blocks: readonly number[];
}

/** Throws if two readings of the same bytes contradict each other. */
export function flowOf(code: Code, reader: Reader): Flow {
  const explorer = new Explorer(code, reader);
  explorer.explore();
  const { marks, blocks, bulkStores } = explorer;
  const holds = ({ start, end }: Span, offset: number): boolean => start <= offset && offset < end;
  const copiers = code.functions.filter((span) => bulkStores.some((store) => holds(span, store)));
  return { marks, blocks: blocks.filter((block) => !copiers.some((span) => holds(span, block))) };
}
