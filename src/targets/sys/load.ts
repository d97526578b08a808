// Puts a driver's image into the host for built drivers, as Windows' loader would. Its half in C is native/host/src/loader.
import { basename } from 'node:path';
import koffi, { type LibraryHandle } from 'koffi';
import { SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { comparersAmong, type Code } from '../breakpoints/code.js';
import { layoutOfPe } from '../breakpoints/pe.js';
import { readMiniport } from './file.js';
import { ACCESS, type Image, type Import } from './image.js';
import { Patcher, type ImageMemory } from './patcher.js';

const PAGE = 4096;
const READ_WRITE = ACCESS.read | ACCESS.write;
/** Any value but the linker's default, with the top 16 bits clear. It is fixed so that runs repeat. */
const COOKIE = 0x6e64_6973_2d63n;
const OUR_LIBRARIES = /^(ndis\.sys|ntoskrnl\.exe|hal\.dll)$/i;

/** Sections that are aligned to less than a page share the rights of their pages. */
function accessOfPages({ bytes, sections }: Image): Uint8Array {
  const pages = new Uint8Array(Math.ceil(bytes.length / PAGE)).fill(ACCESS.read);
  for (const { start, size, access } of sections)
    for (let page = Math.floor(start / PAGE); page * PAGE < start + size; page++) pages[page]! |= access;
  return pages;
}

function titleOf({ library, name }: Import): string {
  return OUR_LIBRARIES.test(library) && !name.startsWith('#') ? name : `${name} of ${library}`;
}

function relocate({ bytes, preferredBase, relocations, cookie }: Image, base: bigint): void {
  for (const place of relocations)
    bytes.writeBigUInt64LE(BigInt.asUintN(64, bytes.readBigUInt64LE(place) - preferredBase + base), place);
  if (cookie !== undefined) bytes.writeBigUInt64LE(COOKIE, cookie);
}

/** Returns what the host lacks. */
function bindImports(host: LibraryHandle, { bytes, imports }: Image): string[] {
  const [find, standIn] = ['import', 'stand_in'].map((name) => host.func(`void *ndc_loader_${name}(const char *)`));
  const missing = new Set<string>();
  for (const wanted of imports) {
    const found = find!(wanted.name) as bigint | null;
    if (!found) missing.add(titleOf(wanted));
    bytes.writeBigUInt64LE(found ?? (standIn!(titleOf(wanted)) as bigint), wanted.slot);
  }
  return [...missing].sort();
}

function mapImage(host: LibraryHandle, image: Image, base: bigint, refuse: () => never): ImageMemory {
  const setAccess = host.func('bool ndc_loader_protect(void *, size_t, uint32_t)');
  const protect = (offset: number, length: number, access: number): void => {
    if (!setAccess(base + BigInt(offset), length, access)) refuse();
  };
  const pages = accessOfPages(image);
  const write: ImageMemory['write'] = (offset, bytes, access) => {
    protect(offset, bytes.length, READ_WRITE);
    new Uint8Array(koffi.view(base + BigInt(offset), bytes.length)).set(bytes);
    const accessOf = (page: number): number => pages[page] ?? access;
    for (let page = Math.floor(offset / PAGE), end = page + 1; page * PAGE < offset + bytes.length; page = end++) {
      while (end * PAGE < offset + bytes.length && accessOf(end) === accessOf(page)) end++;
      protect(page * PAGE, (end - page) * PAGE, accessOf(page));
    }
  };
  write(0, image.bytes, ACCESS.read);
  const gate = host.func('void *ndc_loader_gate()')() as bigint;
  return { base, gate, live: Buffer.from(koffi.view(base, image.bytes.length)), write };
}

function codeOf(image: Image, base: bigint, patcher: Patcher): Code {
  const layout = layoutOfPe(image.bytes, base);
  return {
    ...layout,
    base,
    foreign: new Set(),
    comparers: comparersAmong(layout.names),
    convention: 'windows',
    onPatch: (listener) => patcher.onPatch(listener),
  };
}

export interface LoadedImage {
  /** What the host lacks. */
  readonly missingImports: readonly string[];
  readonly code: () => Code;
}

/** Nothing of the driver runs yet. */
export function loadImage(host: LibraryHandle, path: string): LoadedImage {
  const image = readMiniport(path);
  const refuse = (): never => {
    throw new SetupError(
      `cannot load ${displayPath(path)}: the system refuses it 12 GiB of addresses, or executable memory; is \`ulimit -v\` set?`,
    );
  };
  const base = (host.func('void *ndc_loader_reserve(uint32_t)')(image.bytes.length) as bigint | null) ?? refuse();
  relocate(image, base);
  const missingImports = bindImports(host, image);
  const patcher = new Patcher(image, mapImage(host, image, base, refuse));
  patcher.patchAhead();

  const keep = host.func('void ndc_host_keep(void *, size_t)');
  for (const { start, size, access } of image.sections) if (access & ACCESS.write) keep(base + BigInt(start), size);
  const onTrap = (instruction: number | bigint, reachedDevice: number): bigint => {
    const stub = patcher.patch(Number(BigInt(instruction) - base), reachedDevice !== 0);
    return stub === undefined ? 0n : base + BigInt(stub);
  };
  const callback = koffi.register(onTrap, koffi.pointer(koffi.proto('uint64_t', ['uint64_t', 'uint32_t'])));
  if (!host.func('bool ndc_loader_start(const char *, uint32_t, void *)')(basename(path), image.entry, callback))
    refuse();
  return { missingImports, code: () => codeOf(image, base, patcher) };
}
