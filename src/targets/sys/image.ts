// A driver's file, laid out as it lies in memory. Every offset in the result has been checked.
import { Format } from 'pe-library';
import { BadImage, hex, readHeaders, requireBytes, type Headers } from './headers.js';

export const MAX_IMPORTS = 4096;
const MAX_NAME = 512;

/** The bits of native/host/src/loader/system.h. */
export const ACCESS = { read: 1, write: 2, execute: 4 } as const;

export interface Section {
  readonly name: string;
  readonly start: number;
  readonly size: number;
  readonly access: number;
}

export interface Import {
  readonly library: string;
  /** `#` and the number, for an import by ordinal. */
  readonly name: string;
  /** Where its address goes. */
  readonly slot: number;
}

/** Places are offsets into `bytes`. */
export interface Image {
  readonly bytes: Buffer;
  readonly preferredBase: bigint;
  readonly entry: number;
  readonly sections: readonly Section[];
  readonly imports: readonly Import[];
  /** The 64-bit addresses that move with the image. */
  readonly relocations: readonly number[];
  /** Of the stack guard's value, which Windows sets before it calls a driver. */
  readonly cookie?: number;
}

const DIRECTORY = Format.ImageDirectoryEntry;
const SECTION = { execute: 0x2000_0000, write: 0x8000_0000 };
const IMPORT_DESCRIPTOR = { size: 20, names: 0, library: 12, slots: 16 };
const RELOCATION = { padding: 0, address64: 10 };
const COOKIE_IN_LOAD_CONFIG = 0x58;

function damaged(what: string): never {
  throw new BadImage(`it is damaged: ${what}`);
}

function within(bytes: Buffer, start: number, size: number, what: string): Buffer {
  if (start < 0 || start + size > bytes.length) damaged(`${what} at ${hex(start)} lies outside the image`);
  return bytes.subarray(start, start + size);
}

function nameAt(bytes: Buffer, start: number): string {
  within(bytes, start, 1, 'the name of an import');
  const length = bytes.subarray(start, start + MAX_NAME).indexOf(0);
  return length > 0
    ? bytes.toString('latin1', start, start + length)
    : damaged(`an import at ${hex(start)} has no name`);
}

function layOut(file: Buffer, headers: Headers, bytes: Buffer): Section[] {
  requireBytes(file, headers.headersSize, 'its header');
  file.copy(within(bytes, 0, headers.headersSize, 'the header'));
  let free = headers.headersSize;
  return headers.sections.map(
    ({ name, virtualAddress: start, virtualSize, pointerToRawData, sizeOfRawData, characteristics }) => {
      const size = virtualSize || sizeOfRawData;
      const stored = pointerToRawData === 0 ? 0 : sizeOfRawData;
      if (start < free) damaged(`section ${name} overlaps what comes before it`);
      free = start + size;
      const place = within(bytes, start, size, `section ${name}`);
      if (stored > 0) {
        requireBytes(file, pointerToRawData + stored, `section ${name}`);
        file.copy(place, 0, pointerToRawData, pointerToRawData + stored);
      }
      const access =
        ACCESS.read |
        (characteristics & SECTION.write && ACCESS.write) |
        (characteristics & SECTION.execute && ACCESS.execute);
      return { name, start, size, access };
    },
  );
}

function readImports(bytes: Buffer, table: number): Import[] {
  const imports: Import[] = [];
  for (let index = 0; table !== 0; index++) {
    const descriptor = within(
      bytes,
      table + index * IMPORT_DESCRIPTOR.size,
      IMPORT_DESCRIPTOR.size,
      'the import table',
    );
    const slots = descriptor.readUInt32LE(IMPORT_DESCRIPTOR.slots);
    if (slots === 0) break;
    const library = nameAt(bytes, descriptor.readUInt32LE(IMPORT_DESCRIPTOR.library));
    const names = descriptor.readUInt32LE(IMPORT_DESCRIPTOR.names) || slots;
    for (let offset = 0; ; offset += 8) {
      if (index + imports.length > MAX_IMPORTS)
        throw new BadImage(`it has more imports than the limit of ${MAX_IMPORTS}`);
      const entry = within(bytes, names + offset, 8, `an import from ${library}`).readBigInt64LE();
      if (entry === 0n) break;
      within(bytes, slots + offset, 8, `an import from ${library}`);
      // A hint of two bytes comes before a name.
      const name = entry < 0n ? `#${entry & 0xffffn}` : nameAt(bytes, Number(entry) + 2);
      imports.push({ library, name, slot: slots + offset });
    }
  }
  return imports;
}

function readRelocations(bytes: Buffer, { virtualAddress, size }: Format.ImageDataDirectory): number[] {
  const table = within(bytes, virtualAddress, virtualAddress && size, 'the relocation table');
  const places: number[] = [];
  for (let block = 0, end = 0; block + 8 <= table.length; block = end) {
    const page = table.readUInt32LE(block);
    end = block + table.readUInt32LE(block + 4);
    // Some linkers pad the table with zeros.
    if (end === block && page === 0) break;
    if (end < block + 8 || end > table.length)
      damaged(`the relocations at ${hex(virtualAddress + block)} have a wrong length`);
    for (let at = block + 8; at + 2 <= end; at += 2) {
      const [type, place] = [table.readUInt16LE(at) >> 12, page + (table.readUInt16LE(at) & 0xfff)];
      if (type === RELOCATION.padding) continue;
      if (type !== RELOCATION.address64)
        throw new BadImage(`it has a relocation of type ${type} at ${hex(place)}, which x64 drivers do not use`);
      within(bytes, place, 8, 'a relocation');
      places.push(place);
    }
  }
  return places;
}

function findCookie(bytes: Buffer, config: number, preferredBase: bigint): number | undefined {
  if (config === 0 || within(bytes, config, 4, 'the load configuration').readUInt32LE() < COOKIE_IN_LOAD_CONFIG + 8)
    return undefined;
  const address = within(bytes, config + COOKIE_IN_LOAD_CONFIG, 8, 'the load configuration').readBigUInt64LE();
  if (address === 0n) return undefined;
  const place = Number(address - preferredBase);
  within(bytes, place, 8, 'the security cookie');
  return place;
}

/** Throws a {@link BadImage}, and nothing else, whatever the bytes. */
export function readImage(file: Buffer): Image {
  const headers = readHeaders(file);
  const { preferredBase, entry, directory } = headers;
  const bytes = Buffer.alloc(headers.size);
  const sections = layOut(file, headers, bytes);
  // This one counts from the start of the file.
  const signature = directory(DIRECTORY.Certificate);
  if (signature.size > 0) requireBytes(file, signature.virtualAddress + signature.size, 'its signature');
  if (!sections.some(({ start, size, access }) => access & ACCESS.execute && entry >= start && entry < start + size))
    damaged(`its entry point, ${hex(entry)}, is not in its code`);
  return {
    bytes,
    preferredBase,
    entry,
    sections,
    imports: readImports(bytes, directory(DIRECTORY.Import).virtualAddress),
    relocations: readRelocations(bytes, directory(DIRECTORY.BaseRelocation)),
    cookie: findCookie(bytes, directory(DIRECTORY.LoadConfig).virtualAddress, preferredBase),
  };
}
