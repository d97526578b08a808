// The drivers for which release 0.1.0 (commit e94062f) wrote the files in this folder.
// sriov-only.baseline.json is for test/host/software, built with SRIOV_ONLY.
import { faultNamed } from '../../../tools/faults/catalogue.js';
import { replace } from '../../../tools/faults/fault.js';

const editsOf = (...names) => names.flatMap((name) => faultNamed(name).edits);

/** It has a real fault, and much that is now permitted, only advised against, or put down to another rule. */
export const MIXED = {
  name: 'mixed',
  edits: [
    ...editsOf('flag-ignored', 'modify-refused', 'switch-not-deleted', 'released-backwards', 'short-count-invalid'),
    replace('capabilities.c', 'caps->NumQueues = MAX_QUEUES;', 'caps->NumQueues = MAX_QUEUES - 1;'),
    replace('capabilities.c', 'MaxNumVPorts = MAX_VPORTS', 'MaxNumVPorts = MAX_VPORTS - 1'),
  ],
};

export const NO_FILTERS = faultNamed('no-filters');
