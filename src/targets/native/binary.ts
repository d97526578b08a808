// Says why a file cannot be loaded as a library here, in plainer words than the system's loader has.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { reasonOf } from '../../files/errors.js';

const ELF_MACHINES: Record<number, string> = { 3: 'ia32', 40: 'arm', 62: 'x64', 183: 'arm64', 243: 'riscv64' };
const PE_MACHINES: Record<number, string> = { 0x14c: 'ia32', 0x8664: 'x64', 0xaa64: 'arm64' };
const PE_SUBSYSTEM_NATIVE = 1;

function headOf(path: string): Buffer {
  const head = Buffer.alloc(4096);
  const file = openSync(path, 'r');
  try {
    readSync(file, head);
  } finally {
    closeSync(file);
  }
  return head;
}

function peHeaderIn(head: Buffer): Buffer | undefined {
  return head.toString('latin1', 0, 2) === 'MZ'
    ? head.subarray(Math.min(head.readUInt32LE(0x3c), head.length - 96))
    : undefined;
}

/** By its name, or else by its header. */
export function isKernelDriver(path: string): boolean {
  try {
    return (
      /\.sys$/i.test(path) ||
      (statSync(path).isFile() && peHeaderIn(headOf(path))?.readUInt16LE(92) === PE_SUBSYSTEM_NATIVE)
    );
  } catch {
    return false;
  }
}

export function whyUnloadable(path: string): string | undefined {
  let head: Buffer;
  try {
    // Opening a pipe would wait for its writer.
    if (statSync(path).isFIFO()) return 'it is a pipe, and a library has to be a file';
    head = headOf(path);
  } catch (error) {
    return reasonOf(error);
  }
  const windows = process.platform === 'win32';
  const wrongMachine = (machine: string | undefined): string | undefined =>
    machine === process.arch
      ? undefined
      : `wrong architecture: it is built for ${machine ?? 'another processor'}, and this Node runs on ${process.arch}`;
  if (head.toString('latin1', 0, 4) === '\x7fELF') {
    if (windows) return 'it is a Linux library, and this is Windows';
    const machine = ELF_MACHINES[head.readUInt16LE(18)];
    return wrongMachine(machine === 'x64' && head[4] === 1 ? 'ia32' : machine);
  }
  const header = peHeaderIn(head);
  if (header) {
    if (isKernelDriver(path)) return 'it is a kernel driver, not a library';
    return windows ? wrongMachine(PE_MACHINES[header.readUInt16LE(4)]) : 'it is a Windows DLL, and this is not Windows';
  }
  return process.platform === 'darwin' ? undefined : 'it is not a shared library';
}
