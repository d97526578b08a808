import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { environmentFor, sanitizerVerdict } from '../build/instrumentation.js';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { displayPath } from '../files/paths.js';
import type { Qemu } from '../targets/qemu/command.js';
import { END_WITH_QEMU, EXIT_DEVICE_FAILED, qemuFailure } from '../targets/qemu/failure.js';
import { describeExit, DriverDied, Interrupted, NotLoaded, STOP_SIGNALS } from './death.js';
import { Descendants } from './descendants.js';
import { Journal } from './journal.js';
import { DESCRIPTOR, receive, send, type Answer, type Charter, type Order, type Subject } from './messages.js';
import { namelessFile, temporaryPath } from './nameless.js';
import { OutputFile } from './output.js';
import type { JobsOf, WorkerFor } from './worker.js';

/** How long a child gets to end its QEMU. */
const ENDING_MS = 2000;
const TICK_MS = 50;
/** For the child's own work, such as starting, or reading a long vector. */
const OWN_WORK_MS = 60_000;
/** A library may take as long to load as this many steps, and never has to be quicker than the least. */
const LOADING = { steps: 5, leastMs: 5000 };
/** A driver that has hung this often is given an eighth of the time from then on, so that the run still ends. */
const HANGS_AT_FULL_PATIENCE = 2;

/**
 * Collecting garbage on other cores would slow the jobs that run there. And by default V8 inlines so much that
 * optimizing the runner takes as long as a whole run does. A small young generation saves memory at no cost in time.
 */
const V8_FLAGS = ['--single-threaded-gc', '--max-inlined-bytecode-size-cumulative=200', '--max-semi-space-size=4'];

/** Node reads these at every start, which can double its time, and a process that holds a library makes no connection. */
const NO_CERTIFICATES = { NODE_EXTRA_CA_CERTS: undefined };

function channelOf(child: ChildProcess): Duplex | undefined {
  // A process that could not be started may have none.
  return (child.stdio as ChildProcess['stdio'] | undefined)?.[DESCRIPTOR.channel] as Duplex | undefined;
}

function nameOf(subject: Subject): string {
  if (!('library' in subject)) return subject.name;
  const { image, library, device } = subject;
  return displayPath(image ?? library) + (device ? ` with the device model ${displayPath(device)}` : '');
}

/** A native driver or a program, behind a child process which is replaced whenever it dies. */
export class ChildWorker<Jobs extends JobsOf<Jobs>> implements WorkerFor<Jobs> {
  private readonly printed = new OutputFile();
  private readonly journal = new Journal(namelessFile()[0]);
  private readonly descendants = new Descendants();
  private readonly lastWords = temporaryPath();
  private child: ChildProcess | undefined;
  private closing: Promise<void> | undefined;
  private environment: NodeJS.ProcessEnv | undefined;
  private subject: Subject | undefined;
  /** The child that has been given the subject. */
  private holder: ChildProcess | undefined;
  private hangs = 0;
  /** Of the latest child that has ended. */
  private exitCode: number | null = null;

  /** @param timeoutMs How long one step may take. */
  constructor(private readonly timeoutMs: number) {
    process.on('exit', this.cleanUp);
  }

  /** Lets Node start while a library is still being found or compiled. */
  startAhead(): this {
    // If that fails, so does the next try, which is reported.
    this.spawn().on('error', () => {});
    return this;
  }

  /** Comes before the first call. */
  holding(subject: Subject): this {
    this.subject = subject;
    return this;
  }

  async call<Job extends keyof Jobs & string>(
    job: Job,
    ...parameters: Parameters<Jobs[Job]>
  ): Promise<ReturnType<Jobs[Job]>> {
    // QEMU may have ended between two jobs.
    const loss = this.closing ? undefined : this.lossOfDevice(true);
    if (loss) throw loss;
    if (!this.closing && !(this.child?.pid && this.child === this.holder)) await this.load(this.subject!);
    if (this.closing) throw new Interrupted();
    this.printed.clear();
    const patience =
      this.hangs < HANGS_AT_FULL_PATIENCE
        ? this.timeoutMs
        : Math.min(this.timeoutMs, Math.max(250, this.timeoutMs / 8));
    return (await this.ask({ job, parameters }, patience)) as ReturnType<Jobs[Job]>;
  }

  output(): string {
    return this.closing ? '' : this.printed.read();
  }

  close(): Promise<void> {
    return (this.closing ??= this.stop().then(this.cleanUp));
  }

  private async stop(): Promise<void> {
    const { child } = this;
    if (!child?.pid || child.exitCode !== null || child.signalCode !== null) return;
    const ended = new Promise((resolve) => child.once('exit', resolve));
    child.kill(this.qemu ? END_WITH_QEMU : 'SIGKILL');
    const impatience = setTimeout(() => child.kill('SIGKILL'), ENDING_MS);
    await ended;
    clearTimeout(impatience);
  }

  private readonly cleanUp = (): void => {
    process.off('exit', this.cleanUp);
    this.child?.kill('SIGKILL');
    this.descendants.close();
    this.takeLastWords();
    this.journal.close();
    this.printed.close();
  };

  private takeLastWords(): string | undefined {
    try {
      const words = readFileSync(this.lastWords, 'utf8');
      rmSync(this.lastWords);
      return words;
    } catch {
      return undefined;
    }
  }

