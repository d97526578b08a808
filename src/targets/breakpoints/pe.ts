// What a PE image, laid out in memory, says of its code. A table that leads outside the image throws a RangeError.
import type { Layout, Name, Span } from './code.js';

const PAGE = 4096;
const DIRECTORY = { exports: 0, imports: 1, exceptions: 3, loadConfig: 10 };
const SECTION = { sizeof: 40, size: 8, start: 12, flags: 36, execute: 0x2000_0000, write: 0x8000_0000 };
const GUARD = { table: 0x80, count: 0x88, flags: 0x90 };
const CHAINED_UNWIND = 0x20;

function optionalHeaderOf(bytes: Buffer): number {
  return bytes.readUInt32LE(0x3c) + 24;
}

/** @param head The first page. */
export function sizeOfImage(head: Buffer): number {
  return head.readUInt32LE(optionalHeaderOf(head) + 56);
}

function directoryOf(bytes: Buffer, index: number): Span {
  const header = optionalHeaderOf(bytes);
  const start = index < bytes.readUInt32LE(header + 108) ? bytes.readUInt32LE(header + 112 + index * 8) : 0;
  return { start, end: start && start + bytes.readUInt32LE(header + 116 + index * 8) };
}

export function sectionsOf(bytes: Buffer): (Span & { flags: number })[] {
  const header = optionalHeaderOf(bytes);
  return Array.from({ length: bytes.readUInt16LE(header - 18) }, (_, index) => {
    const row = header + bytes.readUInt16LE(header - 4) + index * SECTION.sizeof;
    const start = bytes.readUInt32LE(row + SECTION.start);
    return {
      start,
      end: start + bytes.readUInt32LE(row + SECTION.size),
      flags: bytes.readUInt32LE(row + SECTION.flags),
    };
  });
}

/** Writable code is left out: the host copies it with the static data, and would bring old breakpoints back. */
function codeSpans(bytes: Buffer): Span[] {
  const sections = sectionsOf(bytes);
  const writable = sections.filter(({ flags }) => flags & SECTION.write);
  return sections
    .filter(({ flags }) => flags & SECTION.execute && !(flags & SECTION.write))
    .map(({ start, end }) => {
      for (const other of writable) {
        if (other.start < start) start = Math.max(start, Math.ceil(other.end / PAGE) * PAGE);
        else end = Math.min(end, Math.floor(other.start / PAGE) * PAGE);
      }
      return { start, end };
    })
    .filter(({ start, end }) => start < end);
}

function unwoundFunctions(bytes: Buffer): Span[] {
  const functions: Span[] = [];
  const table = directoryOf(bytes, DIRECTORY.exceptions);
  for (let row = table.start; row + 12 <= table.end; row += 12) {
    const [start, end, unwind] = [bytes.readUInt32LE(row), bytes.readUInt32LE(row + 4), bytes.readUInt32LE(row + 8)];
    const continues = functions.at(-1)?.end === start && (unwind & 1 || bytes.readUInt8(unwind) & CHAINED_UNWIND);
    functions.push({ start: continues ? functions.pop()!.start : start, end });
  }
  return functions;
}

/** Control Flow Guard lists the functions whose address is taken, and so the callbacks that have no unwind data. */
function guardedFunctions(bytes: Buffer, base: bigint): number[] {
  const config = directoryOf(bytes, DIRECTORY.loadConfig).start;
  if (config === 0 || bytes.readUInt32LE(config) < GUARD.flags + 4) return [];
  const table = Number(bytes.readBigUInt64LE(config + GUARD.table) - base);
  const stride = 4 + (bytes.readUInt32LE(config + GUARD.flags) >>> 28);
  const length = table > 0 ? Math.min(bytes.readUInt32LE(config + GUARD.count), bytes.length) : 0;
  return Array.from({ length }, (_, index) => bytes.readUInt32LE(table + index * stride));
}

function textAt(bytes: Buffer, start: number): string {
  return bytes.toString('latin1', start, bytes.indexOf(0, start));
}

function* exportsOf(bytes: Buffer): Generator<Name> {
  const table = directoryOf(bytes, DIRECTORY.exports).start;
  const field = (offset: number): number => bytes.readUInt32LE(table + offset);
  for (let index = 0; table !== 0 && index < field(24); index++) {
    const offset = bytes.readUInt32LE(field(28) + 4 * bytes.readUInt16LE(field(36) + 2 * index));
    yield { name: textAt(bytes, bytes.readUInt32LE(field(32) + 4 * index)), offset, kind: 'export' };
  }
}

function* importsOf(bytes: Buffer): Generator<Name> {
  for (let row = directoryOf(bytes, DIRECTORY.imports).start; row !== 0 && bytes.readUInt32LE(row + 16); row += 20) {
    const [names, slots] = [bytes.readUInt32LE(row), bytes.readUInt32LE(row + 16)];
    for (let at = 0, entry; names !== 0 && (entry = bytes.readBigInt64LE(names + at)) !== 0n; at += 8)
      if (entry > 0n) yield { name: textAt(bytes, Number(entry) + 2), offset: slots + at, kind: 'import' };
  }
}

/** @param bytes With the relocations for `base` applied. */
export function layoutOfPe(bytes: Buffer, base: bigint): Layout {
  const names = [...exportsOf(bytes), ...importsOf(bytes)];
  // Any other export may be data that lies among the code.
  const called = names.filter(({ name, kind }) => kind === 'export' && name.startsWith('ndc_'));
  const entry = bytes.readUInt32LE(optionalHeaderOf(bytes) + 16);
  const starts = [entry, ...guardedFunctions(bytes, base), ...called.map(({ offset }) => offset)];
  const functions = [...unwoundFunctions(bytes), ...starts.map((start) => ({ start, end: start }))];
  return { bytes, spans: codeSpans(bytes), functions, names };
}
