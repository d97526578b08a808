// The entry point of the thread that owns the program's pipes. It answers each line that it is given with one `Heard`.
import type { ChildProcess } from 'node:child_process';
import { workerData, type MessagePort } from 'node:worker_threads';
import { reasonOf } from '../../files/errors.js';
import type { Program } from './command.js';
import { launcher } from './family.js';
import { LineSplitter, type Line } from './lines.js';

/** After an exit, how long to wait for the end of a pipe that a descendant may be holding open. */
const DRAIN_MS = 500;
/** After a pipe has closed, how long to wait for the exit that would explain it. */
const EXIT_MS = 1000;

export interface RelayData {
  readonly program: Program;
  readonly port: MessagePort;
  /** Set to 1 once the port has a message. */
  readonly bell: Int32Array;
}

export type Heard =
  | { readonly kind: 'line'; readonly line: Line }
  | { readonly kind: 'unstarted'; readonly reason: string }
  | { readonly kind: 'exit'; readonly code: number | null; readonly signal: string | null; readonly rest?: Line }
  | { readonly kind: 'closed'; readonly stream: 'stdin' | 'stdout'; readonly rest?: Line }
  | { readonly kind: 'silence'; readonly rest?: Line };

export interface Said {
  readonly text: string;
  readonly patienceMs?: number;
}

const { program, port, bell } = workerData as RelayData;
const splitter = new LineSplitter();
let lines: Line[] = [];
let child: ChildProcess | undefined;
let ending: Heard | undefined;
let asked = false;
let timer: NodeJS.Timeout | undefined;

function answer(): void {
  const line = asked ? lines.shift() : undefined;
  const heard: Heard | undefined = line ? { kind: 'line', line } : ending;
  // A program that talks unasked fills its pipe, and not our memory.
  if (lines.length > 0) child?.stdout?.pause();
  else child?.stdout?.resume();
  if (!asked || !heard) return;
  asked = false;
  clearTimeout(timer);
  port.postMessage(heard);
  Atomics.store(bell, 0, 1);
  Atomics.notify(bell, 0);
}

function end(how: Heard): void {
  ending ??= how;
  answer();
}

function refuse(error: unknown): void {
  const [file] = program.words;
  const isBatch = process.platform === 'win32' && /\.(bat|cmd)$/i.test(file!);
  end({ kind: 'unstarted', reason: `${file}: ${isBatch ? 'a batch file needs "cmd /c" before it' : reasonOf(error)}` });
}

function closed(stream: 'stdin' | 'stdout'): void {
  const report = (): void => {
    if (child!.exitCode === null && child!.signalCode === null)
      end({ kind: 'closed', stream, rest: splitter.unfinished() });
  };
  setTimeout(() => setImmediate(report), EXIT_MS);
}

try {
  child = (await launcher(program))();
  child.on('error', refuse).on('exit', (code, signal) => {
    const report = (): void => end({ kind: 'exit', code, signal, rest: splitter.unfinished() });
    child!.on('close', report);
    setTimeout(() => setImmediate(report), DRAIN_MS);
  });
  child.stdin?.on('error', () => closed('stdin'));
  child.stdout?.on('end', () => closed('stdout'));
  child.stdout?.on('data', (chunk: Buffer) => {
    lines = lines.concat(splitter.push(chunk));
    answer();
  });
} catch (error) {
  refuse(error);
}

port.on('message', ({ text, patienceMs }: Said) => {
  asked = true;
  if (patienceMs) timer = setTimeout(() => end({ kind: 'silence', rest: splitter.unfinished() }), patienceMs);
  child?.stdin?.write(`${text}\n`);
  answer();
});
