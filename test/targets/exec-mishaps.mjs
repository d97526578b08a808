// The example adapter with one mishap, named by the first argument. Most strike at a frame with the marked EtherType.
import { spawn } from 'node:child_process';
import { closeSync, writeFileSync, writeSync } from 'node:fs';

const [mishap, pidFile] = process.argv.slice(2);
const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
const write = (text) => process.stdout.write(text);

function startFamily() {
  const child = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120_000)'], { stdio: 'inherit' });
  writeFileSync(pidFile, JSON.stringify([process.pid, child.pid, process.ppid]));
}

const AT_MARK = {
  exit: () => process.exit(7),
  hang: () => sleep(120_000),
  mute: () => (closeSync(1), sleep(120_000)),
  chatter: () => write('got a frame\n'),
  endless: () => write('x'.repeat(17 * 2 ** 20)),
  limit: (line) =>
    write(`${JSON.stringify({ id: JSON.parse(line).id, events: [{ kind: 'limit', text: 'no cable' }] })}\n`),
  familyExit: () => (startFamily(), process.exit(7)),
  familyHang: () => (startFamily(), sleep(120_000)),
};

console.log = (line) => {
  if (mishap === 'windows') return write(`\ufeff${line}\r\n\r\n`);
  if (mishap === 'unended') return write(line);
  if (mishap === 'chatterAtFree' && line.includes('"complete"') && JSON.parse(line).id > 200) write('freed\n');
  if (!AT_MARK[mishap] || !line.includes('88b6c0ffee')) return write(`${line}\n`);
  writeSync(2, 'last words\n');
  return AT_MARK[mishap](line);
};

await import('../../examples/exec/adapter.mjs');
