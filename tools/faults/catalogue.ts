import { SetupError } from '#dist/files/errors.js';
import { didYouMean } from '#dist/files/suggest.js';
import { BASIC_FAULTS } from './basic.js';
import { CAPABILITY_FAULTS } from './capabilities.js';
import { COALESCING_FAULTS } from './coalescing.js';
import { CONFIGURATION_FAULTS } from './configuration.js';
import { DEEP_FAULTS } from './deep.js';
import type { Fault } from './fault.js';
import { LIFE_FAULTS } from './life.js';
import { MATCHING_FAULTS } from './matching.js';
import { PLAIN_ADAPTER_FAULTS } from './plain-adapter.js';
import { REPORTED_FAULTS } from './reported.js';
import { REQUEST_FAULTS } from './requests.js';
import { UNSEEN_FAULTS } from './unseen.js';
import { VARIED_FAULTS } from './varied.js';
import { VF_FAULTS } from './virtual-functions.js';

/** Every faulty build of the C example. */
export const FAULTS: readonly Fault[] = [
  ...BASIC_FAULTS,
  ...REPORTED_FAULTS,
  ...MATCHING_FAULTS,
  ...REQUEST_FAULTS,
  ...COALESCING_FAULTS,
  ...CAPABILITY_FAULTS,
  ...LIFE_FAULTS,
  ...CONFIGURATION_FAULTS,
  ...VF_FAULTS,
  ...PLAIN_ADAPTER_FAULTS,
  ...DEEP_FAULTS,
  ...VARIED_FAULTS,
  ...UNSEEN_FAULTS,
];

export function faultNamed(name: string): Fault {
  const fault = FAULTS.find((candidate) => candidate.name === name);
  if (fault) return fault;
  throw new SetupError(
    `no fault is named ${name}${didYouMean(
      name,
      FAULTS.map((known) => known.name),
    )}`,
  );
}
