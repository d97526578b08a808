import { modeName } from '../ndis/versions.js';
import type { Result } from '../runner/result.js';
import type { TargetInfo } from '../session/driver.js';
import type { RunReport } from '../session/run.js';
import { failureRows, formatRows, placeOfFailure, type Row, type TargetArguments } from './failure.js';
import { plural, visible } from './text.js';

const COLOURS = { pass: 32, fail: 31, warn: 33, skip: 2, error: 35 };
const OUTPUT_LINES = 30;

export function paint(verdict: keyof typeof COLOURS, text: string): string {
  const coloured = process.stdout.isTTY && process.stdout.hasColors();
  return coloured ? `\x1b[${COLOURS[verdict]}m${text}\x1b[0m` : text;
}

function outputRows(output = ''): Row[] {
  const lines = output === '' ? [] : output.trimEnd().split(/\r?\n/);
  const half = OUTPUT_LINES / 2;
  const shown =
    lines.length <= OUTPUT_LINES
      ? lines
      : [...lines.slice(0, half), `[${lines.length - OUTPUT_LINES} more lines in the reports]`, ...lines.slice(-half)];
  return shown.map((line, index) => [index === 0 ? 'output' : '', line]);
}

/** One line for a pass or a skip, and a block for anything else. */
export function formatResult(result: Result, target: TargetArguments): string {
  const { verdict, id, title, reason } = result;
  const label = paint(verdict, verdict.toUpperCase());
  if (verdict === 'pass' || verdict === 'skip') return `${label} ${visible(id)}  ${visible(reason ?? title)}`;
  const rows = failureRows(result, target);
  return `${label} ${visible(id)}  ${visible(placeOfFailure(result))}\n${formatRows(rows.toSpliced(-1, 0, ...outputRows(result.output)))}\n`;
}

function tally(keys: string[]): string[] {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .map(([key, count]) => `  ${String(count).padStart(4)}  ${visible(key)}`);
}

export function section(heading: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [heading, ...lines];
}

export function orderNote({ modes }: TargetInfo): string[] {
  const hostOrder = modes.filter(({ vlanIdOrder }) => vlanIdOrder === 'host');
  return hostOrder.length === 0
    ? []
    : [`VLAN ids were sent in host order, as the driver reads them (${hostOrder.map(modeName).join(', ')}).`];
}

export function formatRunSummary({ results, summary, target, seconds, interrupted }: RunReport): string {
  const counts = [
    paint('pass', `${summary.pass} passed`),
    summary.fail > 0 ? paint('fail', `${summary.fail} failed`) : '0 failed',
    summary.warn > 0 && paint('warn', plural(summary.warn, 'warning')),
    summary.error > 0 && paint('error', `${summary.error} beyond the host's limits`),
    summary.skip > 0 && `${summary.skip} skipped`,
  ];
  const reasons = (verdict: string): string[] =>
    tally(results.filter((result) => result.verdict === verdict).map(({ reason }) => reason!));
  return [
    ...section('Skipped:', reasons('skip')),
    ...section('Not tested, for a limit of the host:', reasons('error')),
    ...section(
      'Broken rules:',
      tally(results.flatMap(({ failure }) => (failure ? (failure.rule ?? "the vector's own expectation") : []))),
    ),
    ...orderNote(target),
    `${visible(target.name)}: ${counts.filter(Boolean).join(', ')} in ${seconds.toFixed(2)} s${interrupted ? ' (interrupted)' : ''}`,
  ].join('\n');
}
