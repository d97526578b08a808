import type { Result } from '../../runner/result.js';
import { actionKeys, type VectorJson } from '../../vectors/format.js';

/** Shrinking has taken away every round that could go, so what is left of a `repeat` says what adds up. */
export function withLeakNamed(result: Result, { steps }: VectorJson): Result {
  const { failure } = result;
  const repeat = steps.findLast((step) => step.repeat)?.repeat;
  if (!failure || !repeat) return result;
  const round = [...new Set(repeat.steps.flatMap(actionKeys))].join(' and ');
  const values = repeat.vary ? ', with values that keep changing' : '';
  const note = `It takes ${repeat.times.toLocaleString('en-US')} rounds of ${round}${values}. Look for what each round leaks or counts.`;
  return { ...result, failure: { ...failure, note: [failure.note, note].filter(Boolean).join(' ') } };
}
