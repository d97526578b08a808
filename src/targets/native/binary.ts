// Says why a file cannot be loaded as a library here, in plainer words than the system's loader has.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { reasonOf } from '../../files/errors.js';

const ELF_MACHINES: Record<number, string> = { 3: 'ia32', 40: 'arm', 62: 'x64', 183: 'arm64', 243: 'riscv64' };
const PE_MACHINES: Record<number, string> = { 0x14c: 'ia32', 0x8664: 'x64', 0xaa64: 'arm64' };
const PE_SUBSYSTEM_NATIVE = 1;

export function whyUnloadable(path: string): string | undefined {
  const head = Buffer.alloc(4096);
  try {
    // Opening a pipe would wait for its writer.
    if (statSync(path).isFIFO()) return 'it is a pipe, and a library has to be a file';
    const file = openSync(path, 'r');
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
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
  if (head.toString('latin1', 0, 2) === 'MZ') {
    const header = Math.min(head.readUInt32LE(0x3c), head.length - 96);
    if (head.readUInt16LE(header + 92) === PE_SUBSYSTEM_NATIVE)
      return 'it is a kernel driver; build its source into a library instead';
    return windows
      ? wrongMachine(PE_MACHINES[head.readUInt16LE(header + 4)])
      : 'it is a Windows DLL, and this is not Windows';
  }
  return process.platform === 'darwin' ? undefined : 'it is not a shared library';
}