  private get qemu(): Qemu | undefined {
    return this.subject && 'library' in this.subject ? this.subject.qemu : undefined;
  }

  private lossOfDevice(hadStarted: boolean): SetupError | undefined {
    const { qemu } = this;
    const words = qemu && this.exitCode === EXIT_DEVICE_FAILED && this.takeLastWords();
    return words ? new SetupError(qemuFailure(qemu, words, hadStarted)) : undefined;
  }

  private spawn(variables: NodeJS.ProcessEnv = NO_CERTIFICATES): ChildProcess {
    const { descriptor } = this.printed;
    this.printed.clear();
    this.journal.erase();
    const charter: Charter = { badge: this.descendants.badge, lastWords: this.lastWords };
    const words = [...V8_FLAGS, packagePath('bin/child.js'), JSON.stringify(charter)];
    const child = spawn(process.execPath, words, {
      detached: process.platform !== 'win32',
      env: { ...process.env, ...variables },
      // Windows reads and writes one pipe at the same time only if it is overlapped.
      stdio: ['ignore', descriptor, descriptor, 'overlapped', this.journal.file, descriptor],
    });
    this.child = child;
    this.descendants.adopt(child);
    const channel = channelOf(child);
    // A failure of the channel means that the child is gone, which its exit reports.
    if (channel)
      receive(
        channel.on('error', () => {}),
        (answer) => child.emit('message', answer),
      );
    child.once('exit', (code) => {
      this.child = undefined;
      this.exitCode = code;
      // A process that the driver has forked holds the other end too.
      channel?.destroy();
    });
    return child;
  }

  private async load(subject: Subject): Promise<void> {
    const isLibrary = 'library' in subject;
    const needed = (this.environment ??= isLibrary ? environmentFor(subject.library) : {});
    // One that was started ahead lacks the sanitizers' runtime.
    if (Object.keys(needed).length > 0) await this.stop();
    if (this.closing) return;
    this.holder = this.child?.pid ? this.child : this.spawn(isLibrary ? { ...NO_CERTIFICATES, ...needed } : {});
    try {
      const loadingMs = Math.max(LOADING.steps * this.timeoutMs, LOADING.leastMs);
      await this.ask({ parameters: [subject] }, isLibrary ? loadingMs : OWN_WORK_MS + subject.helloMs);
    } catch (error) {
      if (error instanceof SetupError) {
        // It has no driver to do a job with.
        await this.stop();
        throw new NotLoaded(error.message);
      }
      if (!(error instanceof DriverDied)) throw error;
      throw new NotLoaded(
        `cannot load ${nameOf(subject)}: while loading: ${error.message}\n${this.output()}`.trimEnd(),
      );
    }
  }

  private ask(order: Order, patienceMs: number): Promise<unknown> {
    const child = this.child!;
    return new Promise((resolve, reject) => {
      let [pulse, silentMs, waited] = [0, 0, 0];
      let hung = false;
      let crashed: DriverDied | undefined;
      // Silence is counted in ticks that this process got to run, so a paused machine is not taken for a hang.
      const watchdog = setInterval(() => {
        if (this.closing) return;
        const now = this.journal.pulse();
        // Time spent waiting for QEMU is not the driver's.
        const excused = Math.max(0, this.journal.waited() - waited);
        waited += excused;
        [pulse, silentMs] = [now, now === pulse ? Math.max(0, silentMs + TICK_MS - excused) : 0];
        this.printed.trim();
        if (silentMs < (pulse <= 0 ? Math.max(patienceMs, OWN_WORK_MS) : patienceMs) || hung) return;
        hung = true;
        this.hangs++;
        child.kill('SIGKILL');
      }, TICK_MS);
      const settle = (): void => {
        clearInterval(watchdog);
        child.off('message', onMessage).off('exit', onExit).off('error', onError);
      };
      const onMessage = ({ value, setupError, internalError, crash }: Answer): void => {
        if (hung) return;
        if (crash) {
          crashed = new DriverDied('DRIVER-CRASH', crash.how, crash.journal);
          child.kill('SIGKILL');
          return;
        }
        settle();
        if (setupError) reject(new SetupError(`${setupError}\n${this.output()}`.trimEnd()));
        else if (internalError) reject(new Error(internalError));
        else resolve(value);
      };
      const onExit = (code: number | null, signal: NodeJS.Signals | null): void => {
        settle();
        const loss = this.lossOfDevice(order.job !== undefined);
        const lastWords = this.takeLastWords();
        if (this.closing ?? (signal && STOP_SIGNALS.includes(signal))) reject(new Interrupted(this.journal.read()));
        else if (loss) reject(loss);
        else if (crashed) reject(crashed);
        else if (hung) reject(new DriverDied('DRIVER-HANG', 'no return within the time limit', this.journal.read()));
        else
          reject(
            new DriverDied(
              'DRIVER-CRASH',
              lastWords ?? sanitizerVerdict(this.output()) ?? describeExit(code, signal),
              this.journal.read(),
            ),
          );
      };
      const onError = (error: Error): void => {
        settle();
        reject(new SetupError(`cannot start a process for the driver: ${error.message}`));
      };
      child.on('message', onMessage).on('exit', onExit).on('error', onError);
      const channel = channelOf(child);
      if (channel) send(channel, order);
    });
  }
}
