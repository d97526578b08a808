// The entry point of the process that holds a native driver, or talks to a program.
import { writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { SetupError } from '../files/errors.js';
import type { Target } from '../ndis/adapter.js';
import { forkStopper, prepareForDriver } from '../targets/native/system.js';
import { NativeTarget } from '../targets/native/target.js';
import { DriverDied, STOP_SIGNALS } from './death.js';
import { OwnDescriptors, wakeEventLoop } from './descriptors.js';
import { Journal, WAITED_AT } from './journal.js';
import { DESCRIPTOR, receive, send, type Answer, type Charter, type Order, type Subject } from './messages.js';
import { perform, Worker } from './worker.js';

const { badge, lastWords } = JSON.parse(process.argv[2]!) as Charter;
const channel = new Socket({ fd: DESCRIPTOR.channel, readable: true, writable: true });
const stopIfForked = forkStopper();
const journal = new Journal(DESCRIPTOR.journal, () => inspect('glance'));
let descriptors: OwnDescriptors | undefined;
let worker: Worker | undefined;

/** Ends this process if the driver has made it unfit to go on. The journal then names the step, as after a crash. */
function inspect(look: 'glance' | 'examine'): void {
  stopIfForked();
  const damage = descriptors?.[look]();
  if (damage === undefined) return;
  try {
    writeFileSync(lastWords, damage, { flag: 'wx', mode: 0o600 });
  } finally {
    // An orderly exit would use the descriptors.
    process.kill(process.pid, 'SIGKILL');
  }
}

async function load(subject: Subject): Promise<Target> {
  if (!('library' in subject)) return (await import('./program.js')).startProgram(subject, journal);
  descriptors = new OwnDescriptors();
  // From here on, the time is the driver's.
  journal.moveTo(0);
  return NativeTarget.with(subject.library, subject, { journal: journal.file, waitedAt: WAITED_AT, lastWords });
}

async function answer({ job, parameters }: Order): Promise<Answer> {
  wakeEventLoop();
  try {
    worker ??= new Worker(await load(parameters[0] as Subject), journal);
    return { value: job && perform(worker, job, parameters) };
  } catch (error) {
    if (error instanceof DriverDied) return { crash: { how: error.message, journal: error.journal } };
    return error instanceof SetupError
      ? { setupError: error.message }
      : { internalError: (error as Error).stack ?? String(error) };
  } finally {
    inspect('examine');
    journal.rest();
  }
}

prepareForDriver(badge);
// These may be sent to every process of a job. The parent decides what follows; dying of one would look like a crash.
for (const signal of STOP_SIGNALS) process.on(signal, () => {});
channel.on('error', () => {}).on('close', () => process.exit());
receive(channel, (order) => void answer(order as Order).then((reply) => send(channel, reply)));
