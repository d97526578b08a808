import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { packagePath } from '#dist/files/package.js';

export const CLI = packagePath('bin/ndis-conform.js');

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export function table(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** By the fuzzer's own closing line, whose time includes starting up. */
export function framesPerSecondIn(printed: string): number {
  const [, count, seconds] = /([\d,]+) frames judged in ([\d.]+) s/.exec(printed)!;
  return Number(count!.replaceAll(',', '')) / Number(seconds);
}

function fromProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** Megabytes of a process and of each of its children. It reads /proc, so it works on Linux only. */
export function memoryOfTree(pid: number, line: 'VmHWM' | 'VmRSS'): number[] {
  const own = Number(new RegExp(`${line}:\\s*(\\d+)`).exec(fromProc(`${pid}/status`))?.[1] ?? 0) / 1024;
  const children = fromProc(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return [own, ...children.flatMap((child) => memoryOfTree(Number(child), line))];
}

export interface Measured {
  readonly seconds: number;
  /** The peak of the process plus that of its children. */
  readonly megabytes: number;
  readonly stdout: string;
}

/** Runs Node from start to exit. @param sample Called every few milliseconds while it runs. */
export function measureNode(
  parameters: readonly string[],
  sample?: (pid: number, seconds: number) => void,
): Promise<Measured> {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const child = spawn(process.execPath, parameters, { stdio: ['ignore', 'pipe', 'inherit'] });
  let [stdout, megabytes] = ['', 0];
  child.stdout.on('data', (chunk: Buffer) => (stdout += chunk.toString()));
  const timer = setInterval(() => {
    megabytes = Math.max(
      megabytes,
      memoryOfTree(child.pid!, 'VmHWM').reduce((sum, part) => sum + part, 0),
    );
    sample?.(child.pid!, seconds());
  }, 10);
  return new Promise((resolve, reject) =>
    child.on('close', (code) => {
      clearInterval(timer);
      if (code === 0) resolve({ seconds: seconds(), megabytes, stdout });
      else reject(new Error(`node ${parameters.join(' ')} ended with ${code}\n${stdout}`));
    }),
  );
}
