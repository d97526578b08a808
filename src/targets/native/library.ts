import koffi, { type LibraryHandle } from 'koffi';
import { reasonOf, SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { whyUnloadable } from './binary.js';

export const ABI_VERSION = 1;

type Pointer = bigint;

/** The exports of native/include/ndis_conform.h. */
export interface Library {
  readonly handle: LibraryHandle;
  readonly open: (params: Pointer, adapter: Pointer) => number;
  readonly close: (adapter: Pointer) => void;
  readonly capabilities: (adapter: Pointer, kind: number, buffer: Pointer, capacity: number) => number;
  readonly request: (adapter: Pointer, request: Pointer) => number;
  readonly receive: (adapter: Pointer, frame: Pointer, length: number) => void;
  readonly advance: (adapter: Pointer, milliseconds: number) => void;
  readonly reset: (adapter: Pointer, addressingReset: Pointer) => number;
  /** Bit n: it asks to be opened for the interface whose number is n. */
  readonly furtherInterfaces: number;
  readonly features?: (adapter: Pointer) => number;
  readonly control?: (adapter: Pointer, control: number, argument: number) => number;
  readonly burst?: (adapter: Pointer, frames: Pointer, count: number, throttle: number) => void;
}

function refusal(path: string, cause: string): SetupError {
  return new SetupError(`cannot load ${displayPath(path)}: ${cause}`);
}

export function hasExport(library: LibraryHandle, symbol: string): boolean {
  try {
    return Boolean(library.symbol(symbol));
  } catch {
    return false;
  }
}

/** Loads any library into this process. Throws a {@link SetupError} that says what is wrong with the file. */
export function openLibrary(path: string): LibraryHandle {
  const problem = whyUnloadable(path);
  if (problem) throw refusal(path, problem);
  try {
    return koffi.load(path);
  } catch (error) {
    const cause = reasonOf(error)
      .replace(/^Failed to load shared library: /, '')
      .replace(`${path}: `, '')
      .trim();
    // Windows does not say which module it missed, and so seems to speak of the file that is there.
    const hint = process.platform === 'win32' ? ' If a DLL that it needs is missing, put that beside it.' : '';
    throw refusal(path, cause + hint);
  }
}

/** The same, for a library that has to implement the driver ABI. */
export function loadLibrary(path: string): Library {
  const handle = openLibrary(path);
  const refuse = (cause: string): never => {
    throw refusal(path, cause);
  };
  const bind = (name: string, result: string, ...parameters: string[]): ((...values: unknown[]) => never) => {
    try {
      return handle.func(name, result, parameters) as unknown as (...values: unknown[]) => never;
    } catch {
      return refuse(`it does not export the symbol ${name}, which ndis_conform.h declares`);
    }
  };
  const optional = (...signature: Parameters<typeof bind>): ReturnType<typeof bind> | undefined =>
    hasExport(handle, signature[0]) ? bind(...signature) : undefined;
  const [u32, pointer] = ['uint32_t', 'void *'];
  const version: number = bind('ndc_abi_version', u32)();
  if (version !== ABI_VERSION)
    refuse(`it has driver ABI version ${version}, and this release of ndis-conform runs version ${ABI_VERSION}`);
  return {
    handle,
    open: bind('ndc_open', u32, pointer, pointer),
    close: bind('ndc_close', 'void', pointer),
    capabilities: bind('ndc_capabilities', u32, pointer, u32, pointer, u32),
    request: bind('ndc_oid_request', u32, pointer, pointer),
    receive: bind('ndc_receive', 'void', pointer, pointer, u32),
    advance: bind('ndc_advance', 'void', pointer, u32),
    reset: bind('ndc_reset', u32, pointer, pointer),
    furtherInterfaces: optional('ndc_further_interfaces', u32)?.() ?? 0,
    features: optional('ndc_features', u32, pointer),
    control: optional('ndc_control', u32, pointer, u32, u32),
    burst: optional('ndc_receive_burst', 'void', pointer, pointer, u32, u32),
  };
}
