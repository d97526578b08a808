// What straight code has put in the registers. A wrong guess costs the fuzzer a hint, and does nothing to the driver.
import type * as Iced from 'iced-x86';
import { loadIced } from './code.js';
import { constant, isConstant, numberOf, operandOf, type Operand } from './operands.js';

/** A constant, or some value with a constant added: `switch` and range checks subtract before they compare. */
type Content = { readonly constant: bigint } | { readonly added: bigint };

/** What an instruction adds to its first operand, if that is a constant. */
export function addendOf(instruction: Iced.Instruction): bigint | undefined {
  const { Mnemonic } = loadIced();
  const { mnemonic } = instruction;
  if (mnemonic === Mnemonic.Inc) return 1n;
  if (mnemonic === Mnemonic.Dec) return -1n;
  const source = mnemonic === Mnemonic.Add || mnemonic === Mnemonic.Sub ? operandOf(instruction, 1, 0n) : undefined;
  if (!source || !isConstant(source)) return undefined;
  return mnemonic === Mnemonic.Add ? source.displacement : -source.displacement;
}

export class Registers {
  /** Those that hold one 64-bit value less another. For two addresses, that differs between processes. */
  private readonly distances = new Set<number | undefined>();
  private readonly contents = new Map<number | undefined, Content>();

  /** The operand, or the constant that it is known to be. */
  resolve(operand: Operand): Operand {
    const content = operand.kind === 'value' ? this.contents.get(operand.base) : undefined;
    return content && 'constant' in content ? constant(content.constant) : operand;
  }

  addedTo({ kind, base }: Operand): bigint {
    const content = kind === 'value' ? this.contents.get(base) : undefined;
    return content && 'added' in content ? content.added : 0n;
  }

  isDistance({ kind, base }: Operand): boolean {
    return kind === 'value' && this.distances.has(base);
  }

  run(instruction: Iced.Instruction): void {
    const { Mnemonic, OpKind } = loadIced();
    const { mnemonic } = instruction;
    if (mnemonic === Mnemonic.Call) {
      this.contents.clear();
      this.distances.clear();
    }
    if (instruction.op0Kind !== OpKind.Register || mnemonic === Mnemonic.Cmp || mnemonic === Mnemonic.Test) return;
    const register = numberOf(instruction.op0Register);
    if (register === undefined) return;
    const content = this.resultOf(instruction, register);
    if (content) this.contents.set(register, content);
    else this.contents.delete(register);
    if (this.givesDistance(instruction)) this.distances.add(register);
    else this.distances.delete(register);
  }

  private givesDistance(instruction: Iced.Instruction): boolean {
    const { Code, Mnemonic, OpKind } = loadIced();
    if (instruction.code === Code.Sub_r64_rm64 || instruction.code === Code.Sub_rm64_r64) return true;
    const copies = instruction.mnemonic === Mnemonic.Mov && instruction.op1Kind === OpKind.Register;
    return copies && this.distances.has(numberOf(instruction.op1Register));
  }

  private plus(register: number | undefined, addend: bigint): Content {
    const content = this.contents.get(register) ?? { added: 0n };
    return 'added' in content ? { added: content.added + addend } : { constant: content.constant + addend };
  }

  private resultOf(instruction: Iced.Instruction, register: number): Content | undefined {
    const { Mnemonic } = loadIced();
    const { mnemonic } = instruction;
    const addend = addendOf(instruction);
    if (addend !== undefined) return this.plus(register, addend);
    if (mnemonic === Mnemonic.Lea) {
      const base = numberOf(instruction.memoryBase);
      const isSum = base !== undefined && numberOf(instruction.memoryIndex) === undefined;
      return isSum ? this.plus(base, instruction.memoryDisplacement) : undefined;
    }
    const source = mnemonic === Mnemonic.Mov || mnemonic === Mnemonic.Movzx ? operandOf(instruction, 1, 0n) : undefined;
    if (source?.kind !== 'value') return undefined;
    return isConstant(source) ? { constant: source.displacement } : this.contents.get(source.base);
  }
}
