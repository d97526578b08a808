// The few things that the child process needs from the operating system and Node does not offer.
import koffi from 'koffi';

const PAGE = 65536; // a multiple of every page size in use
const windows = process.platform === 'win32';
const system = koffi.load(windows ? 'kernel32.dll' : null);
const runtimes: unknown[] = [];

/** Memory outside the JavaScript heap, which never moves. */
export interface Region {
  readonly address: bigint;
  readonly bytes: Buffer;
}

/** Allocates at least `size` bytes that end at an inaccessible page, so that running past them faults at once. */
export function guardedRegion(size: number): Region {
  const usable = Math.ceil(size / PAGE) * PAGE;
  let address: bigint;
  if (windows) {
    const [commit, reserve, noAccess, readWrite] = [0x1000, 0x2000, 1, 4];
    const allocate = system.func('void *__stdcall VirtualAlloc(void *, size_t, uint32_t, uint32_t)');
    address = allocate(allocate(null, usable + PAGE, reserve, noAccess), usable, commit, readWrite) as bigint;
  } else {
    const [none, readWrite, privateAnonymous] = [0, 3, process.platform === 'linux' ? 0x22 : 0x1002];
    address = system.func('void *mmap(void *, size_t, int, int, int, int64_t)')(
      null,
      usable + PAGE,
      readWrite,
      privateAnonymous,
      -1,
      0,
    ) as bigint;
    system.func('int mprotect(void *, size_t, int)')(address + BigInt(usable), PAGE, none);
  }
  return { address, bytes: Buffer.from(koffi.view(address, usable)) };
}

/** A DLL brings one of two C runtimes, neither of them Node's, and both buffer even stderr when it is a file. */
function unbufferWindowsRuntimes(): void {
  const [UNBUFFERED, FILE_SIZE] = [4, 48n];
  const [universal, classic] = [koffi.load('ucrtbase.dll'), koffi.load('msvcrt.dll')];
  for (const index of [1, 2]) {
    const streams = [
      [universal, universal.func('void *__acrt_iob_func(uint32_t)')(index) as bigint],
      [classic, (classic.func('void *__iob_func()')() as bigint) + BigInt(index) * FILE_SIZE],
    ] as const;
    for (const [runtime, stream] of streams)
      runtime.func('int setvbuf(void *, void *, int, size_t)')(stream, null, UNBUFFERED, 0);
  }
  // A library that nothing refers to is unloaded, and its settings go with it.
  runtimes.push(universal, classic);
}

/** Readies this process for code that may crash, print or never return. */
export function prepareForDriver(): void {
  if (windows) {
    // No dialog after a crash. Node already ties a child's life to its parent's there.
    system.func('uint32_t __stdcall SetErrorMode(uint32_t)')(0x8003);
    // Nor a just-in-time debugger, which would make the crash look like a hang. The filter has to be native code that
    // returns 1, EXCEPTION_EXECUTE_HANDLER; this function does, unless the process asks for OEM file names.
    system.func('void *__stdcall SetUnhandledExceptionFilter(void *)')(system.symbol('AreFileApisANSI'));
    unbufferWindowsRuntimes();
    return;
  }
  // Unbuffered, so that what the driver printed last survives its crash.
  const stdout = koffi.decode(system.symbol(process.platform === 'linux' ? 'stdout' : '__stdoutp'), 'void *') as bigint;
  system.func('int setvbuf(void *, void *, int, size_t)')(stdout, null, 2, 0);
  const RLIMIT_CORE = 4;
  system.func('int setrlimit(int, void *)')(RLIMIT_CORE, Buffer.alloc(16));
  // Even a parent that is killed outright takes a spinning child with it.
  const [PR_SET_PDEATHSIG, SIGKILL] = [1, 9];
  if (process.platform === 'linux') system.func('int prctl(int, uint64_t)')(PR_SET_PDEATHSIG, SIGKILL);
}
