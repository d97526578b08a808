// Shares a run's tasks out among processes.
import { availableParallelism } from 'node:os';
import { isKernelDriver } from '../targets/native/binary.js';
import type { Driver } from './driver.js';
import { TaskQueue } from './task-queue.js';
import type { Site, Task, TimedAttempt } from './worker.js';

/** A library or a program that someone else has built may hold a real device, which two processes cannot share. */
function mayRunTwice({ info }: Driver): boolean {
  return (
    availableParallelism() > 1 && (info.compiled === true || (info.sha256 !== undefined && isKernelDriver(info.name)))
  );
}

/** Gives the attempt of each task. The search of every sequence goes on in a process of its own, beside the other vectors. */
export function lanesFor(driver: Driver, site: Site, tasks: readonly Task[]): (task: Task) => Promise<TimedAttempt> {
  const searches = tasks.filter(({ vector, conventions }) => vector.steps[0]?.everySequence && conventions.depth! > 1);
  const aside = new Map<Task, Promise<TimedAttempt>>();
  if (searches.length > 0 && searches.length < tasks.length && mayRunTwice(driver)) {
    const second = driver.addSite();
    let before: Promise<unknown> = Promise.resolve();
    for (const task of searches) {
      const attempt = before.then(() => new TaskQueue(second, [task]).attempt(task));
      aside.set(task, attempt);
      // An error comes out where the attempt is asked for, if it ever is.
      before = attempt.catch(() => {});
    }
  }
  const queue = new TaskQueue(
    site,
    tasks.filter((task) => !aside.has(task)),
  );
  return (task) => aside.get(task) ?? queue.attempt(task);
}
