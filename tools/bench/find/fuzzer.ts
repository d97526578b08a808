import type { Fault } from '../../faults/fault.js';

export type Variant = Pick<Fault, 'name' | 'edits'>;

export const CORRECT: Variant = { name: 'correct', edits: [] };

/** One run of one fuzzer. */
export interface Trial {
  readonly seed: number;
  readonly found: boolean;
  /** From the start of the process to its first finding. A miss counts as the cap. */
  readonly seconds: number;
  /** Of the finding, from a fuzzer that saves it as a vector. */
  readonly rule?: string;
  readonly steps?: number;
}

export type Search = (seed: number, capSeconds: number) => Promise<Trial>;

export interface Fuzzer {
  readonly name: string;
  /** Builds the driver, which is not timed. */
  prepare(variant: Variant): Promise<Search>;
}
