// A call that waits for a pipe blocks the thread on which signal handlers would run.
import { codeOf } from './errors.js';

let signals: readonly NodeJS.Signals[] = [];

/** For the command line. A library leaves the signals of its host alone. */
export function endWaitsAt(names: readonly NodeJS.Signals[]): void {
  signals = names;
}

/** Makes a call that may never return with the handlers set aside, so that a signal ends the process. */
export function stoppably<T>(call: () => T): T {
  const handlers = signals.map((name) => [name, process.listeners(name)] as const);
  for (const name of signals) process.removeAllListeners(name);
  try {
    return call();
  } finally {
    for (const [name, listeners] of handlers) for (const listener of listeners) process.on(name, listener);
  }
}

/** Repeats a call while it fails with this code, for no longer than the patience. */
export function retrying<T>(code: string, call: () => T, patienceMs = Infinity): T {
  let deadline: number | undefined;
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== code || performance.now() > (deadline ??= performance.now() + patienceMs)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
