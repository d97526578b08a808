import { median, table } from '../measure.js';
import type { Trial } from './fuzzer.js';

export interface FaultResult {
  readonly fault: string;
  /** By the fuzzer's name. */
  readonly trials: Readonly<Record<string, readonly Trial[]>>;
}

const medianSeconds = (trials: readonly Trial[]): number => median(trials.map(({ seconds }) => seconds));
const foundBy = (fuzzer: string, { trials }: FaultResult): boolean => trials[fuzzer]!.some(({ found }) => found);
const stepsIn = (trials: readonly Trial[]): number[] => trials.flatMap(({ steps }) => steps ?? []);
const namesOf = (results: readonly FaultResult[]): string => results.map(({ fault }) => fault).join(', ') || 'none';

function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function headOf(fuzzers: readonly string[]): string[] {
  return ['fault', ...fuzzers.flatMap((name) => [`${name}, median`, 'worst', 'found']), 'steps'];
}

export function rowOf({ fault, trials }: FaultResult): (string | number)[] {
  const cells = Object.values(trials).flatMap((each) => [
    medianSeconds(each).toFixed(2),
    Math.max(...each.map(({ seconds }) => seconds)).toFixed(2),
    `${each.filter(({ found }) => found).length} of ${each.length}`,
  ]);
  const steps = stepsIn(trials.ours ?? []);
  return [fault, ...cells, steps.length > 0 ? median(steps) : '-'];
}

/** @param fuzzers One or two. A fault counts as found if any seed found it. */
export function summaryOf(fuzzers: readonly string[], results: readonly FaultResult[]): string {
  const [first, second] = fuzzers as [string, string?];
  const meansOf = (label: string, some: readonly FaultResult[]): string[][] => {
    if (some.length === 0) return [];
    const means = fuzzers.map((name) => geometricMean(some.map(({ trials }) => medianSeconds(trials[name]!))));
    const figures = second ? [...means, means[0]! / means[1]!] : means;
    return [[`${label} (${some.length})`, ...figures.map((figure) => figure.toFixed(2))]];
  };
  const foundByAll = results.filter((result) => fuzzers.every((name) => foundBy(name, result)));
  const lines = [
    table(
      ['geometric mean of the medians', ...fuzzers, ...(second ? ['ratio'] : [])],
      [...meansOf('all faults', results), ...meansOf(second ? 'found by both' : 'found', foundByAll)],
    ),
    '',
    ...fuzzers.map((name) => `Missed by ${name}: ${namesOf(results.filter((result) => !foundBy(name, result)))}.`),
  ];
  if (second) {
    const lost = results.filter((result) => foundBy(second, result) && !foundBy(first, result));
    lines.push(`Found by ${second} and missed by ${first}: ${namesOf(lost)}.`);
  }
  const steps = stepsIn(results.flatMap(({ trials }) => trials.ours ?? []));
  if (steps.length > 0)
    lines.push(`Our median finding has ${median(steps)} steps, and the longest ${Math.max(...steps)}.`);
  return lines.join('\n');
}
