// What a campaign comes to: its figures, and what is wrong with it.
import type { Trial } from './campaign.js';
import type { Label } from './labels.js';

type Labels = ReadonlyMap<string, Label>;

const CLASSES = [
  'killed',
  'not started',
  'same code',
  'equivalent',
  'permitted',
  'gap',
  'missed',
  'unclassified',
] as const;

function classOf({ fate, key }: Trial, labels: Labels): string {
  return fate === 'survived' ? (labels.get(key)?.kind ?? 'unclassified') : fate;
}

export function share(part: number, whole: number): string {
  return `${part}/${whole}${whole === 0 ? '' : ` = ${((100 * part) / whole).toFixed(1)}%`}`;
}

export function describeScore(trials: readonly Trial[], labels: Labels): string[] {
  const within = (name: string): Trial[] => trials.filter((trial) => classOf(trial, labels) === name);
  const count = (name: string): number => within(name).length;
  const row = (name: string): string => {
    const skipping = within(name).filter((trial) => trial.fate === 'survived' && trial.skipped > 0).length;
    const deaths = within(name).filter(
      (trial) => trial.fate === 'killed' && /^DRIVER-(CRASH|HANG)$/.test(`${trial.rule}`),
    ).length;
    const note = skipping > 0 ? ` (${skipping} make vectors skip)` : deaths > 0 ? ` (${deaths} crash or hang)` : '';
    return `${String(count(name)).padStart(6)} ${name}${note}`;
  };
  const compiled = trials.length - count('not compiled');
  // A run on a library that does not start ends with exit status 2, so nobody takes it for a pass.
  const detected = count('killed') + count('not started');
  const faulty = compiled - count('same code') - count('equivalent') - count('permitted');
  return [
    `${trials.length} mutants, of which ${compiled} compile`,
    ...CLASSES.map(row),
    `raw score       ${share(detected, compiled)}`,
    `adjusted score  ${share(detected, faulty)}, leaving out same code, equivalent and permitted`,
  ];
}

/** @param byFuzzer A short fuzzing run may miss anything, and may find what a vector cannot express. */
export function objectionTo(trial: Trial, labels: Labels, byFuzzer: boolean): string | undefined {
  const label = labels.get(trial.key);
  const place = `${trial.key} (line ${trial.line})`;
  if (label?.kind === 'missed') return undefined;
  if (trial.fate === 'killed' && label && !(byFuzzer && label.kind === 'gap'))
    return `labelled ${label.kind}, but killed by ${trial.by} (${trial.rule}): ${place}`;
  if (trial.fate === 'not started' && label) return `labelled ${label.kind}, but does not start: ${place}`;
  if (trial.fate === 'survived' && trial.differing && label?.kind === 'equivalent')
    return `labelled equivalent, but ${trial.differing} vectors get other answers: ${place}`;
  return trial.fate === 'survived' && !label && !byFuzzer ? `survived, and has no label: ${place}` : undefined;
}

export function staleLabels(mutants: readonly { key: string }[], labels: Labels): string[] {
  const keys = new Set(mutants.map(({ key }) => key));
  return [...labels.keys()].filter((key) => !keys.has(key)).map((key) => `a label matches no mutant: ${key}`);
}
