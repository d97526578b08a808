// Keywords as the host keeps them: ndc_keyword of native/host/include/ndc_link.h.
import type { Keywords, RegistryValue } from '../inf/registry.js';

/** The names of ndc_value_type, in its order. */
const TYPES: readonly RegistryValue['type'][] = ['none', 'string', 'multiString', 'dword', 'binary'];

function bytesOf({ type, data }: RegistryValue): Buffer {
  switch (type) {
    case 'string':
      return Buffer.from(`${data}\0`, 'utf16le');
    case 'multiString':
      return Buffer.from(`${[...data, ''].join('\0')}\0`, 'utf16le');
    case 'dword':
      return Buffer.from(Uint32Array.of(data).buffer);
    case 'binary':
      return Buffer.from(data);
    case 'none':
      return Buffer.alloc(0);
  }
}

export function storedKeywords(keywords: Keywords): [name: string, type: number, data: Buffer][] {
  return [...keywords].map(([name, value]) => [name, TYPES.indexOf(value.type), bytesOf(value)]);
}
