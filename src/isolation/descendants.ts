// Ends the processes that a driver starts. On Windows the child's job does that; see targets/native/system.ts.
import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { Socket } from 'node:net';

/** Does what {@link Descendants} does, once its input closes. The last line names the group; $1 is the badge's row. */
const KEEPER = `
while read -r line; do group=$line; done
[ -n "$group" ] || exit
kill -s KILL -- "-$group"
for round in 1 2 3; do
  for file in $(grep -ls "$1" /proc/[0-9]*/limits); do file=\${file%/*}; kill -s KILL "\${file##*/}"; done
done`;

/** Bounds the chase after processes that fork as fast as they are found. */
const MAX_ROUNDS = 100;

function kill(id: number): void {
  try {
    process.kill(id, 'SIGKILL');
  } catch {
    // It has ended.
  }
}

function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/**
 * The descendants of one child at a time. The child leads a process group. On Linux it also takes a random number as
 * its limit on file locks, which a descendant that leaves the group, as a daemon does, still shows in /proc.
 */
export class Descendants {
  readonly badge = 2 ** 47 + randomInt(2 ** 47);
  private readonly row = `^Max file locks .* ${this.badge} `;
  private group: number | undefined;
  /** Only another process can act after a SIGKILL to this one. */
  private keeper: ChildProcess | undefined;

  /** @param child One that was started detached. Its descendants end when it does. */
  adopt(child: ChildProcess): void {
    if (process.platform === 'win32' || !child.pid) return;
    this.group = child.pid;
    (this.keeper ??= this.startKeeper()).stdin?.write(`${child.pid}\n`);
    child.once('exit', () => this.end());
  }

  close(): void {
    this.end();
    this.keeper?.kill('SIGKILL');
  }

  private end(): void {
    if (this.group === undefined) return;
    kill(-this.group);
    this.group = undefined;
    if (process.platform === 'linux') this.endStrays();
    // The group's id is free for others now.
    this.keeper?.stdin?.write('\n');
  }

  private endStrays(): void {
    const row = new RegExp(this.row, 'm');
    const seen = new Set<string>();
    for (let round = 0, found = true; found && round < MAX_ROUNDS; round++) {
      found = false;
      for (const id of orElse(() => readdirSync('/proc'), [])) {
        if (!/^\d+$/.test(id) || seen.has(id)) continue;
        seen.add(id);
        if (!row.test(orElse(() => readFileSync(`/proc/${id}/limits`, 'utf8'), ''))) continue;
        kill(Number(id));
        found = true;
      }
    }
  }

  private startKeeper(): ChildProcess {
    const keeper = spawn('/bin/sh', ['-c', KEEPER, 'keeper', this.row], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // A system without a shell does without.
    keeper.on('error', () => {}).unref();
    (keeper.stdin as Socket | undefined)?.on('error', () => {}).unref();
    return keeper;
  }
}
