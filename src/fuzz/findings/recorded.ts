// A fault can depend on all that a process has done. This keeps its jobs, so that another can be brought to that point.
import { closeSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { MODES } from '../../ndis/versions.js';
import { isExecTarget } from '../../targets/exec/command.js';
import { DriverDied, survive } from '../../isolation/death.js';
import type { Driver } from '../../session/driver.js';
import { namelessFile } from '../../isolation/nameless.js';
import type { Jobs, Worker } from '../../session/jobs.js';

/** About an hour of fuzzing. Past it the process is replaced, and its jobs are forgotten. */
const MAX_BYTES = 256 * 2 ** 20;
const LENGTH_BYTES = 4;

type Job = keyof Jobs;

export type Call = { [J in Job]: [job: J, ...parameters: Parameters<Jobs[J]>] }[Job];

/** What one process had done: a stretch of the record, and then these jobs. It lasts until {@link RecordedWorker.prune}. */
export interface Past {
  readonly start: number;
  readonly end: number;
  readonly lastCalls?: readonly Call[];
}

export class RecordedWorker implements Worker {
  /** Changes whenever the next job gets another process than the last. */
  generation = 0;
  private readonly file = namelessFile()[0];
  private start = 0;
  private end = 0;
  /** The disk has no room, which only costs the rest of this process's record. */
  private full = false;

  constructor(
    private readonly driver: Driver,
    private worker: Worker,
  ) {
    if (worker === driver.worker) for (const mode of MODES) this.record(['survey', mode]);
  }

  get past(): Past {
    return { start: this.start, end: this.end };
  }

  async call<J extends Job>(job: J, ...parameters: Parameters<Jobs[J]>): Promise<ReturnType<Jobs[J]>> {
    this.record([job, ...parameters]);
    try {
      return await this.worker.call(job, ...parameters);
    } catch (error) {
      if (error instanceof DriverDied) this.forget();
      throw error;
    }
  }

  /** The next job gets a process that has done nothing. */
  async renew(): Promise<void> {
    if (this.start === this.end && !this.full) return;
    await this.driver.removeWorker(this.worker);
    this.worker = this.driver.addWorker();
    this.forget();
  }

  /**
   * Lends a process that has done nothing. This one is kept, as it has warmed up, unless the target is a program:
   * a bridge to a lab adapter may allow only one at a time.
   */
  async withFresh<T>(use: (worker: Worker) => Promise<T>): Promise<T> {
    const { driver } = this;
    if (isExecTarget(driver.info.name)) return this.renew().then(() => use(this));
    const fresh = driver.addWorker();
    try {
      return await use(fresh);
    } finally {
      // Nobody has to wait for its end but the driver, which does when it closes.
      void driver.removeWorker(fresh);
    }
  }

  /** Brings a new process to the same point. If the driver dies on the way, it goes on from there as a run would. */
  async relive({ start, end, lastCalls = [] }: Past): Promise<void> {
    const perform = ([job, ...parameters]: Call): Promise<unknown> => survive(this.call(job, ...parameters));
    await this.renew();
    for (let at = start; at < end;) {
      const length = this.read(at, LENGTH_BYTES).readUInt32LE();
      await perform(JSON.parse(this.read(at + LENGTH_BYTES, length).toString()) as Call);
      at += LENGTH_BYTES + length;
    }
    for (const call of lastCalls) await perform(call);
  }

  /** Keeps the record within its limit. Call it where no {@link Past} is held. */
  async prune(): Promise<void> {
    if (this.end < MAX_BYTES && !this.full) return;
    await this.renew();
    ftruncateSync(this.file, 0);
    [this.start, this.end, this.full] = [0, 0, false];
  }

  output(): string {
    return this.worker.output();
  }

  close(): Promise<void> {
    closeSync(this.file);
    return this.worker.close();
  }

  private forget(): void {
    this.start = this.end;
    this.generation++;
  }

  private record(call: unknown[]): void {
    const bytes = Buffer.from(' '.repeat(LENGTH_BYTES) + JSON.stringify(call));
    bytes.writeUInt32LE(bytes.length - LENGTH_BYTES);
    try {
      this.full ||= writeSync(this.file, bytes, 0, bytes.length, this.end) < bytes.length;
    } catch {
      this.full = true;
    }
    if (!this.full) this.end += bytes.length;
  }

  private read(at: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    readSync(this.file, bytes, 0, length, at);
    return bytes;
  }
}
