// Ways to write the steps that showed a fault as those of a vector.
import { createHash } from 'node:crypto';
import { isTraffic } from '../shrink/shrink.js';
import type { Mode } from '../../ndis/versions.js';
import { ruleOf, type RuleId } from '../../rules/catalogue.js';
import { checkVector } from '../../vectors/check.js';
import type { StepJson, VectorJson } from '../../vectors/format.js';

/** A vector needs a step, even where opening the adapter is enough. */
const IDLE: StepJson = { advance: 0 };

/** Has the rules judge each request, for steps whose answers are not known. */
export function leniently(steps: readonly StepJson[]): StepJson[] {
  const isRequest = (step: StepJson): boolean =>
    (!isTraffic(step) && !step.open && !step.repeat) || step.query === 'matchCount';
  return steps.map((step) => {
    if (step.repeat) return { ...step, repeat: { ...step.repeat, steps: leniently(step.repeat.steps) } };
    return isRequest(step) ? { ...step, expect: 'any' } : step;
  });
}

/** For steps whose answers are not known: as they are if that is a valid vector, then leniently. */
export function unansweredWordings(steps: StepJson[], mode: Mode): StepJson[][] {
  return checkVector({ id: '', interface: mode.interface, steps }) ? [leniently(steps)] : [steps, leniently(steps)];
}

/** Not every allowance can be put into an `expect`; without one, the rules themselves judge the last step. */
export function answeredWordings(steps: StepJson[]): StepJson[][] {
  const last = steps.at(-1);
  return last?.receive === undefined && last?.advance === undefined
    ? [steps]
    : [steps, steps.with(-1, { ...last, expect: undefined })];
}

/** A vector that is named for its rule and its steps. @param origin The first part of its id. */
export function vectorFor(
  origin: string,
  rule: RuleId,
  mode: Mode,
  steps: StepJson[],
): VectorJson & { title: string; ndis: [Mode['ndis']]; rules: [RuleId] } {
  const digest = createHash('sha256')
    .update(JSON.stringify([mode, steps]))
    .digest('hex');
  const { statement } = ruleOf(rule);
  return {
    id: `${origin}/${rule.toLowerCase()}-${digest.slice(0, 8)}`,
    title: statement[0]!.toUpperCase() + statement.slice(1),
    ndis: [mode.ndis],
    interface: mode.interface,
    rules: [rule],
    steps: steps.length > 0 ? steps : [IDLE],
  };
}

export function fileNameOf({ id }: VectorJson): string {
  return `${id.slice(id.indexOf('/') + 1)}.json`;
}
