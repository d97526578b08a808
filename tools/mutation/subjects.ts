// The correct drivers into which faults are put.
import { loadConfig } from '#dist/cli/config.js';
import { packagePath } from '#dist/files/package.js';
import { EXAMPLE_BUFFER, type DriverOptions } from '#dist/session/source.js';

export interface Subject {
  /** Of its C files. */
  readonly folder: string;
  /** The file that explains its surviving mutants. */
  readonly labels: string;
  /** What its vendor would declare in the config. */
  readonly declared: Pick<DriverOptions, 'coalescingBuffer' | 'distinctVlans'>;
  /** If only a sample of its mutants is labelled, the size of that one, which has the seed 1. */
  readonly labelledSample?: number;
}

export const SILICON_FOLDER = packagePath('tools/subjects/silicon');
export const SILICON_CONFIG = packagePath('tools/subjects/silicon/ndis-conform.json');

export const SUBJECTS = {
  example: {
    folder: packagePath('native/example'),
    labels: packagePath('tools/mutation/survivors.json'),
    declared: { coalescingBuffer: EXAMPLE_BUFFER },
    labelledSample: 400,
  },
  silicon: {
    folder: SILICON_FOLDER,
    labels: packagePath('tools/subjects/silicon/survivors.json'),
    declared: { distinctVlans: loadConfig(SILICON_CONFIG).distinctVlans },
    labelledSample: 400,
  },
} satisfies Record<string, Subject>;
