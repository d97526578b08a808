// Shares a run's tasks out among processes.
import { availableParallelism } from 'node:os';
import { isKernelDriver } from '../targets/native/binary.js';
import { isQemuDevice } from '../targets/qemu/device.js';
import type { Driver } from './driver.js';
import { TaskQueue } from './task-queue.js';
import type { Worker, Task, TimedAttempt } from './jobs.js';

/** A library or a program that someone else has built may hold a real device, which two processes cannot share. */
function mayRunTwice({ info }: Driver): boolean {
  return (
    availableParallelism() > 1 && (info.compiled === true || (info.sha256 !== undefined && isKernelDriver(info.name)))
  );
}

/** With fewer, a second QEMU costs more than it saves. */
const ENOUGH_TO_SHARE = 64;

/** The searches of every sequence. With QEMU, where a process mostly waits, also every other vector. */
function tasksAside({ options }: Driver, tasks: readonly Task[]): Task[] {
  const shares = tasks.length >= ENOUGH_TO_SHARE && options.device?.some(isQemuDevice) === true;
  return tasks.filter(
    ({ vector, conventions }, index) =>
      (vector.steps[0]?.everySequence && conventions.depth! > 1) || (shares && index % 2 === 1),
  );
}

/** Gives the attempt of each task. Some go on in a process of their own, beside the others. */
export function lanesFor(
  driver: Driver,
  worker: Worker,
  tasks: readonly Task[],
): (task: Task) => Promise<TimedAttempt> {
  const others = tasksAside(driver, tasks);
  const aside = new Map<Task, Promise<TimedAttempt>>();
  if (others.length > 0 && others.length < tasks.length && mayRunTwice(driver)) {
    const second = new TaskQueue(driver.addWorker(), others);
    let before: Promise<unknown> = Promise.resolve();
    for (const task of others) {
      const attempt = before.then(() => second.attempt(task));
      aside.set(task, attempt);
      // An error comes out where the attempt is asked for, if it ever is. No task is begun after it.
      attempt.catch(() => {});
      before = attempt;
    }
  }
  const queue = new TaskQueue(
    worker,
    tasks.filter((task) => !aside.has(task)),
  );
  return (task) => aside.get(task) ?? queue.attempt(task);
}
