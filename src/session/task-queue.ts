import { symptomOf } from '../fuzz/symptom.js';
import { failedAttempt, positionIn, reblamed, withCircumstance } from '../runner/failure.js';
import { needsAttention } from '../runner/result.js';
import type { Lead } from '../runner/sequences/search.js';
import { isRobustness } from '../vectors/format.js';
import { DriverDied, Interrupted, survive } from '../isolation/death.js';
import type { Entry } from '../isolation/journal.js';
import type { Worker, Task, TimedAttempt } from './jobs.js';

const LARGEST_BATCH = 64;

/** Where in a long step the driver died. A round is noted only now and then. */
function circumstanceOf({ counts, position }: Entry, { vector }: Task): string | undefined {
  const round = counts?.round && vector.steps[position - 1]?.repeat && `round ${counts.round} or soon after`;
  const step = vector.steps.findIndex(({ failAllocation }) => failAllocation === 'each') + 1;
  return [counts?.allocation && `allocation ${counts.allocation} of step ${step} was made to fail`, round]
    .filter(Boolean)
    .join('; ');
}

/** Runs tasks ahead of their being asked for, in batches that grow while all goes well: a round trip costs more than a vector. */
export class TaskQueue {
  private readonly positions: Map<Task, number>;
  private readonly done = new Map<Task, TimedAttempt>();
  private readonly deaths = new Map<Task, DriverDied>();
  private size = 1;

  constructor(
    private readonly worker: Worker,
    private readonly tasks: readonly Task[],
  ) {
    this.positions = new Map(tasks.map((task, index) => [task, index]));
  }

  async attempt(task: Task): Promise<TimedAttempt> {
    if (!this.done.has(task)) await this.runFrom(this.positions.get(task)!);
    const attempt = this.done.get(task)!;
    const cause = task.vector.steps[0]?.everySequence && (attempt.lead ?? this.deaths.get(task));
    return cause ? this.explainSequence(task, attempt, cause) : this.resolveDoubt(task, attempt);
  }

  private async explainSequence(task: Task, attempt: TimedAttempt, cause: Lead | DriverDied): Promise<TimedAttempt> {
    const { withFailedSequence } = await import('./failed-sequence.js');
    const run = (ordinary: Task): Promise<TimedAttempt> => new TaskQueue(this.worker, [ordinary]).attempt(ordinary);
    return withFailedSequence(this.worker, task, attempt, cause, run).catch((error: unknown) => {
      if (error instanceof Interrupted) return attempt;
      throw error;
    });
  }

  /** Each try is a job of its own, so that a death in it is not held against the vector. */
  private async resolveDoubt({ vector, ndis, conventions }: Task, attempt: TimedAttempt): Promise<TimedAttempt> {
    if (!attempt.doubt) return attempt;
    const { violation, plainer } = attempt.doubt;
    const setup = { mode: { ndis, interface: vector.interface }, conventions };
    const wanted = { symptom: symptomOf(violation, false), outcome: violation.actual };
    for (const steps of plainer) {
      const shown = await this.worker.call('trial', setup, steps, wanted).catch((error: unknown) => {
        if (error instanceof DriverDied || error instanceof Interrupted) return null;
        throw error;
      });
      if (shown === null) break;
      if (shown)
        return {
          ...attempt,
          ...reblamed(attempt.failure!, shown.symptom.rules, vector, isRobustness({ steps, rules: vector.rules })),
        };
    }
    return attempt;
  }

  private async runFrom(start: number): Promise<void> {
    const batch = this.tasks.slice(start, start + this.size);
    const outcome = await survive(this.worker.call('run', batch)).catch((error: unknown) => {
      // What was finished still counts. The next batch meets the interruption again.
      if (error instanceof Interrupted && error.journal?.records.length)
        return (error.journal.records as TimedAttempt[]).slice(0, batch.length);
      throw error;
    });
    const attempts =
      outcome instanceof DriverDied ? (outcome.journal.records as TimedAttempt[]).slice(0, batch.length - 1) : outcome;
    if (outcome instanceof DriverDied) {
      const task = batch[attempts.length]!;
      const { vector, ndis } = task;
      const mismatch = { aspect: 'integrity', expected: 'the call returns', actual: outcome.message } as const;
      const attempt = failedAttempt(outcome.rule, positionIn(vector, ndis, outcome.journal.position), mismatch);
      attempts.push(withCircumstance(attempt, circumstanceOf(outcome.journal, task)));
      this.deaths.set(task, outcome);
    }
    attempts.forEach((attempt, index) => {
      this.done.set(
        batch[index]!,
        needsAttention(attempt) ? { ...attempt, output: this.worker.output() || undefined } : attempt,
      );
    });
    this.size = Math.min(2 * attempts.length, LARGEST_BATCH);
  }
}
