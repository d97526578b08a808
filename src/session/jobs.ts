import { rehearse, type Note } from '../account/rehearsal.js';
import { SetupError } from '../files/errors.js';
import { FuzzJobs } from '../fuzz/jobs.js';
import type { Setup } from '../fuzz/setups.js';
import { withCalls, type Target } from '../ndis/adapter.js';
import type { Mode, NdisVersion } from '../ndis/versions.js';
import { HostLimit } from '../runner/exchange.js';
import { withPlayback, type Conventions } from '../runner/playback.js';
import { Replayer, type Arriving, type Bench, type Progress } from '../runner/replay.js';
import { needsAttention, type Attempt } from '../runner/result.js';
import { runVector, type Observer } from '../runner/run-vector.js';
import { candidatesIn } from '../runner/sequences/search.js';
import { surveyMode, type Survey } from '../runner/survey.js';
import type { StepJson, Vector } from '../vectors/format.js';
import type { WorkerFor } from '../isolation/worker.js';
import { hasPrinted } from '../isolation/output.js';

/** One vector at one version. */
export interface Task {
  readonly vector: Vector;
  readonly ndis: NdisVersion;
  readonly conventions: Conventions;
}

export type TimedAttempt = Attempt & { readonly milliseconds?: number };

function noticingClose(target: Target, closing: () => void): Target {
  return {
    takeEvents: () => target.takeEvents(),
    open(mode, opening) {
      const adapter = target.open(mode, opening);
      return typeof adapter === 'number' ? adapter : withCalls(adapter, { close: () => (closing(), adapter.close()) });
    },
  };
}

/** Whole jobs that are done next to the driver. */
export class Jobs extends FuzzJobs {
  private replayer: Replayer | undefined;

  survey(mode: Mode): Survey | number {
    this.journal?.restart(0);
    try {
      return surveyMode(this.target, mode);
    } catch (error) {
      throw error instanceof HostLimit ? new SetupError(`the driver cannot be started here: ${error.message}`) : error;
    }
  }

  /** Whether an adapter opens. If the driver dies in closing it, the journal has a record. */
  opens(mode: Mode): boolean {
    this.journal?.restart(0);
    const adapter = this.target.open(mode);
    if (typeof adapter !== 'number') {
      this.journal?.append(true);
      adapter.close();
    }
    this.target.takeEvents();
    return typeof adapter !== 'number';
  }

  /** Takes a miniport through its life once; undefined for any other target. If it dies, the journal has the notes. */
  rehearse(): Note[] | undefined {
    const { target, journal } = this;
    if (!target.inspector) return undefined;
    const notes: Note[] = [];
    journal?.restart(0);
    rehearse(target, target.inspector, (note) => {
      notes.push(note);
      journal?.append(note);
    });
    return notes;
  }

  /**
   * Stops after a task that fails or makes the driver print, so that all output belongs to the last attempt.
   * If the driver dies, the journal has the attempts before that one.
   */
  run(tasks: readonly Task[]): TimedAttempt[] {
    const { journal, watcher } = this;
    const attempts: TimedAttempt[] = [];
    const observer: Observer = {
      ...watcher,
      going: () => journal?.beat(),
      counting: (what, number) => journal?.count(what, number),
    };
    journal?.restart(0);
    for (const { vector, ndis, conventions } of tasks) {
      const began = performance.now();
      // A vector that fails or is skipped closes the adapter early; a crash there is not that step's.
      const target = noticingClose(this.target, () => watcher.before(vector.steps.length + 1));
      const attempt = {
        ...runVector(target, vector, ndis, conventions, observer),
        milliseconds: performance.now() - began,
      };
      for (const what of ['allocation', 'round'] as const) journal?.count(what, 0);
      attempts.push(attempt);
      if (needsAttention(attempt) || (journal && hasPrinted())) break;
      journal?.append(attempt);
    }
    // So that the next job, should it be cut off before it begins, is not credited with these.
    journal?.restart(0);
    return attempts;
  }

  /** For a driver that died in a block of `everySequence`: steps that may show that again. */
  sequencesOf({ mode, conventions }: Setup, depth: number, block: number): StepJson[][] {
    this.journal?.restart(0);
    const capabilities = withPlayback(this.target, mode, conventions, (playback) => playback.capabilities);
    this.journal?.rest();
    return typeof capabilities === 'number' ? [] : candidatesIn(capabilities, depth, block);
  }

  /** Unlike the other jobs, this leaves its adapter open for the next batch, until {@link endReplay}. */
  replay(bench: Bench, frames: readonly Arriving[], last: boolean): Progress {
    this.journal?.restart(0);
    this.replayer ??= new Replayer(this.target, bench, (frame) => this.journal?.moveTo(frame));
    return this.replayer.play(frames, last);
  }

  endReplay(): Attempt | undefined {
    const { replayer } = this;
    this.replayer = undefined;
    return replayer?.finish();
  }
}

export type Worker = WorkerFor<Jobs>;
