import type { Entry } from './journal.js';
import type { Job } from './worker.js';

/** From the parent. Without a job, the child only loads the driver. */
export interface Order {
  readonly job?: Job;
  readonly parameters: unknown[];
}

export interface Answer {
  readonly value?: unknown;
  readonly setupError?: string;
  /** The program of an `exec:` target has ended. The child is of no more use. */
  readonly crash?: { readonly how: string; readonly journal: Entry };
  /** A fault of ours, never to be held against the driver. */
  readonly internalError?: string;
}
