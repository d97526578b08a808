// What an x64 ELF library says of its code. A table that leads outside the file throws a RangeError.
import type { Layout, Name, Span } from './code.js';

const SEGMENT = { sizeof: 56, load: 1, frameIndex: 0x6474_e550, write: 2, readExecute: 5 };
const SECTION = { sizeof: 64, symbols: 2, relocations: 4, dynamicSymbols: 11, execute: 4 };
const SYMBOL = { sizeof: 24, function: 2 };
const RELOCATION = { sizeof: 24, globalData: 6, jumpSlot: 7 };
/** Version 1, with 32-bit entries that count from the index's start. Every linker in use writes this. */
const USUAL_FRAME_INDEX = 0x3b03_1b01;

interface Segment extends Span {
  readonly type: number;
  readonly flags: number;
  readonly content: Buffer;
}

interface Section extends Span {
  readonly name: number;
  readonly type: number;
  readonly flags: number;
  readonly link: number;
  readonly content: Buffer;
}

interface ElfSymbol extends Span {
  readonly name: string;
  readonly isFunction: boolean;
}

const number64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
const textAt = (table: Buffer, start: number): string => table.toString('latin1', start, table.indexOf(0, start));

function rowsOf(table: Buffer, size: number, count = Math.floor(table.length / size)): Buffer[] {
  return Array.from({ length: count }, (_, index) => table.subarray(index * size, (index + 1) * size));
}

function segmentsOf(file: Buffer): Segment[] {
  return rowsOf(file.subarray(number64(file, 32)), SEGMENT.sizeof, file.readUInt16LE(56)).map((row) => {
    const [at, start, size] = [number64(row, 8), number64(row, 16), number64(row, 32)];
    const content = file.subarray(at, at + size);
    return { type: row.readUInt32LE(), flags: row.readUInt32LE(4), start, end: start + size, content };
  });
}

function sectionsOf(file: Buffer): Section[] {
  return rowsOf(file.subarray(number64(file, 40)), SECTION.sizeof, file.readUInt16LE(60)).map((row) => {
    const [start, at, size] = [number64(row, 16), number64(row, 24), number64(row, 32)];
    const [name, type, flags] = [row.readUInt32LE(), row.readUInt32LE(4), row.readUInt32LE(8)];
    return {
      name,
      type,
      flags,
      link: row.readUInt32LE(40),
      start,
      end: start + size,
      content: file.subarray(at, at + size),
    };
  });
}

function symbolsOf(sections: readonly Section[], type: number): ElfSymbol[] {
  const table = sections.find((section) => section.type === type);
  return rowsOf(table?.content ?? Buffer.alloc(0), SYMBOL.sizeof).map((row) => ({
    name: textAt(sections[table!.link]!.content, row.readUInt32LE()),
    isFunction: (row.readUInt8(4) & 0xf) === SYMBOL.function && row.readUInt16LE(6) !== 0,
    start: number64(row, 8),
    end: number64(row, 8) + number64(row, 16),
  }));
}

function unwoundFunctions(bytes: Buffer, index: number | undefined): Span[] {
  if (index === undefined || bytes.readUInt32LE(index) !== USUAL_FRAME_INDEX) return [];
  return rowsOf(bytes.subarray(index + 12), 8, bytes.readUInt32LE(index + 8)).map((row) => {
    const [start, entry] = [index + row.readInt32LE(), index + row.readInt32LE(4)];
    const isUsual = entry + 8 + bytes.readInt32LE(entry + 8) === start;
    return { start, end: start + (isUsual ? bytes.readUInt32LE(entry + 12) : 0) };
  });
}

function importsOf(sections: readonly Section[], symbols: readonly ElfSymbol[]): Name[] {
  return sections
    .flatMap(({ type, content }) => (type === SECTION.relocations ? rowsOf(content, RELOCATION.sizeof) : []))
    .filter((row) => [RELOCATION.globalData, RELOCATION.jumpSlot].includes(row.readUInt32LE(8)))
    .map((row) => ({ name: symbols[row.readUInt32LE(12)]!.name, offset: number64(row, 0), kind: 'import' }));
}

export function layoutOfElf(file: Buffer): Layout {
  const [segments, sections] = [segmentsOf(file), sectionsOf(file)];
  const constant = segments.filter(({ type, flags }) => type === SEGMENT.load && !(flags & SEGMENT.write));
  const bytes = Buffer.alloc(Math.max(...constant.map(({ end }) => end)));
  for (const { start, content } of constant) content.copy(bytes, start);

  const titles = sections[file.readUInt16LE(62)]!.content;
  const spans = sections.filter(
    ({ name, flags, start, end }) =>
      flags & SECTION.execute &&
      !/^\.(plt|init|fini)/.test(textAt(titles, name)) &&
      constant.some((segment) => segment.flags === SEGMENT.readExecute && start >= segment.start && end <= segment.end),
  );
  const dynamic = symbolsOf(sections, SECTION.dynamicSymbols);
  const exported = dynamic.filter(({ isFunction }) => isFunction);
  const local = symbolsOf(sections, SECTION.symbols).filter(({ isFunction }) => isFunction);
  const unwound = unwoundFunctions(bytes, segments.find(({ type }) => type === SEGMENT.frameIndex)?.start);
  return {
    bytes,
    spans: spans.toSorted((one, other) => one.start - other.start),
    functions: [...unwound, ...exported, ...local],
    names: [
      ...exported.map(({ name, start }): Name => ({ name, offset: start, kind: 'export' })),
      ...local.map(({ name, start }): Name => ({ name, offset: start, kind: 'local' })),
      ...importsOf(sections, dynamic),
    ],
  };
}
