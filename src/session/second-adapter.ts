// The NDIS host tries a software miniport's second adapter at the first open, and a crash there takes the process along.
import type { Mode } from '../ndis/versions.js';
import { DriverDied } from '../isolation/death.js';
import type { Source } from './source.js';

/**
 * Does a job that opens an adapter. If the driver dies of it under the basic interface, and lives without a second
 * adapter, it goes without one from then on: many a driver is written for one adapter only.
 */
export async function sparingSecondAdapter<T>({ subject }: Source, mode: Mode, job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof DriverDied) || mode.interface !== 'basic' || !subject || subject.device) throw error;
  }
  subject.singleAdapter = true;
  try {
    return await job();
  } catch (error) {
    subject.singleAdapter = false;
    throw error;
  }
}
