// The driver's code in a shared library that this process has loaded.
import { readFileSync } from 'node:fs';
import koffi, { type LibraryHandle } from 'koffi';
import { comparersAmong, type Code, type Layout } from './code.js';
import { layoutOfElf } from './elf.js';
import { layoutOfPe, sectionsOf, sizeOfImage } from './pe.js';

const ANCHOR = 'ndc_abi_version';
/** The host of release 0.1.0 has no such export. */
const HOSTED = /^(ndc_host_inspect|nh_restore_image)$/;
const COVERAGE_HOOK = /^(__sanitizer_cov_|ndc_coverage_|ndc_feedback_)/;
/** With these, the driver's code may run while a trap's signal is blocked or taken over, and a breakpoint would kill it. */
const SIGNAL_FUNCTION =
  /^_*(sig(action|procmask|block|setmask|hold|set|ignore)|(sysv_|bsd_)?signal|pthread_(sigmask|attr_setsigmask_np)|timer_create|mq_notify|aio_\w+|lio_listio\w*|[sg]etcontext|swapcontext)$/;

type Loaded = Layout & Pick<Code, 'base'>;

/** Koffi unloads a library that nothing refers to, and the trap handler would take what comes next for it. */
const described: LibraryHandle[] = [];

const memoryAt = (address: bigint, length: number): Buffer => Buffer.from(koffi.view(address, length));

function loadedElf(anchor: bigint, path: string): Loaded | undefined {
  const layout = layoutOfElf(readFileSync(path));
  const find = koffi.load(null).func('int dladdr(void *, _Out_ uint64_t *)');
  const found = new BigUint64Array(4);
  const base = find(anchor, found) ? found[1]! : 0n;
  // The file may have been built anew since it was loaded.
  const isLoaded =
    layout.names.some(({ name, offset }) => name === ANCHOR && base + BigInt(offset) === anchor) &&
    layout.spans.every(
      ({ start, end }) =>
        find(base + BigInt(end - 1), found) &&
        found[1] === base &&
        memoryAt(base + BigInt(start), end - start).equals(layout.bytes.subarray(start, end)),
    );
  return isLoaded ? { ...layout, base } : undefined;
}

function loadedDll(anchor: bigint): Loaded {
  const [FROM_ADDRESS_UNCOUNTED, HEAD] = [6, 4096];
  const found = new BigUint64Array(1);
  const find = koffi.load('kernel32.dll').func('int __stdcall GetModuleHandleExW(uint32_t, void *, _Out_ uint64_t *)');
  if (!find(FROM_ADDRESS_UNCOUNTED, anchor, found)) throw new Error('the library is not a module');
  const base = found[0]!;
  const head = memoryAt(base, HEAD);
  const bytes = Buffer.alloc(sizeOfImage(head));
  for (const { start, end } of [{ start: 0, end: HEAD }, ...sectionsOf(head)])
    if (start < end) memoryAt(base + BigInt(start), end - start).copy(bytes, start);
  return { ...layoutOfPe(bytes, base), base };
}

/** Undefined if breakpoints would not be safe in it. */
export function codeOfLibrary(handle: LibraryHandle, path: string): Code | undefined {
  const windows = process.platform === 'win32';
  const anchor = koffi.address(handle.symbol(ANCHOR));
  const loaded = windows ? loadedDll(anchor) : loadedElf(anchor, path);
  if (!loaded) return undefined;
  const { names } = loaded;
  const isHosted = names.some(({ name }) => HOSTED.test(name));
  if (!windows && !isHosted && names.some(({ name, kind }) => kind === 'import' && SIGNAL_FUNCTION.test(name)))
    return undefined;
  described.push(handle);
  // `build` links the host after the driver, and the host's first file has exports.
  const hostStart = Math.min(
    ...names
      .filter(({ name, kind }) => isHosted && kind === 'export' && /^ndc_(?!coverage|feedback|device)/.test(name))
      .map(({ offset }) => offset),
  );
  return {
    ...loaded,
    spans: loaded.spans
      .map(({ start, end }) => ({ start, end: Math.min(end, hostStart) }))
      .filter(({ start, end }) => start < end),
    foreign: new Set(names.filter(({ name }) => COVERAGE_HOOK.test(name)).map(({ offset }) => offset)),
    comparers: comparersAmong(names),
    convention: windows ? 'windows' : 'systemV',
  };
}
