// The headers of a PE file, and whether they are those of a whole x64 driver.
import { Format } from 'pe-library';

export const MAX_IMAGE_BYTES = 256 * 2 ** 20;
const MAX_SECTIONS = 96;

const X64 = 0x8664;
const MACHINES: Record<number, string> = {
  0x14c: '32-bit x86',
  0x1c0: '32-bit ARM',
  0x1c4: '32-bit ARM',
  0x200: 'Itanium',
  0xaa64: 'ARM64',
  0xa641: 'ARM64',
};
const NATIVE_SUBSYSTEM = 1;
const RELOCATIONS_STRIPPED = 1;

/** The file cannot be run. The message is the cause, to follow the file's name. */
export class BadImage extends Error {}

export const hex = (value: number): string => `0x${value.toString(16)}`;

export interface Headers {
  readonly preferredBase: bigint;
  readonly size: number;
  readonly headersSize: number;
  readonly entry: number;
  readonly sections: readonly Format.ImageSectionHeader[];
  readonly directory: (index: number) => Format.ImageDataDirectory;
}

export function requireBytes(file: Buffer, end: number, what: string): void {
  if (end > file.length)
    throw new BadImage(`it is cut short: ${what} ends at byte ${end}, and the file has ${file.length}`);
}

function whatElse(file: Buffer): string {
  const start = file.toString('latin1', 0, 64);
  if (file.length === 0) return 'it is empty';
  if (start.startsWith('version https://git-lfs')) return 'it is a Git LFS pointer; fetch the file with `git lfs pull`';
  if (['MSCF', 'SZDD', 'PK\x03\x04'].some((magic) => start.startsWith(magic)))
    return 'it is an archive or a compressed file; unpack the driver first';
  return `it is not a Windows driver${start.startsWith('\x7fELF') ? ', but a Linux binary' : ': it has no PE header'}`;
}

function findNtHeaders(file: Buffer): number {
  if (file.toString('latin1', 0, 2) !== 'MZ') throw new BadImage(whatElse(file));
  requireBytes(file, Format.ImageDosHeader.size, 'its DOS header');
  const start = Format.ImageDosHeader.from(file).newHeaderAddress;
  requireBytes(file, start + 4 + Format.ImageFileHeader.size, 'its PE header');
  if (file.readUInt32LE(start) !== Format.ImageNtHeaders.DEFAULT_SIGNATURE) throw new BadImage(whatElse(file));
  return start;
}

export function readHeaders(file: Buffer): Headers {
  const start = findNtHeaders(file);
  const optionalAt = start + 4 + Format.ImageFileHeader.size;
  // The library's views need a buffer of their own, and take all 16 directories for granted.
  const own = (from: number, length: number): ArrayBuffer => {
    const bytes = new Uint8Array(length);
    bytes.set(file.subarray(from, from + length));
    return bytes.buffer;
  };
  const { fileHeader, optionalHeader, optionalHeaderDataDirectory } = Format.ImageNtHeaders.from(own(start, 512));
  const { machine, numberOfSections, sizeOfOptionalHeader } = fileHeader;
  if (machine !== X64)
    throw new BadImage(`it is built for ${MACHINES[machine] ?? `machine ${hex(machine)}`}; name the x64 build`);
  const tableAt = optionalAt + sizeOfOptionalHeader;
  const tableSize = numberOfSections * Format.ImageSectionHeaderArray.itemSize;
  if (numberOfSections > MAX_SECTIONS)
    throw new BadImage(`it has ${numberOfSections} sections; the limit is ${MAX_SECTIONS}`);
  requireBytes(file, tableAt + tableSize, 'its section table');
  if (
    !(optionalHeader instanceof Format.ImageOptionalHeader64) ||
    sizeOfOptionalHeader < Format.ImageOptionalHeader64.size
  )
    throw new BadImage('it is damaged: its optional header is not that of a 64-bit image');
  if (optionalHeader.subsystem !== NATIVE_SUBSYSTEM)
    throw new BadImage('it is a program or a library for user mode, not a kernel driver');
  if (fileHeader.characteristics & RELOCATIONS_STRIPPED)
    throw new BadImage('its relocations were stripped, so it can run only at an address that is not ours to give');
  if (optionalHeader.sizeOfImage > MAX_IMAGE_BYTES)
    throw new BadImage(
      `it would take ${optionalHeader.sizeOfImage} bytes of memory; the limit is ${MAX_IMAGE_BYTES / 2 ** 20} MiB`,
    );

  const table = Format.ImageSectionHeaderArray.from(own(tableAt, tableSize), numberOfSections);
  return {
    preferredBase: optionalHeader.imageBaseBigInt,
    size: optionalHeader.sizeOfImage,
    headersSize: optionalHeader.sizeOfHeaders,
    entry: optionalHeader.addressOfEntryPoint,
    sections: Array.from({ length: numberOfSections }, (_, index) => table.get(index)),
    directory: (index) =>
      index < optionalHeader.numberOfRvaAndSizes
        ? optionalHeaderDataDirectory.get(index)
        : { virtualAddress: 0, size: 0 },
  };
}
