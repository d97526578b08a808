// Which vectors a faulty driver is run on. Most of a whole run's time goes to the few that play their steps many times.
import type { RuleId } from '../../src/rules/catalogue.js';
import type { Vector } from '../../src/vectors/format.js';
import { selectVectors } from '../../src/vectors/select.js';

const isLong = ({ steps }: Vector) =>
  steps.some((step) => step.repeat || step.everySequence || step.failAllocation === 'each');

const ALL = selectVectors();
export const SHORT_VECTORS = ALL.filter((vector) => !isLong(vector));
const SHORT_FIRST = [...SHORT_VECTORS, ...ALL.filter(isLong)];

/** The short ones come first. No vector is about dying on a frame, so any can meet that. */
export function vectorsAbout(rule: RuleId): Vector[] {
  if (rule === 'DRIVER-CRASH' || rule === 'DRIVER-HANG') return SHORT_VECTORS;
  return SHORT_FIRST.filter(({ rules }) => rules.includes(rule));
}
