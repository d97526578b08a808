// The entry point of the process that holds a native driver, or talks to a program.
import { SetupError } from '../files/errors.js';
import type { Program } from '../targets/exec/command.js';
import { prepareForDriver } from '../targets/native/system.js';
import { NativeTarget } from '../targets/native/target.js';
import { DriverDied, STOP_SIGNALS } from './death.js';
import { Journal, JOURNAL_DESCRIPTOR } from './journal.js';
import type { Answer, Order } from './messages.js';
import { perform, Worker } from './worker.js';

const subject = JSON.parse(process.argv[2]!) as string | Program;
const journal = new Journal(JOURNAL_DESCRIPTOR);
let worker: Worker | undefined;

async function answer({ job, parameters }: Order): Promise<Answer> {
  try {
    worker ??= new Worker(
      typeof subject === 'string'
        ? new NativeTarget(subject)
        : (await import('./program.js')).startProgram(subject, journal),
      journal,
    );
    return { value: job && perform(worker, job, parameters) };
  } catch (error) {
    if (error instanceof DriverDied) return { crash: { how: error.message, journal: error.journal } };
    return error instanceof SetupError
      ? { setupError: error.message }
      : { internalError: (error as Error).stack ?? String(error) };
  } finally {
    journal.rest();
  }
}

prepareForDriver();
// These reach the whole process group. The parent decides what follows; dying of one would look like a crash.
for (const signal of STOP_SIGNALS) process.on(signal, () => {});
process.on('disconnect', () => process.exit());
process.on('message', (order: Order) => void answer(order).then((reply) => process.send!(reply)));
