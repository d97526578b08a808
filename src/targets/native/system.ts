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

/**
 * Has an exception that nothing handles end the process at once, with its code. Otherwise a just-in-time debugger may
 * start, or Wine may unwind without end, and the crash looks like a hang. The filter is machine code because JavaScript
 * cannot be trusted to run after a crash.
 */
function endAtUnhandledException(): void {
  const terminate = Buffer.alloc(8);
  terminate.writeBigUInt64LE(koffi.address(system.symbol('TerminateProcess')));
  const filter = [
    [0x48, 0x8b, 0x01], // mov rax, [rcx]: the EXCEPTION_RECORD
    [0x8b, 0x10], // mov edx, [rax]: its code
    [0x48, 0x83, 0xc9, 0xff], // or rcx, -1: this process
    [0x48, 0xb8, ...terminate], // mov rax, TerminateProcess
    [0xff, 0xe0], // jmp rax
  ].flat();
  const { address, bytes } = guardedRegion(filter.length);
  bytes.set(filter);
  const executeRead = 0x20;
  const protect = system.func('int __stdcall VirtualProtect(void *, size_t, uint32_t, void *)');
  if (protect(address, filter.length, executeRead, Buffer.alloc(4)))
    system.func('void *__stdcall SetUnhandledExceptionFilter(void *)')(address);
}

/** Puts this process in a job that Windows ends once its only handle closes. Descendants are born into it. */
function enterJob(): void {
  const [EXTENDED_LIMITS, LIMITS_SIZE, FLAGS_OFFSET, KILL_ON_CLOSE] = [9, 144, 16, 0x2000];
  const limits = Buffer.alloc(LIMITS_SIZE);
  limits.writeUInt32LE(KILL_ON_CLOSE, FLAGS_OFFSET);
  const job: unknown = system.func('void *__stdcall CreateJobObjectW(void *, void *)')(null, null);
  const self: unknown = system.func('void *__stdcall GetCurrentProcess()')();
  const setLimits = system.func('int __stdcall SetInformationJobObject(void *, int, void *, uint32_t)');
  setLimits(job, EXTENDED_LIMITS, limits, LIMITS_SIZE);
  system.func('int __stdcall AssignProcessToJobObject(void *, void *)')(job, self);
}

/** Linux has a limit on file locks that it does not enforce, and that every descendant inherits. */
function wearBadge(badge: number): void {
  const RLIMIT_LOCKS = 10;
  const limits = new BigUint64Array([BigInt(badge), BigInt(badge)]);
  system.func('int setrlimit(int, void *)')(RLIMIT_LOCKS, limits);
}

/** Runs a C function on a thread of its own, and says whether that worked. Not for Windows. */
export function startThread(routine: bigint): boolean {
  return system.func('int pthread_create(void *, void *, void *, void *)')(Buffer.alloc(8), null, routine, null) === 0;
}

/** Gives a function that ends the calling process at once if it is a copy of this one, made by `fork`. */
export function forkStopper(): () => void {
  if (windows) return () => {};
  const [getpid, exit] = [system.func('int getpid()'), system.func('void _exit(int)')];
  const { pid } = process;
  return () => {
    if (getpid() !== pid) exit(0);
  };
}

/**
 * Gives a function that says, in one system call, whether any of the descriptors is in another state than when it was
 * last asked: closed, or ready for something else. Windows has no such call, so there the answer is always no.
 */
export function descriptorPoll(descriptors: readonly number[]): () => boolean {
  if (windows) return () => false;
  const [POLLFD_SIZE, IN_AND_OUT] = [8, 5];
  const poll = system.func('int poll(void *, unsigned long, int)');
  const { address, bytes } = guardedRegion(descriptors.length * POLLFD_SIZE);
  const now = bytes.subarray(0, descriptors.length * POLLFD_SIZE);
  new Int32Array(now.buffer, now.byteOffset).set(descriptors.flatMap((descriptor) => [descriptor, IN_AND_OUT]));
  const before = Buffer.from(now);
  return () => {
    poll(address, descriptors.length, 0);
    if (now.equals(before)) return false;
    before.set(now);
    return true;
  };
}

/**
 * Readies this process for code that may crash, print, start processes or never return.
 * @param badge The number by which its descendants are found on Linux; see isolation/descendants.ts.
 */
export function prepareForDriver(badge: number): void {
  if (windows) {
    enterJob();
    // No dialog after a crash. Node already ties a child's life to its parent's there.
    system.func('uint32_t __stdcall SetErrorMode(uint32_t)')(0x8003);
    if (process.arch === 'x64') endAtUnhandledException();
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
  if (process.platform !== 'linux') return;
  system.func('int prctl(int, uint64_t)')(PR_SET_PDEATHSIG, SIGKILL);
  wearBadge(badge);
}
