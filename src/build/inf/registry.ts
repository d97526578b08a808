// The adapter's registry key, and what the lines of AddReg and BitReg sections do to it.
import { numberOf, type Entry, type Inf } from './syntax.js';

/** `none` is a bare key, or a value of a type that NDIS does not read. */
export type RegistryValue =
  | { readonly type: 'string'; readonly data: string }
  | { readonly type: 'multiString'; readonly data: readonly string[] }
  | { readonly type: 'dword'; readonly data: number }
  | { readonly type: 'binary'; readonly data: readonly number[] }
  | { readonly type: 'none'; readonly data?: undefined };

/** By path from the adapter's key. A path that ends in a backslash is a subkey. */
export type Keywords = ReadonlyMap<string, RegistryValue>;

const FLAG = { binary: 0x1, noClobber: 0x2, delete: 0x4, append: 0x8, keyOnly: 0x2010, overwriteOnly: 0x20 };
const SET_BITS = 0x1;

/** By the high word of the flags, without and with the binary bit. */
const TEXT_TYPES: readonly RegistryValue['type'][] = ['string', 'multiString', 'string'];
const BINARY_TYPES: readonly RegistryValue['type'][] = ['binary', 'dword', 'none', 'binary', 'dword'];

function bytesOf(fields: readonly string[]): number[] | undefined {
  const given = fields.filter(Boolean);
  return given.every((field) => /^(0x)?[\da-f]{1,2}$/i.test(field))
    ? given.map((field) => Number.parseInt(field, 16))
    : undefined;
}

function dwordOf(fields: readonly string[]): number | undefined {
  const given = fields.filter(Boolean);
  const bytes = given.length === 4 ? bytesOf(given) : undefined;
  if (bytes) return Buffer.from(bytes).readUInt32LE();
  const number = given.length > 1 ? undefined : numberOf(given[0] ?? '0');
  return number !== undefined && number >= -(2 ** 31) && number < 2 ** 32 ? number >>> 0 : undefined;
}

/** The value that an INF's fields spell; or, as a string, what they should have been. */
export function valueOf(type: RegistryValue['type'], fields: readonly string[]): RegistryValue | string {
  if (type === 'string') return { type, data: fields[0] ?? '' };
  if (type === 'multiString') return { type, data: fields.filter(Boolean) };
  if (type === 'none') return { type };
  if (type === 'dword') {
    const data = dwordOf(fields);
    return data === undefined ? 'a 32-bit number, in decimal or after 0x' : { type, data };
  }
  const data = bytesOf(fields);
  return data ? { type, data } : 'a list of hexadecimal bytes';
}

/** A line for HKR, which is the adapter's key. */
interface Change {
  /** Empty, or ending in a backslash. */
  readonly key: string;
  readonly name: string;
  readonly flags: number;
  readonly fields: readonly string[];
}

function changeOf(inf: Inf, entry: Entry): Change | undefined {
  const [root = ''] = inf.fieldsOf({ ...entry, fields: entry.fields.slice(0, 1) });
  if (entry.key !== undefined || !/^HK(R|CR|CU|LM|U)$/i.test(root))
    inf.note(entry.line, 'this line does not start with a registry root such as HKR, and is passed over');
  if (entry.key !== undefined || root.toUpperCase() !== 'HKR') return undefined;
  const [, subkey = '', name = '', written = '', ...fields] = inf.fieldsOf(entry);
  const flags = numberOf(written || '0');
  if (flags === undefined) inf.note(entry.line, `the flags ${written} are not a number, and are taken as 0`);
  return { key: `${subkey}\\`.replace(/\\+/g, '\\').replace(/^\\/, ''), name, flags: flags ?? 0, fields };
}

/** Names keep the letter case that they were first written in, and match in any. */
export class Registry {
  private readonly values = new Map<string, [path: string, value: RegistryValue]>();

  keywords(): Keywords {
    return new Map(this.values.values());
  }

  get(path: string): RegistryValue | undefined {
    return this.values.get(path.toLowerCase())?.[1];
  }

  set(path: string, value: RegistryValue): void {
    this.values.set(path.toLowerCase(), [this.values.get(path.toLowerCase())?.[0] ?? path, value]);
  }

  addReg(inf: Inf, entry: Entry): void {
    const change = changeOf(inf, entry);
    if (!change) return;
    const { key, name, flags, fields } = change;
    if (flags & FLAG.delete) return this.delete(key, flags & FLAG.keyOnly ? '' : name);
    if (flags & FLAG.keyOnly || (name === '' && fields.length === 0)) return this.createKey(key);

    const earlier = this.get(key + name);
    if (flags & (earlier ? FLAG.noClobber : FLAG.overwriteOnly)) return;
    const type = flags & FLAG.binary ? (BINARY_TYPES[flags >>> 16] ?? 'none') : TEXT_TYPES[flags >>> 16];
    if (!type) return inf.note(entry.line, `the flags 0x${flags.toString(16)} name no type, so ${name} is not set`);
    const value = valueOf(type, fields);
    if (typeof value === 'string')
      return inf.note(entry.line, `${fields.join()} is not ${value}, so ${name} is not set`);
    if (type === 'string' && fields.slice(1).some(Boolean) && !/^ndi\\/i.test(key))
      inf.note(entry.line, `${name} ends at the first comma; a string with commas needs quotes`);

    if (flags & FLAG.append && value.type === 'multiString' && earlier?.type === 'multiString') {
      const isNew = (text: string): boolean => !earlier.data.some((old) => old.toLowerCase() === text.toLowerCase());
      this.set(key + name, { type: 'multiString', data: [...earlier.data, ...value.data.filter(isNew)] });
    } else this.set(key + name, value);
  }

  bitReg(inf: Inf, entry: Entry): void {
    const change = changeOf(inf, entry);
    if (!change) return;
    const { key, name, flags, fields } = change;
    const value = this.get(key + name);
    const [mask] = bytesOf(fields.slice(0, 1)) ?? [];
    const index = numberOf(fields[1] ?? '') ?? -1;
    if (value?.type !== 'binary' || mask === undefined || value.data[index] === undefined)
      return inf.note(entry.line, `this line names no mask and byte of a REG_BINARY ${name}, and is passed over`);
    const byte = flags & SET_BITS ? value.data[index] | mask : value.data[index] & ~mask;
    this.set(key + name, { type: 'binary', data: value.data.with(index, byte) });
  }

  private createKey(key: string): void {
    if (key !== '' && !this.get(key)) this.set(key, { type: 'none' });
  }

  /** Without a name, the whole subkey goes. */
  private delete(key: string, name: string): void {
    if (name !== '') {
      if (this.values.delete((key + name).toLowerCase())) this.createKey(key);
    } else if (key !== '') {
      for (const path of this.values.keys()) if (path.startsWith(key.toLowerCase())) this.values.delete(path);
    }
  }
}
