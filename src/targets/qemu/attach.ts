// Has the NDIS host start QEMU. It runs next to the driver.
import koffi, { type LibraryHandle } from 'koffi';
import { SetupError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import { hasExport } from '../native/library.js';
import { startThread } from '../native/system.js';
import type { Qemu } from './command.js';

/** How the host reaches the parent while the driver has the thread. */
export interface Lifeline {
  /** A descriptor, and the place in its file for the milliseconds spent waiting for QEMU. */
  readonly journal: number;
  readonly waitedAt: number;
  /** The file that says why this process has ended. */
  readonly lastWords: string;
}

/** Ends this process if QEMU does not start. */
export function attachQemu(host: LibraryHandle, path: string, { words }: Qemu, lifeline: Lifeline): void {
  if (!hasExport(host, 'ndc_host_start_qemu'))
    throw new SetupError(`${displayPath(path)} was built by a release without QEMU devices: build it again`);
  const start = host.func('void ndc_host_start_qemu(void *, int, uint32_t, const char *)');
  start(Buffer.from(`${words.join('\0')}\0\0`), lifeline.journal, lifeline.waitedAt, lifeline.lastWords);
  if (!startThread(koffi.address(host.symbol('ndc_host_watch_qemu'))))
    throw new SetupError('cannot start a thread to watch QEMU');
  host.func('void ndc_host_attach_qemu()')();
}
