// Feeds one capture to a driver in batches, and carries on past the driver's deaths.
import { SetupError } from '../files/errors.js';
import { readCapture } from '../frames/capture/read.js';
import { MAX_FRAME } from '../frames/ethernet.js';
import { mendFrame } from '../frames/mend/mend.js';
import { failedAttempt } from '../runner/failure.js';
import { framePosition, type Arriving, type Bench, type Fate, type Incident } from '../runner/replay.js';
import type { Attempt } from '../runner/result.js';
import type { StepJson } from '../vectors/format.js';
import { DriverDied, Interrupted, survive } from '../isolation/death.js';
import type { Worker } from './jobs.js';

const BATCH = { frames: 2048, bytes: 2 ** 20 };
const NANOSECONDS_PER_MS = 1_000_000n;

export interface Listener {
  readonly signal?: AbortSignal;
  fate(fate: Fate): void;
  incident(incident: Incident): void;
}

/** The batches of a capture. The error that ends a damaged one is returned after them. */
function* batchesOf(path: string): Generator<Arriving[], SetupError | undefined> {
  let batch: Arriving[] = [];
  let [frame, size] = [0, 0];
  let clock: bigint | undefined;
  let damage: SetupError | undefined;
  try {
    for (const { bytes: captured, originalLength, timestamp } of readCapture(path)) {
      frame++;
      const whole = captured.length < originalLength ? undefined : mendFrame(captured);
      if ((whole?.bytes.length ?? originalLength) > MAX_FRAME)
        batch.push({ frame, gap: 0, reason: `longer than ${MAX_FRAME} bytes` });
      else if (!whole) batch.push({ frame, gap: 0, reason: "cut short by the capture's snap length" });
      else {
        // Whole milliseconds of each stamp, not of each gap, or a dense capture's time would never pass.
        const now = timestamp / NANOSECONDS_PER_MS;
        const gap = Math.max(0, Number(now - (clock ?? now)));
        clock = now;
        const { bytes, mended, badChecksum } = whole;
        batch.push({
          frame,
          gap,
          bytes: Buffer.from(bytes).toString('base64'),
          mended: mended.length > 0 ? mended : undefined,
          badChecksum: badChecksum || undefined,
        });
        size += bytes.length;
      }
      if (batch.length < BATCH.frames && size < BATCH.bytes) continue;
      yield batch;
      [batch, size] = [[], 0];
    }
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    damage = error;
  }
  yield batch;
  return damage;
}

export class CaptureFeed {
  /** Sent, and with no fate yet. */
  private unsettled: Arriving[] = [];

  constructor(
    private readonly worker: Worker,
    private readonly bench: Bench,
    private readonly listener: Listener,
  ) {}

  /** Returns what is wrong with the file, and what went wrong when the adapter was closed. */
  async play(path: string): Promise<{ damage?: string; closing?: Attempt }> {
    const batches = batchesOf(path);
    try {
      let next = batches.next();
      for (; !next.done; next = batches.next()) await this.send(next.value, false);
      await this.send([], true);
      return { damage: next.value?.message, closing: await this.close() };
    } finally {
      batches.return(undefined);
    }
  }

  private async close(): Promise<Attempt | undefined> {
    const closing = await survive(this.worker.call('endReplay'));
    return closing instanceof DriverDied ? this.deathOf(closing, 'close') : (closing ?? undefined);
  }

  private deathOf({ rule, message }: DriverDied, action: string, frame?: Uint8Array): Attempt {
    const mismatch = { aspect: 'integrity', expected: 'the call returns', actual: message, frame } as const;
    const attempt = failedAttempt(rule, framePosition(this.bench.mode, action), mismatch);
    return { ...attempt, output: this.worker.output() || undefined };
  }

  private async send(batch: Arriving[], last: boolean): Promise<void> {
    const { worker, bench, listener } = this;
    for (let frames = batch; frames.length + this.unsettled.length > 0;) {
      if (listener.signal?.aborted) throw new Interrupted();
      const sent = [...this.unsettled, ...frames];
      const progress = await survive(worker.call('replay', bench, frames, last));
      if (!(progress instanceof DriverDied)) {
        this.unsettled = sent.slice(progress.fates.length);
        for (const incident of progress.incidents) listener.incident(incident);
        for (const fate of progress.fates) listener.fate(fate);
        return;
      }
      const index = sent.findIndex(({ frame }) => frame === progress.journal.position);
      const fatal = sent[index];
      if (!fatal)
        throw new SetupError(
          `the driver's process ended between frames: ${progress.message}\n${worker.output()}`.trimEnd(),
        );
      const bytes = Buffer.from(fatal.bytes!, 'base64');
      const attempt = this.deathOf(progress, 'receive', bytes);
      // What was known of the frames before it went down with the process.
      this.unsettled = [];
      await this.send(sent.slice(0, index), true);
      const steps: StepJson[] = [{ receive: bytes.toString('hex') }];
      const { mended } = fatal;
      listener.incident({ ...attempt, frame: fatal.frame, mended, steps });
      listener.fate({
        frame: fatal.frame,
        queue: null,
        vport: null,
        filter: null,
        verdict: 'fail',
        rule: progress.rule,
        ...(mended && { mended }),
      });
      frames = sent.slice(index + 1);
    }
  }
}
