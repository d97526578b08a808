// A process and its descendants, from /proc. Elsewhere than on Linux a process seems to have no children and no memory.
import { readdirSync, readFileSync } from 'node:fs';

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

const fromProc = (path: string): string => orElse(() => readFileSync(`/proc/${path}`, 'utf8'), '');

function childrenOf(pid: number): number[] {
  return orElse(() => readdirSync(`/proc/${pid}/task`), [])
    .flatMap((thread) => fromProc(`${pid}/task/${thread}/children`).split(' '))
    .filter(Boolean)
    .map(Number);
}

/** Megabytes of a process and of each of its descendants. */
export function memoryOfTree(pid: number, line: 'VmHWM' | 'VmRSS'): number[] {
  const own = Number(new RegExp(`${line}:\\s*(\\d+)`).exec(fromProc(`${pid}/status`))?.[1] ?? 0) / 1024;
  return [own, ...childrenOf(pid).flatMap((child) => memoryOfTree(child, line))];
}

/** A fuzzer's jobs lead groups of their own. Each process is stopped first, so that it cannot replace a child. */
export function killTree(pid: number): void {
  orElse(() => process.kill(pid, 'SIGSTOP'), false);
  childrenOf(pid).forEach(killTree);
  orElse(() => process.kill(pid, 'SIGKILL'), false);
}
