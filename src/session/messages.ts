import type { Job } from './worker.js';

/** From the parent. Without a job, the child only loads the driver. */
export interface Order {
  readonly job?: Job;
  readonly parameters: unknown[];
}

export interface Answer {
  readonly value?: unknown;
  readonly setupError?: string;
  /** A fault of ours, never to be held against the driver. */
  readonly internalError?: string;
}
