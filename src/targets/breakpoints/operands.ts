// Where the trap handler finds an instruction's operands.
import type * as Iced from 'iced-x86';
import { loadIced } from './code.js';

/** bp_operand of native/breakpoints/operands.h. Registers have the numbers that instructions give them. */
export interface Operand {
  readonly kind: 'value' | 'highByte' | 'memory' | 'vector';
  readonly base?: number;
  readonly index?: number;
  readonly scale?: number;
  readonly displacement: bigint;
}

/** Undefined for any but a general register. */
export function numberOf(register: Iced.Register): number | undefined {
  const { Register, RegisterExt } = loadIced();
  const number = RegisterExt.fullRegister(register) - Register.RAX;
  return number >= 0 && number < 16 ? number : undefined;
}

export function constant(value: bigint): Operand {
  return { kind: 'value', displacement: value };
}

export function isConstant({ kind, base }: Operand): boolean {
  return kind === 'value' && base === undefined;
}

function inRegister(register: Iced.Register): Operand | undefined {
  const { Register, RegisterExt } = loadIced();
  if (register >= Register.XMM0 && register <= Register.XMM15)
    return { kind: 'vector', base: register - Register.XMM0, displacement: 0n };
  if (!RegisterExt.isGPR(register)) return undefined;
  const kind = register >= Register.AH && register <= Register.BH ? 'highByte' : 'value';
  return { kind, base: numberOf(register), displacement: 0n };
}

function inMemory(instruction: Iced.Instruction, image: bigint): Operand | undefined {
  const { Register, RegisterExt } = loadIced();
  const { memoryBase, memoryIndex, memoryIndexScale: scale, memoryDisplacement: displacement } = instruction;
  if ([Register.FS, Register.GS].includes(instruction.segmentPrefix)) return undefined;
  if (memoryBase === Register.RIP) return { kind: 'memory', displacement: image + displacement };
  if (![memoryBase, memoryIndex].every((part) => part === Register.None || RegisterExt.isGPR64(part))) return undefined;
  return { kind: 'memory', base: numberOf(memoryBase), index: numberOf(memoryIndex), scale, displacement };
}

/** @param image Its address. */
export function operandOf(instruction: Iced.Instruction, position: number, image: bigint): Operand | undefined {
  const { OpKind } = loadIced();
  if (position >= instruction.opCount) return undefined;
  const kind = instruction.opKind(position);
  if (kind === OpKind.Register) return inRegister(instruction.opRegister(position));
  if (kind === OpKind.Memory) return inMemory(instruction, image);
  return kind >= OpKind.Immediate8 && kind <= OpKind.Immediate32to64
    ? constant(instruction.immediate(position))
    : undefined;
}

/** In bytes, of the first operand. */
export function widthOf(instruction: Iced.Instruction): number {
  const { MemorySizeExt, OpKind, RegisterExt } = loadIced();
  return instruction.op0Kind === OpKind.Register
    ? RegisterExt.size(instruction.op0Register)
    : MemorySizeExt.size(instruction.memorySize);
}
