// QEMU as a process: when it does not start, when it is slow or dies, and that none is left.
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { FRAME, Probe, type Probing, type Started } from './probe.js';

const probe = new Probe();
const PATIENTLY = { timeout: 150_000, interval: 10 };
const frames = (times: number): object[] => [{ repeat: { times, steps: [FRAME] } }];
const ENDLESS = Array.from({ length: 50 }, () => frames(60_000));

function statusOf(id: number, key: string): string | undefined {
  try {
    return new RegExp(`^${key}:\\s*(\\S+)`, 'm').exec(readFileSync(`/proc/${id}/status`, 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

const isAlive = (id: number): boolean => (statusOf(id, 'State') ?? 'Z') !== 'Z';

let scripts = 0;

/** A run whose QEMU is a script that notes its process id, and then becomes the real one. */
class Watched {
  readonly run: Started;
  private readonly list: string;

  constructor(vectors: readonly object[][], probing: Probing = {}) {
    const script = probe.folder.write(`qemu-${++scripts}`, '#!/bin/sh\necho $$ >>"$0.ids"\nexec "$REAL" "$@"\n');
    chmodSync(script, 0o755);
    this.list = `${script}.ids`;
    const variables = { NDIS_CONFORM_QEMU: script, REAL: process.env.NDIS_CONFORM_QEMU ?? 'qemu-system-x86_64' };
    this.run = probe.start('e1000', vectors, { ...probing, variables });
  }

  get ids(): number[] {
    return existsSync(this.list) ? readFileSync(this.list, 'utf8').trim().split('\n').map(Number) : [];
  }

  /** Gives QEMU's id once it has answered far more often than its start takes. */
  async underWay(): Promise<number> {
    await vi.waitUntil(() => Number(statusOf(this.ids[0], 'voluntary_ctxt_switches')) > 1500, PATIENTLY);
    return this.ids[0];
  }

  /** Those that are still there well after the run has ended. */
  async survivors(): Promise<number[]> {
    await this.run.ended;
    if (this.ids.length === 0) throw new Error('no QEMU was started');
    await vi.waitUntil(() => !this.ids.some(isAlive), PATIENTLY).catch(() => {});
    return this.ids.filter(isAlive);
  }
}

describe.concurrent('a device that cannot be used ends with exit 2', () => {
  test.for([
    ['igb9', 'this QEMU has no device igb9. igb9 needs QEMU 8 or later.'],
    ['e1000,colour=red', 'e1000 has no option colour'],
    ['e1000,mac=nonsense', "doesn't take value 'nonsense'"],
    ['virtio-rng-pci', 'virtio-rng-pci is not a PCI network adapter'],
    ['usb-net', 'usb-net is not a PCI network adapter'],
  ])('%s', async ([device, message]) => {
    const { status, output } = await probe.start(device, [[FRAME]]).ended;
    expect(output).toContain(`error: cannot use the device qemu:${device}: `);
    expect(output).toContain(message);
    expect(status).toBe(2);
  });
});

describe.concurrent('no QEMU is left', () => {
  test('after a run, in which one served every vector', async () => {
    const watched = new Watched([[FRAME], [FRAME], [FRAME]]);
    expect((await watched.run.ended).status).toBe(0);
    expect(watched.ids).toHaveLength(1);
    expect(statusOf(watched.ids[0], 'State'), 'not even as a zombie').toBeUndefined();
    expect(await watched.survivors()).toEqual([]);
  });

  test.for([
    ['crashes', 'DRIVER-CRASH'],
    ['hangs', 'DRIVER-HANG'],
  ])('after a driver that %s', async ([habit, rule]) => {
    const watched = new Watched([[FRAME]], { habit, flags: ['--timeout', '1s'] });
    const { status, output } = await watched.run.ended;
    expect(output).toContain(rule);
    expect(status).toBe(1);
    expect(await watched.survivors()).toEqual([]);
  });

  test.for(['SIGINT', 'SIGKILL'] as const)('after %s, even if it is stopped', async (signal) => {
    const watched = new Watched(ENDLESS);
    process.kill(await watched.underWay(), 'SIGSTOP');
    watched.run.process.kill(signal);
    expect(await watched.survivors()).toEqual([]);
  });

  test('after the child is killed', async () => {
    const watched = new Watched(ENDLESS.slice(0, 1));
    process.kill(Number(statusOf(await watched.underWay(), 'PPid')), 'SIGKILL');
    await vi.waitUntil(() => !isAlive(watched.ids[0]), PATIENTLY);
    watched.run.process.kill('SIGINT');
    expect(await watched.survivors()).toEqual([]);
  });
});

describe.concurrent.for([
  ['waits for it', undefined, [FRAME]],
  ['spins on memory', 'spins on memory', [{ pause: true }, { restart: true }]],
] as const)('a driver that %s is not accused', ([, habit, steps]) => {
  test('of a QEMU that dies', async () => {
    const watched = new Watched([[{ repeat: { times: 60_000, steps } }]], { habit });
    process.kill(await watched.underWay(), 'SIGKILL');
    const { status, output } = await watched.run.ended;
    expect(output).toContain('the device qemu:e1000 is gone, so the run stops without a verdict');
    expect(output).toContain('QEMU was ended by signal 9');
    expect(output).not.toContain('FAIL');
    expect(status).toBe(2);
  });

  test('of a QEMU that stands still for longer than a step may take', async () => {
    const watched = new Watched([[{ repeat: { times: habit ? 400 : 2000, steps } }]], {
      habit,
      flags: ['--timeout', '1s'],
    });
    const qemu = await watched.underWay();
    process.kill(qemu, 'SIGSTOP');
    await sleep(2500);
    expect(watched.run.process.exitCode).toBeNull();
    process.kill(qemu, 'SIGCONT');
    const { status, output } = await watched.run.ended;
    expect(output).toContain('1 passed');
    expect(status).toBe(0);
  });
});
