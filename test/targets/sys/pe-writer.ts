// Writes small driver images, straight from the PE format's tables.
export interface Sketch {
  /** By library. A number is an ordinal. */
  imports?: Record<string, (string | number)[]>;
  /** Offsets into `data`. */
  relocations?: number[];
  data?: Uint8Array;
  cookie?: boolean;
  machine?: number;
  subsystem?: number;
  fileAlignment?: number;
  signature?: number;
}

export const BASE = 0x1_4000_0000n;
export const PE = 0x80;
export const OPTIONAL = PE + 24;
export const AT = { text: 0x1000, data: 0x2000, tables: 0x4000 };
export const MINIPORT = { 'NDIS.SYS': ['NdisMRegisterMiniportDriver'] };

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const quads = (values: bigint[]) => Buffer.from(BigUint64Array.from(values).buffer);
const alignUp = (value: number, to: number) => Math.ceil(value / to) * to;

function tablesOf({ imports = MINIPORT, relocations = [], cookie }: Sketch) {
  let bytes = Buffer.alloc(0);
  const put = (more: Buffer) => {
    const at = alignUp(bytes.length, 8);
    bytes = Buffer.concat([bytes, Buffer.alloc(at - bytes.length), more]);
    return AT.tables + at;
  };
  const directory = (content: Buffer) => (content.length > 0 ? [put(content), content.length] : [0, 0]);
  const descriptors = Object.entries(imports).map(([library, names]) => {
    const entries = names.map((name) =>
      typeof name === 'number' ? (1n << 63n) | BigInt(name) : BigInt(put(Buffer.from(`\0\0${name}\0`))),
    );
    const list = quads([...entries, 0n]);
    return words(put(list), 0, 0, put(Buffer.from(`${library}\0`)), put(list));
  });
  const blocks = relocations.map((offset) => words(AT.data + (offset & ~0xfff), 12, 0xa000 | (offset & 0xfff)));
  const config = Buffer.concat([words(0x60), Buffer.alloc(0x54), quads([BASE + BigInt(AT.data)])]);
  const directories = {
    1: directory(Buffer.concat([...descriptors, Buffer.alloc(20)])),
    5: directory(Buffer.concat(blocks)),
    10: directory(cookie ? config : Buffer.alloc(0)),
  };
  return { bytes, directories };
}

export function writeImage(sketch: Sketch = {}) {
  const { data = new Uint8Array(16), machine = 0x8664, subsystem = 1, fileAlignment = 512, signature = 0 } = sketch;
  const tables = tablesOf(sketch);
  const sections = [
    ['.text', AT.text, Buffer.from([0xc3]), 0x6000_0020],
    ['.data', AT.data, data, 0xc000_0040],
    ['.rdata', AT.tables, tables.bytes, 0x4000_0040],
  ] as const;
  const head = Buffer.alloc(1024);
  const parts: Uint8Array[] = [head];
  const length = () => parts.reduce((sum, part) => sum + part.length, 0);
  head.write('MZ');
  head.writeUInt32LE(PE, 0x3c);
  head.write('PE', PE);
  words(machine | (sections.length << 16), 0, 0, 0, 240 | (0x22 << 16)).copy(head, PE + 4);
  head.writeUInt16LE(0x20b, OPTIONAL);
  head.writeUInt32LE(AT.text, OPTIONAL + 16);
  head.writeBigUInt64LE(BASE, OPTIONAL + 24);
  words(0x1000, fileAlignment).copy(head, OPTIONAL + 32);
  words(alignUp(AT.tables + tables.bytes.length, 0x1000), head.length, 0, subsystem).copy(head, OPTIONAL + 56);
  head.writeUInt32LE(16, OPTIONAL + 108);
  for (const [index, [name, address, content, flags]] of sections.entries()) {
    const [row, stored] = [OPTIONAL + 240 + index * 40, alignUp(content.length, fileAlignment)];
    head.write(name, row);
    words(content.length, address, stored, length(), 0, 0, 0, flags).copy(head, row + 8);
    parts.push(content, Buffer.alloc(stored - content.length));
  }
  for (const [index, entry] of Object.entries({ ...tables.directories, 4: [signature && length(), signature] }))
    words(...entry).copy(head, OPTIONAL + 112 + Number(index) * 8);
  return Buffer.concat([...parts, Buffer.alloc(signature, 0x30)]);
}
