import { failedAttempt, positionIn } from '../runner/failure.js';
import { DriverDied, Interrupted, survive } from './death.js';
import { needsAttention, type Site, type Task, type TimedAttempt } from './worker.js';

const LARGEST_BATCH = 64;

/** Runs tasks ahead of their being asked for, in batches that grow while all goes well: a round trip costs more than a vector. */
export class TaskQueue {
  private readonly positions: Map<Task, number>;
  private readonly done = new Map<Task, TimedAttempt>();
  private size = 1;

  constructor(
    private readonly site: Site,
    private readonly tasks: readonly Task[],
  ) {
    this.positions = new Map(tasks.map((task, index) => [task, index]));
  }

  async attempt(task: Task): Promise<TimedAttempt> {
    if (!this.done.has(task)) await this.runFrom(this.positions.get(task)!);
    return this.done.get(task)!;
  }

  private async runFrom(start: number): Promise<void> {
    const batch = this.tasks.slice(start, start + this.size);
    const outcome = await survive(this.site.call('run', batch)).catch((error: unknown) => {
      // What was finished still counts. The next batch meets the interruption again.
      if (error instanceof Interrupted && error.journal?.records.length)
        return (error.journal.records as TimedAttempt[]).slice(0, batch.length);
      throw error;
    });
    const attempts =
      outcome instanceof DriverDied ? (outcome.journal.records as TimedAttempt[]).slice(0, batch.length - 1) : outcome;
    if (outcome instanceof DriverDied) {
      const { vector, ndis } = batch[attempts.length]!;
      const mismatch = { aspect: 'integrity', expected: 'the call returns', actual: outcome.message } as const;
      attempts.push(failedAttempt(outcome.rule, positionIn(vector, ndis, outcome.journal.position), mismatch));
    }
    attempts.forEach((attempt, index) => {
      this.done.set(
        batch[index]!,
        needsAttention(attempt) ? { ...attempt, output: this.site.output() || undefined } : attempt,
      );
    });
    this.size = Math.min(2 * attempts.length, LARGEST_BATCH);
  }
}
