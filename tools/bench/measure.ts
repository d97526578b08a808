import { spawn } from 'node:child_process';
import { packagePath } from '#dist/files/package.js';
import { execute } from '../support/programs.js';
import { memoryOfTree } from './processes.js';

export const CLI = packagePath('bin/ndis-conform.js');

export const cli = (...parameters: string[]): string => execute(process.execPath, [CLI, ...parameters]);

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

type Cells = readonly (string | number)[];

export const tableRow = (cells: Cells): string => `| ${cells.join(' | ')} |`;

export function table(head: readonly string[], rows: readonly Cells[]): string {
  return [head, head.map(() => '---'), ...rows].map(tableRow).join('\n');
}

/** From start to exit, start-up included. @param flags Those that name the target, and any others. */
export function scenariosPerSecond(seconds: number, flags: readonly string[]): number {
  const began = performance.now();
  const printed = cli('fuzz', '--seed', '1', '--time', `${seconds}s`, ...flags);
  const [, count] = /; ([\d,]+) scenarios?\b/.exec(printed.trimEnd().split('\n').at(-1)!)!;
  return (Number(count!.replaceAll(',', '')) * 1000) / (performance.now() - began);
}

export interface Measured {
  readonly seconds: number;
  /** The peak of the process plus that of its children. */
  readonly megabytes: number;
  readonly stdout: string;
}

/** Runs Node from start to exit. @param sample Called while it runs, once in each interval. */
export function measureNode(
  parameters: readonly string[],
  sample?: (pid: number, seconds: number) => void,
  intervalMs = 10,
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
  }, intervalMs);
  return new Promise((resolve, reject) =>
    child.on('close', (code) => {
      clearInterval(timer);
      if (code === 0) resolve({ seconds: seconds(), megabytes, stdout });
      else reject(new Error(`node ${parameters.join(' ')} ended with ${code}\n${stdout}`));
    }),
  );
}
