// The entry point of the process that holds a native driver.
import { SetupError } from '../files/errors.js';
import { prepareForDriver } from '../targets/native/system.js';
import { NativeTarget } from '../targets/native/target.js';
import { Journal } from './journal.js';
import type { Answer, Order } from './messages.js';
import { perform, Worker } from './worker.js';

const [library, journalPath] = process.argv.slice(2) as [string, string];
let worker: Worker | undefined;

async function answer({ job, parameters }: Order): Promise<Answer> {
  try {
    worker ??= new Worker(new NativeTarget(library), new Journal(journalPath));
    return { value: job && (await perform(worker, job, parameters)) };
  } catch (error) {
    return error instanceof SetupError
      ? { setupError: error.message }
      : { internalError: (error as Error).stack ?? String(error) };
  }
}

prepareForDriver();
// Ctrl-C reaches the whole process group. The parent decides what follows; dying of it would look like a crash.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
process.on('message', (order: Order) => void answer(order).then((reply) => process.send!(reply)));
