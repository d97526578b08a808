import { MENDS, type Mend } from '../frames/mend/mend.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { total, type Counts, type Routes } from '../session/replay-counts.js';
import type { ReplayedCapture, ReplayReport } from '../session/replay.js';
import { summarise, type RunReport } from '../session/run.js';
import { paint, section, targetNotes } from './terminal.js';
import { plural, visible } from './text.js';

function lines(counts: Counts, label: (key: string) => string = (key) => key): string[] {
  return Object.entries(counts).map(
    ([key, count]) => `  ${count.toLocaleString('en-US').padStart(9)}  ${visible(label(key))}`,
  );
}

export function framesJudged({ pass, fail, warn }: ReplayReport['summary']): number {
  return pass + fail + warn;
}

function mendedSection(mended: Counts): string[] {
  return section(
    'Mended before playing:',
    lines(mended, (key) => MENDS[key as Mend]),
  );
}

function cannotFailSection(reasons: Counts): string[] {
  return section(
    'Cannot fail, as they pass whether indicated or lost:',
    lines(reasons, (key) => `${key}: ${ruleOf(key as RuleId).statement}`),
  );
}

function routeSections({ counts, cannotFail, interface: name }: ReplayReport): string[] {
  const [word, place] = name === 'sriov' ? (['VPort', 'vport'] as const) : (['queue', 'queue'] as const);
  const both = (by: keyof Routes, label: (key: string) => string): string[] => [
    ...lines(counts[by], label),
    ...lines(cannotFail[by], (key) => `${label(key)} (cannot fail)`),
  ];
  return [
    ...section(
      `By ${word}:`,
      both(place, (key) => (key === 'none' ? 'not indicated' : `${word} ${key}`)),
    ),
    ...section('By filter:', [
      ...both('filter', (key) => (key === 'none' ? 'no filter' : `filter ${key}`)),
      ...both('openMatch', (key) => `open match of filter ${key}`),
    ]),
  ];
}

export function formatReplaySummary(report: ReplayReport): string {
  const { counts, cannotFail, summary, target, setUp } = report;
  if (setUp.verdict === 'fail') return `${visible(target.name)}: the set-up failed, so no frame was played`;
  const open = total(cannotFail.reason);
  const others = Object.fromEntries(Object.entries(counts.reason).filter(([key]) => !(key in cannotFail.reason)));
  const totals = [
    `${plural(framesJudged(summary), 'frame')} judged at NDIS ${report.ndis}`,
    summary.fail > 0 ? paint('fail', `${summary.fail} failed`) : '0 failed',
    summary.warn > 0 && paint('warn', plural(summary.warn, 'warning')),
    open > 0 && `${open.toLocaleString('en-US')} more cannot fail`,
    total(others) > 0 && `${total(others)} not judged`,
  ];
  return [
    ...routeSections(report),
    ...mendedSection(counts.mended),
    ...cannotFailSection(cannotFail.reason),
    ...section('Not judged:', lines(others)),
    ...section('Broken rules:', lines(counts.rule)),
    ...targetNotes(target),
    `${visible(target.name)}: ${totals.filter(Boolean).join(', ')} in ${report.seconds.toFixed(2)} s${report.interrupted ? ' (interrupted)' : ''}`,
  ].join('\n');
}

function captureResult(
  { file, summary, mended, cannotFail, damage }: ReplayedCapture,
  { setUp }: ReplayReport,
): Result {
  const judged = framesJudged(summary);
  const outcome = (): Pick<Result, 'verdict' | 'reason'> => {
    if (damage) return { verdict: 'error', reason: damage };
    if (summary.fail > 0) return { verdict: 'fail', reason: `${summary.fail} of ${plural(judged, 'frame')} failed` };
    if (summary.error > 0)
      return { verdict: 'error', reason: `${plural(summary.error, 'frame')} beyond the host's limits` };
    if (judged > 0) return { verdict: 'pass' };
    const open = Object.keys(cannotFail).join(', ');
    return {
      verdict: 'skip',
      reason: open ? `it has no frame that can fail (${open})` : 'it has no frame that can be judged',
    };
  };
  const { ndis, rules } = setUp;
  const about = {
    id: file,
    title: '',
    file,
    line: 1,
    place: file,
    interface: setUp.interface,
    ndis,
    rules,
    seconds: 0,
  };
  const remarks = [...mendedSection(mended), ...cannotFailSection(cannotFail)];
  const output = remarks.length > 0 ? [`${plural(judged, 'frame')} judged`, ...remarks].join('\n') : undefined;
  return { ...about, ...outcome(), output, rerun: ['replay', '--filters', setUp.file, file] };
}

/** For reports that list test cases: one for the set-up, one for each capture, and one for each failure that was kept. */
export function asRunReport(report: ReplayReport): RunReport {
  const results = [
    report.setUp,
    ...report.captures.map((capture) => captureResult(capture, report)),
    ...report.failures,
  ];
  return { ...report, command: 'run', summary: summarise(results), results };
}
