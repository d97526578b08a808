import { Interrupted } from './death.js';

/** An object whose methods are jobs. Arguments and results are plain JSON, as they may cross processes. */
export type JobsOf<Jobs> = { readonly [Name in keyof Jobs]: (...parameters: never[]) => unknown };

/** Somewhere that jobs are done next to a driver, one at a time. */
export interface WorkerFor<Jobs extends JobsOf<Jobs>> {
  /** Rejects with `DriverDied` if the driver crashes or hangs; the next call then gets a fresh process. */
  call<Job extends keyof Jobs & string>(job: Job, ...parameters: Parameters<Jobs[Job]>): Promise<ReturnType<Jobs[Job]>>;
  /** What the driver printed during the last call. */
  output(): string;
  close(): Promise<void>;
}

export function perform(jobs: object, job: string, parameters: unknown[]): unknown {
  return (jobs as Record<string, (...values: unknown[]) => unknown>)[job]!(...parameters);
}

/** For a target that cannot crash the process. */
export function inProcess<Jobs extends JobsOf<Jobs> & object>(jobs: Jobs): WorkerFor<Jobs> {
  let closed = false;
  return {
    async call(job, ...parameters) {
      // Lets signals and timers through between jobs.
      await new Promise(setImmediate);
      if (closed) throw new Interrupted();
      return perform(jobs, job, parameters) as never;
    },
    output: () => '',
    close() {
      closed = true;
      return Promise.resolve();
    },
  };
}
