// The code that runs in place of an instruction which user mode may not run, or which reaches a device.
// A stub puts a request on the stack and calls the host's gate. It changes no flag and no other register.
import type * as Iced from 'iced-x86';
import { loadIced } from '../breakpoints/code.js';

/** nh_service of native/host/src/loader/nh_loader.h. */
const SERVICES = [
  'read',
  'write',
  'readProcessorBlock',
  'getIrql',
  'setIrql',
  'in',
  'out',
  'ins',
  'outs',
  'movs',
  'stos',
  'interrupt',
  'limit',
] as const;
type Service = (typeof SERVICES)[number];

/** The stub's part of an nh_frame. The value is at 0. */
const FRAME = { size: 32, address: 16, site: 24, service: 28 };
const WIDEST = 16;
const PORT_IN_DX = 0x10000;
const LONGEST_INSTRUCTION = 15;

export interface Stub {
  /** Of the instruction that it replaces. */
  readonly length: number;
  /** It runs at any address, and ends by jumping to the next instruction. */
  readonly code: Buffer;
}

export interface Site {
  /** The image as it was before any patch. */
  readonly image: Buffer;
  readonly base: bigint;
  readonly offset: number;
  readonly gate: bigint;
  /** The instruction has faulted on a register or on the kernel's shared data, and not on a wild pointer. */
  readonly reachedDevice: boolean;
}

let iced: typeof Iced;

const bytes32 = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer);
const bytes64 = (value: bigint): Uint8Array => new Uint8Array(BigUint64Array.of(value).buffer);

/** jmp [rip], with the address behind it. */
export function farJump(to: bigint): number[] {
  return [0xff, 0x25, ...bytes32(0), ...bytes64(to)];
}

class Assembly {
  private readonly code: number[] = [0x48, 0x8d, 0x64, 0x24, 0x100 - FRAME.size]; // lea rsp, [rsp - size]
  private readonly ending: number[] = [0x48, 0x8d, 0x64, 0x24, FRAME.size]; // lea rsp, [rsp + size]

  constructor(private readonly site: Site) {}

  /** Most instructions of 16 bytes' width fault on a value that is not aligned, and the stack need not be. */
  alignFrame(): void {
    // push rax; pushfq; mov rax, rsp; and rsp, -16; push rax; push rax; push [rax]; popfq; mov rax, [rax + 8]
    this.code.unshift(...Buffer.from('509c4889e04883e4f05050ff309d488b4008', 'hex'));
    // mov rsp, [rsp]; lea rsp, [rsp + 16]
    this.ending.push(...Buffer.from('488b2424488d642410', 'hex'));
  }

  add(instruction: Iced.Instruction): void {
    const encoder = new iced.Encoder(64);
    encoder.encode(instruction, 0n);
    this.code.push(...encoder.takeBuffer());
  }

  private store(offset: number, value: number): void {
    this.code.push(0xc7, 0x44, 0x24, offset, ...bytes32(value)); // mov dword [rsp + offset], value
  }

  setAddress(address: bigint): void {
    this.store(FRAME.address, Number(address & 0xffff_ffffn));
    this.store(FRAME.address + 4, Number(address >> 32n));
  }

  /** @param load Puts the address in rax. */
  computeAddress(load: () => void): void {
    this.code.push(0x48, 0x89, 0x04, 0x24); // mov [rsp], rax
    load();
    this.code.push(0x48, 0x89, 0x44, 0x24, FRAME.address); // mov [rsp + address], rax
    this.code.push(0x48, 0x8b, 0x04, 0x24); // mov rax, [rsp]
  }

  request(service: Service, width = 0, repeated = false): void {
    this.store(FRAME.site, this.site.offset);
    this.store(FRAME.service, SERVICES.indexOf(service) | (width << 8) | (Number(repeated) << 16));
    this.code.push(0xff, 0x15, ...bytes32(2), 0xeb, 8, ...bytes64(this.site.gate)); // call [rip + 2]; jmp over it
  }

  limit(text: string): void {
    const bytes = Buffer.from(`${text}\0`);
    // lea rax, [rip + 5]; jmp over the text
    this.computeAddress(() =>
      this.code.push(0x48, 0x8d, 0x05, ...bytes32(5), 0xe9, ...bytes32(bytes.length), ...bytes),
    );
    this.request('limit');
  }

  finish(length: number): Stub {
    const { base, offset } = this.site;
    return { length, code: Buffer.from([...this.code, ...this.ending, ...farJump(base + BigInt(offset + length))]) };
  }
}

function operandsOf(instruction: Iced.Instruction): number[] {
  return Array.from({ length: instruction.opCount }, (_, index) => index);
}

function textOf(instruction: Iced.Instruction): string {
  return `\`${new iced.Formatter(iced.FormatterSyntax.Intel).format(instruction)}\``;
}

function memoryAt(base: Iced.Register, index = iced.Register.None, scale = 1, displacement = 0n): Iced.MemoryOperand {
  return new iced.MemoryOperand(base, index, scale, displacement, 1, false, iced.Register.None);
}

/** The same instruction, working on the frame's value. */
function onValue(instruction: Iced.Instruction): Iced.Instruction {
  const { Code, Register } = iced;
  const copy = instruction.clone();
  // The forms with a 64-bit address take no register.
  const name = Code[copy.code]
    .replace(/^Mov_(?:AL|AX|EAX|RAX)_moffs(\d+)$/, 'Mov_r$1_rm$1')
    .replace(/^Mov_moffs(\d+)_.*/, 'Mov_rm$1_r$1');
  copy.code = Code[name as keyof typeof Code];
  copy.segmentPrefix = copy.memoryIndex = Register.None;
  copy.memoryBase = Register.RSP;
  copy.memoryIndexScale = 1;
  copy.memoryDisplacement = 0n;
  copy.memoryDisplSize = 0;
  return copy;
}

