// Code that does what an instruction does, at another address, so that the instruction's breakpoint can stay.
import type { Code } from './code.js';
import type { Reader } from './reader.js';

const bytes64 = (value: bigint): Uint8Array => new Uint8Array(BigUint64Array.of(value).buffer);

/** Empty for an instruction that has to run in its own place. */
export function copyOf({ base, bytes }: Code, reader: Reader, offset: number): Uint8Array {
  const { FlowControl, Mnemonic, OpKind } = reader.iced;
  const instruction = reader.at(offset);
  const next = bytes64(base + BigInt(reader.next));
  if (instruction.flowControl === FlowControl.Next) {
    // A vector that is not aligned faults, though it can be read.
    const mayFault = instruction.mnemonic === Mnemonic.Pcmpeqb && instruction.op1Kind === OpKind.Memory;
    if (instruction.isIpRelMemoryOperand || mayFault) return new Uint8Array();
    return Uint8Array.of(...bytes.subarray(offset, reader.next), 0xff, 0x25, 0, 0, 0, 0, ...next); // jmp [rip]
  }
  if (instruction.mnemonic !== Mnemonic.Call) return new Uint8Array();
  const isDirect = instruction.op0Kind === OpKind.NearBranch64;
  const target = bytes64(base + (isDirect ? instruction.nearBranchTarget : instruction.ipRelMemoryAddress));
  // push [rip + 13]; mov r11, target; jmp r11, or [r11]. No caller of an import counts on r11.
  return Uint8Array.of(0xff, 0x35, 13, 0, 0, 0, 0x49, 0xbb, ...target, 0x41, 0xff, isDirect ? 0xe3 : 0x23, ...next);
}
