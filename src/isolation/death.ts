import { SetupError } from '../files/errors.js';
import type { Entry } from './journal.js';

/** Ctrl-C, a cancelled CI job and a closed terminal. None is the driver's doing. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

const SIGNALS: Record<string, string> = {
  SIGSEGV: 'segmentation fault',
  SIGBUS: 'bus error',
  SIGABRT: 'abort',
  SIGFPE: 'arithmetic fault',
  SIGILL: 'illegal instruction',
  SIGTRAP: 'breakpoint',
  SIGKILL: 'killed from outside, perhaps for lack of memory',
};

/** On Windows a crash shows as the exit code. */
const EXCEPTIONS: Record<number, string> = {
  0x80000002: 'misaligned access',
  0x80000003: 'breakpoint',
  0xc0000005: 'access violation',
  0xc000001d: 'illegal instruction',
  0xc0000094: 'division by zero',
  0xc0000096: 'privileged instruction',
  0xc00000fd: 'stack overflow',
  0xc0000374: 'heap corruption',
  0xc0000409: 'abort or stack buffer overrun',
  0xc0000420: 'failed assertion',
  0xe06d7363: 'uncaught C++ exception',
};

/** Crashes that look like a call of exit() there. */
const WINDOWS_HINTS: Record<number, string> = {
  0: 'under Wine, a stack overflow ends so',
  3: 'abort() and a failed assert end so',
};

export function describeExit(code: number | null, signal: string | null, platform = process.platform): string {
  if (signal) return `${SIGNALS[signal] ?? 'ended by a signal'} (${signal})`;
  const exception = EXCEPTIONS[code! >>> 0];
  const hex = `0x${(code! >>> 0).toString(16)}`;
  if (exception) return `${exception} (${hex})`;
  const hint = platform === 'win32' ? WINDOWS_HINTS[code!] : undefined;
  return `the driver ended the process with exit code ${code! > 0xffff ? hex : code}${hint ? ` (${hint})` : ''}`;
}

/** The driver took its process down, or had to be stopped. The message says how. */
export class DriverDied extends Error {
  constructor(
    readonly rule: 'DRIVER-CRASH' | 'DRIVER-HANG',
    how: string,
    readonly journal: Entry,
  ) {
    super(how);
  }
}

/** The target did not get as far as being opened. */
export class NotLoaded extends SetupError {}

/** The worker was closed while a job was under way. */
export class Interrupted extends Error {
  constructor(readonly journal?: Entry) {
    super('interrupted');
  }
}

/** Turns the driver's death from an exception into a result. */
export async function survive<T>(job: Promise<T>): Promise<T | DriverDied> {
  try {
    return await job;
  } catch (error) {
    if (error instanceof DriverDied) return error;
    throw error;
  }
}