/** The instruction itself still does the work, so whatever it computes or compares comes out right. */
function accessMemory(stub: Assembly, instruction: Iced.Instruction, operand: number): void {
  const { Code, FlowControl, Instruction, Mnemonic, OpAccess, OpKind, Register } = iced;
  const { memoryBase, memoryIndex, memoryIndexScale, memoryDisplacement, mnemonic } = instruction;
  const width = iced.MemorySizeExt.size(instruction.memorySize);
  const access = new iced.InstructionInfoFactory().info(instruction).opAccess(operand);
  const writes = access !== OpAccess.Read && access !== OpAccess.CondRead;
  const isProcessorBlock = instruction.segmentPrefix === Register.GS;
  // A bit number in a register can lead outside the operand.
  const strays =
    [Mnemonic.Bt, Mnemonic.Btc, Mnemonic.Btr, Mnemonic.Bts].includes(mnemonic) &&
    instruction.op1Kind === OpKind.Register;
  const usesStack =
    instruction.isStackInstruction || memoryBase === Register.RSP || instruction.flowControl !== FlowControl.Next;
  if (width === 0 || width > WIDEST || strays || usesStack || (isProcessorBlock && writes)) {
    stub.limit(
      `the NDIS host cannot follow ${textOf(instruction)} to ${isProcessorBlock ? "the processor's block" : 'a register'}`,
    );
    return;
  }
  if (width === WIDEST) stub.alignFrame();
  if (memoryBase === Register.None && memoryIndex === Register.None)
    stub.setAddress(BigInt.asUintN(64, memoryDisplacement));
  else {
    const operandAddress = memoryAt(memoryBase, memoryIndex, memoryIndexScale, memoryDisplacement);
    stub.computeAddress(() => stub.add(Instruction.createRegMem(Code.Lea_r64_m, Register.RAX, operandAddress)));
  }
  if (access !== OpAccess.Write) stub.request(isProcessorBlock ? 'readProcessorBlock' : 'read', width);
  stub.add(onValue(instruction));
  if (writes) stub.request('write', width);
}

function accessPort(stub: Assembly, instruction: Iced.Instruction, service: 'in' | 'out'): void {
  const [data, port] = service === 'in' ? [0, 1] : [1, 0];
  stub.setAddress(BigInt(instruction.opKind(port) === iced.OpKind.Register ? PORT_IN_DX : instruction.immediate8));
  stub.request(service, iced.RegisterExt.size(instruction.opRegister(data)));
}

/** Returns false if the trap is the driver's crash. */
function translate(stub: Assembly, instruction: Iced.Instruction, reachedDevice: boolean): boolean {
  const { Code, Instruction, Mnemonic, OpKind, Register } = iced;
  const { code, mnemonic, op0Register, op1Register } = instruction;
  const name = Mnemonic[mnemonic].toLowerCase();
  const string = instruction.isStringInstruction ? name.slice(0, -1) : undefined;
  const memory = operandsOf(instruction).find((operand) => instruction.opKind(operand) === OpKind.Memory);

  if (code === Code.Mov_r64_cr && op1Register === Register.CR8) {
    stub.request('getIrql');
    stub.add(Instruction.createRegMem(Code.Mov_r64_rm64, op0Register, memoryAt(Register.RSP)));
  } else if (code === Code.Mov_cr_r64 && op0Register === Register.CR8) {
    stub.add(Instruction.createMemReg(Code.Mov_rm64_r64, memoryAt(Register.RSP), op1Register));
    stub.request('setIrql');
  } else if (name === 'in' || name === 'out') {
    accessPort(stub, instruction, name);
  } else if (string === 'ins' || string === 'outs' || (reachedDevice && (string === 'movs' || string === 'stos'))) {
    stub.request(string, iced.MemorySizeExt.size(instruction.memorySize), instruction.hasRepPrefix);
  } else if (name === 'int' || name === 'int3') {
    stub.setAddress(BigInt(name === 'int' ? instruction.immediate8 : 3));
    stub.request('interrupt');
  } else if (memory !== undefined && (reachedDevice || instruction.segmentPrefix === Register.GS)) {
    accessMemory(stub, instruction, memory);
  } else if (['cli', 'sti', 'wbinvd'].includes(name)) {
    // Nothing interrupts the driver, and DMA is coherent.
  } else if (reachedDevice || instruction.isPrivileged || /^vmm?call$/.test(name)) {
    stub.limit(`the NDIS host cannot run ${textOf(instruction)}`);
  } else return false;
  return true;
}

/** Undefined if the instruction is one that would have crashed Windows too. */
export function stubFor(site: Site): Stub | undefined {
  iced = loadIced();
  const { image, offset, base } = site;
  const decoder = new iced.Decoder(64, image.subarray(offset, offset + LONGEST_INSTRUCTION), iced.DecoderOptions.None);
  decoder.ip = base + BigInt(offset);
  const instruction = decoder.decode();
  const stub = new Assembly(site);
  return translate(stub, instruction, site.reachedDevice) ? stub.finish(instruction.length) : undefined;
}
