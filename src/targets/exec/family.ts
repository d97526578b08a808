// Starts a program so that it, and whatever it starts, ends with this process, however this process ends.
import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import type { Program } from './command.js';

/** Reads a process group's id, waits for its input to close, and kills the group. */
const KEEPER = 'read group && { read rest; kill -s KILL -- "-$group"; }';

/** The program inherits this deafness to Ctrl-C; dying of it would look like a crash. */
async function ignoreCtrlC(): Promise<void> {
  const kernel = (await import('koffi')).default.load('kernel32.dll');
  kernel.func('int __stdcall SetConsoleCtrlHandler(void *, int)')(null, 1);
}

/** Returns the function that starts the program, so that its caller misses none of the process's events. */
export async function launcher({ words: [file, ...parameters], folder }: Program): Promise<() => ChildProcess> {
  const options: SpawnOptions = { cwd: folder, stdio: ['pipe', 'pipe', 2], windowsHide: true };
  if (process.platform === 'win32') {
    // It is born into this process's job; see native/system.ts.
    await ignoreCtrlC();
    return () => spawn(file!, parameters, options);
  }
  return () => {
    // Only another process can act after a SIGKILL. Both are detached, out of reach of signals to the command's group.
    const keeper = spawn('/bin/sh', ['-c', KEEPER], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
    // On a system without a shell the program still sees its input end.
    keeper.on('error', () => {}).stdin.on('error', () => {});
    const child = spawn(file!, parameters, { ...options, detached: true });
    if (child.pid) keeper.stdin.write(`${child.pid}\n`);
    return child.on('exit', () => keeper.stdin.end());
  };
}
