// A native driver shares the child's descriptors. This notices when it closes or replaces one that the child needs.
import { fstatSync, readdirSync } from 'node:fs';
import { descriptorPoll } from '../targets/native/system.js';
import { DESCRIPTOR } from './messages.js';

const STDERR = 2;
const LISTED = 3;

/** Undefined for one that is closed. */
function identityOf(descriptor: number): number | undefined {
  try {
    const { dev, ino } = fstatSync(descriptor);
    return dev * 2 ** 20 + ino;
  } catch {
    return undefined;
  }
}

/** With Node's own, where the system lists them. */
function listDescriptors(): number[] {
  const inherited: number[] = Object.values(DESCRIPTOR);
  try {
    return [...new Set([...inherited, ...readdirSync('/dev/fd').map(Number)])].sort((a, b) => a - b);
  } catch {
    return inherited;
  }
}

function phrase(verb: string, descriptors: readonly number[]): string[] {
  if (descriptors.length <= 1) return descriptors.map((descriptor) => `${verb} file descriptor ${descriptor}`);
  const rest = descriptors.length > LISTED ? ' and more' : '';
  return [`${verb} file descriptors ${descriptors.slice(0, LISTED).join(', ')}${rest}`];
}

/**
 * The garbage collector wakes Node's event loop through a descriptor, and Node aborts if that is closed, before any look
 * can say why. It does not wake a loop twice, so this posts a task first. That holds until the loop next runs.
 */
export function wakeEventLoop(): void {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  (Atomics as Atomics & { waitAsync(cell: Int32Array, index: number, value: number): unknown }).waitAsync(cell, 0, 0);
  Atomics.notify(cell, 0);
}

/** Those above stderr that are open before the driver is loaded. Each look gives what the driver did, if anything. */
export class OwnDescriptors {
  private readonly identities = new Map(
    listDescriptors()
      .map((descriptor) => [descriptor, identityOf(descriptor)] as const)
      .filter(([descriptor, identity]) => descriptor > STDERR && identity !== undefined),
  );
  private readonly stirred = descriptorPoll([...this.identities.keys()]);

  /** Cheap enough for every step. It misses a descriptor that is replaced by a like one, unless that is the journal. */
  glance(): string | undefined {
    const { journal } = DESCRIPTOR;
    return this.stirred() || identityOf(journal) !== this.identities.get(journal) ? this.examine() : undefined;
  }

  examine(): string | undefined {
    const [closed, replaced]: [number[], number[]] = [[], []];
    for (const [descriptor, identity] of this.identities) {
      const now = identityOf(descriptor);
      if (now !== identity) (now === undefined ? closed : replaced).push(descriptor);
    }
    const deeds = [...phrase('closed', closed), ...phrase('replaced', replaced)];
    return deeds.length > 0 ? `the driver ${deeds.join(' and ')}, which it did not open` : undefined;
  }
}
