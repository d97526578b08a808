// The comparisons of a block: the instructions that make them, and where their operands are.
import type * as Iced from 'iced-x86';
import type { Comparison } from '../../ndis/feedback.js';
import type { Code } from './code.js';
import { instructionBefore, MARK, type Marks } from './marks.js';
import { constant, isConstant, operandOf, widthOf, type Operand } from './operands.js';
import type { Reader } from './reader.js';
import { addendOf, Registers } from './registers.js';

/** The registers of a function's first three arguments. */
const ARGUMENTS = { windows: [1, 2, 8], systemV: [7, 6, 2] } as const;
/** How many instructions may lie between a result and its use. */
const FARTHEST_USE = 8;

interface Operands {
  readonly kind: Comparison['kind'];
  readonly left: Operand;
  readonly right: Operand;
  /** In bytes; or the register that has the length. */
  readonly width: number | { readonly register: number };
  readonly constants: readonly bigint[];
}

export interface Watch extends Operands {
  readonly offset: number;
}

export class ComparisonFinder {
  private readonly found = new Map<number, Watch[]>();

  constructor(
    private readonly code: Code,
    private readonly reader: Reader,
    private readonly marks: Marks,
  ) {}

  watchesIn(block: number): readonly Watch[] {
    if (!this.found.has(block)) {
      // Blocks that only follow each other are read together, as a chain of cases subtracts in each.
      let start = block;
      while (!(this.marks[start]! & MARK.target)) start = instructionBefore(this.marks, start)!;
      this.readFrom(start);
    }
    return this.found.get(block) ?? [];
  }

  private readFrom(start: number): void {
    const { marks, reader } = this;
    const registers = new Registers();
    let watches: Watch[] = [];
    for (let offset = start, next; marks[offset]! & MARK.first; offset = next) {
      if (offset !== start && marks[offset]! & MARK.target) break;
      if (marks[offset]! & MARK.block) this.found.set(offset, (watches = []));
      const instruction = reader.at(offset);
      next = reader.next;
      const operands = this.operandsOf(instruction, registers);
      registers.run(instruction);
      if (operands && this.isComparison(offset)) watches.push({ ...operands, offset });
    }
  }

  private operandsOf(instruction: Iced.Instruction, registers: Registers): Operands | undefined {
    const { Mnemonic } = this.reader.iced;
    const { base, convention } = this.code;
    const operand = (position: number): Operand | undefined => operandOf(instruction, position, base);
    switch (instruction.mnemonic) {
      case Mnemonic.Cmp:
      case Mnemonic.Sub:
      case Mnemonic.Xor:
        return integers(operand(0), operand(1), widthOf(instruction), registers);
      case Mnemonic.Add:
      case Mnemonic.Inc:
      case Mnemonic.Dec: {
        const addend = addendOf(instruction);
        return addend ? integers(operand(0), constant(-addend), widthOf(instruction), registers) : undefined;
      }
      case Mnemonic.Pcmpeqb: {
        const [left, right] = [operand(0), operand(1)];
        return left && right && { kind: 'memory', left, right, width: 16, constants: [] };
      }
      case Mnemonic.Call:
      case Mnemonic.Jmp: {
        const [left, right, register] = ARGUMENTS[convention];
        const at = (pointer: number): Operand => ({ kind: 'memory', base: pointer, displacement: 0n });
        return { kind: 'memory', left: at(left), right: at(right), width: { register }, constants: [] };
      }
      default:
        return undefined;
    }
  }

  private isComparison(offset: number): boolean {
    const { Mnemonic, OpKind } = this.reader.iced;
    const instruction = this.reader.at(offset);
    const { mnemonic, op0Kind, op0Register } = instruction;
    if (mnemonic === Mnemonic.Cmp || mnemonic === Mnemonic.Pcmpeqb) return true;
    if (mnemonic === Mnemonic.Call || mnemonic === Mnemonic.Jmp) return this.leadsToComparer(instruction);
    // An instruction that writes to memory could fault where a read does not.
    if (op0Kind !== OpKind.Register) return false;
    return this.feedsCondition(mnemonic === Mnemonic.Xor ? op0Register : undefined);
  }

  /** @param difference An inlined memcmp joins several of these with `or`, and tests them together. */
  private feedsCondition(difference: Iced.Register | undefined): boolean {
    const { marks, reader } = this;
    const { ConditionCode, FlowControl, Mnemonic, RegisterExt } = reader.iced;
    let flagsHold = true;
    for (let count = 0; count < FARTHEST_USE && marks[reader.next]! & MARK.first; count++) {
      const later = reader.at(reader.next);
      if (flagsHold && later.conditionCode !== ConditionCode.None) return true;
      if (difference !== undefined && later.mnemonic === Mnemonic.Or) {
        const joined = [later.op0Register, later.op1Register].map((register) => RegisterExt.fullRegister(register));
        if (joined.includes(RegisterExt.fullRegister(difference))) return true;
      }
      flagsHold &&= later.rflagsModified === 0;
      if (later.flowControl !== FlowControl.Next || (!flagsHold && difference === undefined)) break;
    }
    return false;
  }

  private leadsToComparer(branch: Iced.Instruction): boolean {
    const { code, reader } = this;
    const { Mnemonic, OpKind } = reader.iced;
    if (branch.op0Kind === OpKind.NearBranch64) {
      const target = Number(branch.nearBranchTarget);
      if (code.comparers.has(target) || target >= code.bytes.length) return code.comparers.has(target);
      // An import is often called through a jump of its own.
      branch = reader.at(target);
      if (branch.mnemonic === Mnemonic.Endbr64) branch = reader.at(reader.next);
      if (branch.mnemonic !== Mnemonic.Jmp) return false;
    }
    return branch.isIpRelMemoryOperand && code.comparers.has(Number(branch.ipRelMemoryAddress));
  }
}

function integers(
  first: Operand | undefined,
  second: Operand | undefined,
  width: number,
  registers: Registers,
): Operands | undefined {
  if (!first || !second || (first.kind === 'value' && second.kind === 'value' && first.base === second.base))
    return undefined;
  if (registers.isDistance(first) || registers.isDistance(second)) return undefined;
  let [left, right] = [registers.resolve(first), registers.resolve(second)];
  if (isConstant(left)) [left, right] = [right, left];
  if (isConstant(left) || !isConstant(right))
    return { kind: 'variable', left: first, right: second, width, constants: [] };
  // What the value was before the code added to it is what the fuzzer can find in a frame.
  const added = registers.addedTo(left);
  const [value, lowest] = [right.displacement - added, -added].map((each) => BigInt.asUintN(8 * width, each));
  // Nearly all of these test a pointer.
  if (width === 8 && value === 0n) return undefined;
  return {
    kind: 'constant',
    left: { ...left, displacement: left.displacement - added },
    right: constant(value!),
    width,
    constants: BigInt.asIntN(8 * width, added) < 0n ? [value!, lowest!] : [value!],
  };
}
