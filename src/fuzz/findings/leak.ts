import type { Result } from '../../runner/result.js';
import { actionKeys, type VectorJson } from '../../vectors/format.js';

/** Shrinking has taken away every round that could go, so what is left of a `repeat` says what adds up. */
export function withLeakNamed(result: Result, { steps, rules }: VectorJson): Result {
  const { failure } = result;
  const repeat = steps.slice(0, failure?.step).findLast((step) => step.repeat)?.repeat;
  if (!failure || !repeat || failure.rule !== rules?.[0]) return result;
  const round = [...new Set(repeat.steps.flatMap(actionKeys))].join(' and ');
  const values = repeat.vary ? ', with values that keep changing' : '';
  const note = `It shows after ${repeat.times} rounds of ${round}${values}. Look for what each round leaks or counts.`;
  return { ...result, failure: { ...failure, note: [failure.note, note].filter(Boolean).join(' ') } };
}
