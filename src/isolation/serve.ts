// The child's side: it loads what it is given, and then does one job after another.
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
import { perform } from './worker.js';

class Server {
  private readonly stopIfForked = forkStopper();
  private readonly journal = new Journal(DESCRIPTOR.journal, () => this.inspect('glance'));
  private descriptors: OwnDescriptors | undefined;
  private jobs: object | undefined;

  constructor(
    private readonly lastWords: string,
    private readonly jobsFor: (target: Target, journal: Journal) => object,
  ) {}

  async answer({ job, parameters }: Order): Promise<Answer> {
    wakeEventLoop();
    try {
      this.jobs ??= this.jobsFor(await this.load(parameters[0] as Subject), this.journal);
      return { value: job && perform(this.jobs, job, parameters) };
    } catch (error) {
      if (error instanceof DriverDied) return { crash: { how: error.message, journal: error.journal } };
      return error instanceof SetupError
        ? { setupError: error.message }
        : { internalError: (error as Error).stack ?? String(error) };
    } finally {
      this.inspect('examine');
      this.journal.rest();
    }
  }

  /** Ends this process if the driver has made it unfit to go on. The journal then names the step, as after a crash. */
  private inspect(look: 'glance' | 'examine'): void {
    this.stopIfForked();
    const damage = this.descriptors?.[look]();
    if (damage === undefined) return;
    try {
      writeFileSync(this.lastWords, damage, { flag: 'wx', mode: 0o600 });
    } finally {
      // An orderly exit would use the descriptors.
      process.kill(process.pid, 'SIGKILL');
    }
  }

  private async load(subject: Subject): Promise<Target> {
    const { journal, lastWords } = this;
    if (!('library' in subject)) return (await import('./program.js')).startProgram(subject, journal);
    this.descriptors = new OwnDescriptors();
    // From here on, the time is the driver's.
    journal.moveTo(0);
    return NativeTarget.with(subject.library, subject, { journal: journal.file, waitedAt: WAITED_AT, lastWords });
  }
}

/** Goes on until the parent closes the channel. */
export function serve(jobsFor: (target: Target, journal: Journal) => object): void {
  const { badge, lastWords } = JSON.parse(process.argv[2]!) as Charter;
  const channel = new Socket({ fd: DESCRIPTOR.channel, readable: true, writable: true });
  const server = new Server(lastWords, jobsFor);
  prepareForDriver(badge);
  // These may be sent to every process of a job. The parent decides what follows; dying of one would look like a crash.
  for (const signal of STOP_SIGNALS) process.on(signal, () => {});
  channel.on('error', () => {}).on('close', () => process.exit());
  receive(channel, (order) => void server.answer(order as Order).then((reply) => send(channel, reply)));
}
