// One bug can fail hundreds of vectors. This finds the one to read first, and puts the others under it.
import type { Result } from '../runner/result.js';
import { placeOfFailure, type TargetArguments } from './failure.js';
import { groupedInOrder } from './grouped.js';
import { formatResult, paint } from './terminal.js';
import { plural, visible } from './text.js';

const GRAVITY = ['fail', 'error', 'warn'];

/** Lower is plainer: conformance before robustness, a vector that is about the rule before one that ran into it, then fewer steps. */
function plainness({ verdict, rules, failure }: Result): number[] {
  const { rule, robustness, step = 0, filters = [] } = failure ?? {};
  const aside = rule ? rules.indexOf(rule) : 0;
  return [
    GRAVITY.indexOf(verdict),
    Number(robustness === true),
    aside < 0 ? 2 : Math.min(aside, 1),
    step,
    filters.map(({ text }) => text).join().length,
  ];
}

export function byPlainness(a: Result, b: Result): number {
  const other = plainness(b);
  return (
    plainness(a)
      .map((value, index) => value - other[index]!)
      .find(Boolean) ?? 0
  );
}

/** The same rule, and for a crash or a failed assertion the same death. */
function causeOf({ id, verdict, failure, reason }: Result): string {
  const rule = failure?.rule;
  return `${verdict} ${rule ? `${rule} ${rule.startsWith('DRIVER-') ? failure.actual : ''}` : (reason ?? id)}`;
}

function lineFor(result: Result): string {
  const { verdict, id, novelty } = result;
  return `  ${paint(verdict, verdict.toUpperCase())} ${visible(id)}  ${visible(placeOfFailure(result))}${novelty ? `  (${novelty})` : ''}`;
}

/** @param verbose Shows each failure in full, and known ones too. */
export function formatFailures(results: readonly Result[], target: TargetArguments, verbose = false): string[] {
  const shown = results.filter(({ verdict, known }) => GRAVITY.includes(verdict) && (verbose || known === undefined));
  return groupedInOrder(shown.sort(byPlainness), causeOf).flatMap(([, group]) => {
    if (verbose || group.length === 1) return group.map((result) => formatResult(result, target));
    const [first, ...others] = group;
    const heading = `  ${plural(others.length, 'more vector')} with the same ${first!.failure ? 'rule broken' : 'reason'}:`;
    return [formatResult(first!, target).trimEnd(), heading, ...others.map(lineFor), ''];
  });
}
