import type { Result } from '../runner/result.js';
import type { Counts, ReplayedCapture, ReplayReport } from '../session/replay.js';
import { summarise, type RunReport } from '../session/run.js';
import { orderNote, paint, section } from './terminal.js';
import { plural, visible } from './text.js';

function lines(counts: Counts, label: (key: string) => string = (key) => key): string[] {
  return Object.entries(counts).map(
    ([key, count]) => `  ${count.toLocaleString('en-US').padStart(9)}  ${visible(label(key))}`,
  );
}

export function framesJudged({ pass, fail, warn }: ReplayReport['summary']): number {
  return pass + fail + warn;
}

export function formatReplaySummary(report: ReplayReport): string {
  const { counts, summary, target, setUp } = report;
  if (setUp.verdict === 'fail') return `${visible(target.name)}: the set-up failed, so no frame was played`;
  const [word, places] = report.interface === 'sriov' ? ['VPort', counts.vport] : ['queue', counts.queue];
  const totals = [
    `${plural(framesJudged(summary), 'frame')} judged at NDIS ${report.ndis}`,
    summary.fail > 0 ? paint('fail', `${summary.fail} failed`) : '0 failed',
    summary.warn > 0 && paint('warn', plural(summary.warn, 'warning')),
    summary.skip + summary.error > 0 && `${summary.skip + summary.error} not judged`,
  ];
  return [
    ...section(
      `By ${word}:`,
      lines(places, (key) => (key === 'none' ? 'not indicated' : `${word} ${key}`)),
    ),
    ...section(
      'By filter:',
      lines(counts.filter, (key) => (key === 'none' ? 'no filter' : `filter ${key}`)),
    ),
    ...section('Not judged:', lines(counts.reason)),
    ...section('Broken rules:', lines(counts.rule)),
    ...orderNote(target),
    `${visible(target.name)}: ${totals.filter(Boolean).join(', ')} in ${report.seconds.toFixed(2)} s${report.interrupted ? ' (interrupted)' : ''}`,
  ].join('\n');
}

function captureResult({ file, summary, damage }: ReplayedCapture, { setUp }: ReplayReport): Result {
  const judged = framesJudged(summary);
  const outcome = (): Pick<Result, 'verdict' | 'reason'> => {
    if (damage) return { verdict: 'error', reason: damage };
    if (summary.fail > 0) return { verdict: 'fail', reason: `${summary.fail} of ${plural(judged, 'frame')} failed` };
    if (summary.error > 0)
      return { verdict: 'error', reason: `${plural(summary.error, 'frame')} beyond the host's limits` };
    return judged > 0 ? { verdict: 'pass' } : { verdict: 'skip', reason: 'it has no frame that can be judged' };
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
  return { ...about, ...outcome(), rerun: ['replay', '--filters', setUp.file, file] };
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
