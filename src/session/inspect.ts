import { initializes, miniportAccount, type Account, type Evidence, type MiniportAccount } from '../account/account.js';
import { adviceFor } from '../account/advice.js';
import type { Note } from '../account/rehearsal.js';
import { MODES, type Mode } from '../ndis/versions.js';
import { DriverDied, survive } from '../isolation/death.js';
import { sparingSecondAdapter } from './second-adapter.js';
import { sourceOf, type DriverOptions, type Source } from './source.js';
import type { Worker } from './jobs.js';

/** Undefined for a target that is not a miniport in the NDIS host. */
export async function lookInside(worker: Worker, evidence: Evidence = {}): Promise<MiniportAccount | undefined> {
  const notes = await survive(worker.call('rehearse'));
  if (notes instanceof DriverDied) return miniportAccount(notes.journal.records as Note[], evidence, notes.message);
  return notes && miniportAccount(notes, evidence);
}

export function accountOf(target: string, modes: readonly Mode[], miniport: MiniportAccount | undefined): Account {
  const cameUp = modes.length > 0 || (miniport !== undefined && initializes(miniport));
  return { target, initializes: cameUp, modes, miniport, next: adviceFor(modes, miniport) };
}

async function opens(worker: Worker, source: Source, mode: Mode): Promise<boolean> {
  const opened = await survive(sparingSecondAdapter(source, mode, () => worker.call('opens', mode)));
  return opened instanceof DriverDied ? opened.journal.records.length > 0 : opened;
}

/**
 * Says how far a driver gets and what it needs next. Throws a `SetupError` if the target does not even load.
 * @param onOutput Given what the driver printed.
 */
export async function inspect(options: DriverOptions, onOutput?: (output: string) => void): Promise<Account> {
  const source = await sourceOf(options);
  const worker = source.openWorker();
  try {
    const miniport = await lookInside(worker, source.evidence);
    onOutput?.(worker.output());
    const modes: Mode[] = [];
    // A hang would take its time in every mode.
    const isHopeless = miniport?.stop?.by === 'death' && miniport.stop.stage === 'load';
    for (const mode of isHopeless ? [] : MODES) if (await opens(worker, source, mode)) modes.push(mode);
    return accountOf(options.target, modes, miniport);
  } finally {
    await worker.close();
  }
}
