import { INTERFACES, modeName } from '../ndis/versions.js';
import { RULES } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import type { TargetInfo } from '../session/driver.js';
import type { ReportHead, RunReport } from '../session/run.js';
import { testedModes, untestedInterfaces } from '../session/tested.js';
import { declaredVersion } from './declared-version.js';
import { failureRows, formatRows, placeOfFailure, type Row, type TargetArguments } from './failure.js';
import { overallStanding, type Report } from './standing.js';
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
  if (result.known !== undefined) return `${paint('warn', 'KNOWN')} ${visible(id)}  ${visible(result.known)}`;
  const label = paint(verdict, verdict.toUpperCase());
  if (verdict === 'pass' || verdict === 'skip') return `${label} ${visible(id)}  ${visible(reason ?? title)}`;
  const rows = failureRows(result, target);
  return `${label} ${visible(id)}  ${visible(placeOfFailure(result))}\n${formatRows(rows.toSpliced(-1, 0, ...outputRows(result.output)))}\n`;
}

/** The verdict of the baseline, if there is one. New failures have been shown already. */
export function formatGate({ gate }: ReportHead): string[] {
  if (!gate) return [];
  const { problems, corrections = [] } = gate;
  const corrected = section(
    'Judged otherwise by this release than by the one that wrote the baseline; --update-baseline takes these in:',
    corrections.map(({ id, text }) => `  ${visible(id)}  ${visible(text)}`),
  );
  if (problems.length === 0) return [...corrected, `${paint('pass', 'No change')} from ${visible(gate.baseline)}.`];
  const others = problems.filter(({ kind }) => kind !== 'new failure');
  return [
    ...corrected,
    ...others.map(({ kind, id, text }) => `${paint('fail', kind.toUpperCase())} ${visible(id)}  ${visible(text)}`),
    `${paint('fail', plural(problems.length, 'change'))} from ${visible(gate.baseline)}; --update-baseline accepts what is meant.`,
  ];
}

/** How far every sequence was tried. Interfaces that got equally far share a line. */
export function formatCovered(results: readonly Result[]): string[] {
  const groups = new Map<string, Result[]>();
  for (const result of results) {
    const { depth = 0, sleep } = result.covered ?? {};
    const claim = `Every sequence of up to ${plural(depth, 'filter change')} passed, also after a reset${sleep ? ' and a sleep' : ''}`;
    if (depth > 0) groups.set(claim, [...(groups.get(claim) ?? []), result]);
  }
  return [...groups].map(
    ([claim, members]) =>
      `${claim}: ${members.map((each) => `${each.covered!.sequences} under ${each.interface}`).join(', ')}.`,
  );
}

/** What the run proves, and what it does not. */
export function formatScope(report: Report): string[] {
  const modes = testedModes(report);
  const tested = INTERFACES.flatMap((name) => {
    const versions = modes.filter((mode) => mode.interface === name).map(({ ndis }) => ndis);
    return versions.length > 0 ? `${name} at NDIS ${versions.sort().join(' and ')}` : [];
  });
  const exercised = RULES.filter((rule) => !['untested', 'unseen'].includes(overallStanding(rule, report).state));
  const suites = Object.entries((report.command === 'run' && report.suites) || {});
  const skipped = suites.filter(([, count]) => count === 0).map(([name]) => name);
  const unmet = report.unmet ?? [];
  const untested = untestedInterfaces(report).filter(
    (each) => !unmet.some((other) => other.interface === each.interface),
  );
  return [
    `Tested: ${tested.join(', ') || 'no interface'}; ${exercised.length} of ${RULES.length} rules exercised.`,
    ...(report.command === 'run' ? formatCovered(report.results) : []),
    ...untested.map(({ interface: name, reason }) => `Not tested: ${name}, as ${reason}.`),
    ...(skipped.length > 0 && !report.interrupted ? [`Suites skipped whole: ${visible(skipped.join(', '))}.`] : []),
    ...unmet.map(
      ({ interface: name, reason }) => `${paint('fail', 'REQUIRED')} ${name} was not tested, as ${visible(reason)}.`,
    ),
  ];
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

/** How the requests were fitted to the target. */
export function targetNotes(target: TargetInfo): string[] {
  const version = declaredVersion(target);
  const hostOrder = target.modes.filter(({ vlanIdOrder }) => vlanIdOrder === 'host').map(modeName);
  return [
    ...(version ? [`The driver declares ${version}.`] : []),
    ...(hostOrder.length > 0
      ? [`VLAN ids were sent in host order, as the driver reads them (${hostOrder.join(', ')}).`]
      : []),
  ];
}

export function formatRunSummary(report: RunReport): string {
  const { results, summary, target, seconds, interrupted } = report;
  const known = results.filter((result) => result.verdict === 'fail' && result.known !== undefined).length;
  const counts = [
    paint('pass', `${summary.pass} passed`),
    summary.fail > known ? paint('fail', `${summary.fail - known} failed`) : '0 failed',
    known > 0 && paint('warn', plural(known, 'known failure')),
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
      tally(
        results.flatMap(({ failure }) =>
          failure
            ? `${failure.rule ?? "the vector's own expectation"}${failure.robustness ? ' (robustness)' : ''}`
            : [],
        ),
      ),
    ),
    ...targetNotes(target),
    ...formatScope(report),
    `${visible(target.name)}: ${counts.filter(Boolean).join(', ')} in ${seconds.toFixed(2)} s${interrupted ? ' (interrupted)' : ''}`,
  ].join('\n');
}
