// What the NDIS host has beyond the driver ABI: it takes a built driver, keywords and a device, and gives an account.
import koffi, { type LibraryHandle } from 'koffi';
import { SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import type { Inspector } from '../../ndis/adapter.js';
import type { Code } from '../breakpoints/code.js';
import { attachQemu, type Lifeline } from '../qemu/attach.js';
import type { Qemu } from '../qemu/command.js';
import { hasExport, openLibrary } from './library.js';
import { guardedRegion } from './system.js';

/** A value as the registry keeps it: its name, its ndc_value_type, and its bytes in base64. */
export type StoredKeyword = readonly [name: string, type: number, data: string];

/** It crosses to the child process as JSON. */
export interface Attachments {
  /** A .sys file, for the host that has no driver of its own. */
  readonly image?: string;
  /** A library that holds a device model. */
  readonly device?: string;
  readonly qemu?: Qemu;
  readonly keywords?: { readonly defaults?: readonly StoredKeyword[]; readonly overrides: readonly StoredKeyword[] };
  /** No second adapter is started for the basic interface. It holds for the processes that start after it is set. */
  singleAdapter?: boolean;
}

export interface Hosted {
  readonly inspector: Inspector;
  /** Of a .sys. */
  readonly code?: () => Code;
}

/** ndc_keyword of native/host/include/ndc_link.h. */
const KEYWORD = { sizeof: 32, name: 0, type: 8, data: 16, size: 24 };

/** Koffi unloads a library that nothing refers to. */
const devices: LibraryHandle[] = [];

function keywordTable(keywords: readonly StoredKeyword[]): bigint {
  const values = keywords.map(([name, type, data]) => ({
    name: Buffer.from(`${name}\0`),
    type,
    data: Buffer.from(data, 'base64'),
  }));
  let free = (values.length + 1) * KEYWORD.sizeof;
  const { address, bytes } = guardedRegion(
    values.reduce((sum, { name, data }) => sum + name.length + data.length, free),
  );
  const put = (content: Buffer, pointerAt: number): void => {
    bytes.writeBigUInt64LE(address + BigInt(free), pointerAt);
    free += content.copy(bytes, free);
  };
  for (const [index, { name, type, data }] of values.entries()) {
    const row = index * KEYWORD.sizeof;
    put(name, row + KEYWORD.name);
    put(data, row + KEYWORD.data);
    bytes.writeUInt32LE(type, row + KEYWORD.type);
    bytes.writeUInt32LE(data.length, row + KEYWORD.size);
  }
  return address;
}

function attachDevice(host: LibraryHandle, path: string): void {
  const device = openLibrary(path);
  const symbols = ['ndc_device', 'ndc_device_host'].map((name) => {
    if (hasExport(device, name)) return koffi.address(device.symbol(name));
    throw new SetupError(
      `cannot load ${displayPath(path)}: it does not export ${name}, as a device model that includes ndc_device.h does`,
    );
  });
  devices.push(device);
  host.func('void ndc_host_attach_device(void *, void *)')(...symbols);
}

/**
 * Completes a library that has just been loaded. Returns undefined if it is not a miniport in the host.
 * @param path Of that library.
 * @param lifeline Needed for a device of QEMU.
 */
export async function attach(
  host: LibraryHandle,
  path: string,
  { image, device, qemu, keywords, singleAdapter }: Attachments,
  lifeline?: Lifeline,
): Promise<Hosted | undefined> {
  if (!hasExport(host, 'ndc_host_inspect')) {
    if (!device && !qemu && !keywords) return undefined;
    throw new SetupError(
      `--inf, --keyword and --device are for a miniport, and ${displayPath(path)} is driver ABI code or was built by an earlier release`,
    );
  }
  const loaded = image ? (await import('../sys/load.js')).loadImage(host, image) : undefined;
  if (device) attachDevice(host, device);
  if (qemu) attachQemu(host, path, qemu, lifeline!);
  // A library that an earlier release built lacks the function, and the interface too.
  if (singleAdapter && hasExport(host, 'ndc_host_forgo_second_adapter'))
    host.func('void ndc_host_forgo_second_adapter()')();
  if (keywords) {
    const tables = [keywords.defaults ? keywordTable(keywords.defaults) : null, keywordTable(keywords.overrides)];
    host.func('void ndc_host_attach_keywords(void *, void *)')(...tables);
  }
  const inspector: Inspector = {
    missingImports: loaded?.missingImports ?? [],
    observe(takeNote, work) {
      const inspect = host.func('void ndc_host_inspect(void *)');
      const callback = koffi.register(takeNote, koffi.pointer(koffi.proto('void', ['const char *', 'const char *'])));
      inspect(callback);
      try {
        work();
      } finally {
        inspect(null);
        koffi.unregister(callback);
      }
    },
  };
  return { inspector, code: loaded?.code };
}
