import { FRAME_SAMPLE } from '../fuzz/tally.js';
import { FIELDS } from '../ndis/fields.js';
import { OPERATOR_NAMES } from '../ndis/filter.js';
import { RULES } from '../rules/catalogue.js';
import type { Finding } from '../fuzz/findings/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import { formatScope, paint, section, targetNotes } from './terminal.js';
import { plural, visible } from './text.js';

const COLUMNS = 3;

function cell(count: number | undefined): string {
  return (count?.toLocaleString('en-US') ?? '-').padStart(10);
}

function fieldTable({ exercised }: FuzzReport): string[] {
  if (Object.keys(exercised.fields).length === 0) return [];
  const rows = FIELDS.map(
    ({ name }) =>
      `  ${name.padEnd(26)}${OPERATOR_NAMES.map((operator) => cell(exercised.fields[name]?.[operator])).join('')}`,
  );
  return ['Tests in accepted filters:'.padEnd(28) + OPERATOR_NAMES.map((name) => name.padStart(10)).join(''), ...rows];
}

function ruleTable({ exercised }: FuzzReport): string[] {
  const cells = RULES.filter(({ id, level }) => level !== 'open' && exercised.rules[id]).map(
    ({ id }) => `  ${id.padEnd(25)}${cell(exercised.rules[id])}`,
  );
  const height = Math.ceil(cells.length / COLUMNS);
  const rows = Array.from({ length: height }, (_, row) =>
    cells.filter((__, index) => index % height === row).join('  '),
  );
  return section(`Rules at stake, in every request and one frame in ${FRAME_SAMPLE}:`, rows);
}

function findingLines(findings: readonly Finding[], category: Finding['category']): string[] {
  return findings
    .filter((finding) => finding.category === category)
    .flatMap(({ rule, file, flaky, known, unsaved, alsoBreaks = [] }) => [
      `  ${rule}${flaky ? ' (flaky)' : ''}${known === undefined ? '' : ' (known)'}  ${visible(unsaved === undefined ? file : `not saved, but in the reports: ${unsaved}`)}`,
      ...(alsoBreaks.length > 0 ? [`    also seen as ${alsoBreaks.join(', ')}`] : []),
    ]);
}

export function formatFuzzSummary(report: FuzzReport): string {
  const { findings, target, seed, scenarios, framesJudged, seconds, stoppedEarly, coverage } = report;
  const outcome =
    findings.length === 0 ? paint('pass', 'no findings') : paint('fail', plural(findings.length, 'finding'));
  const work = `${plural(scenarios, 'scenario')}, ${plural(framesJudged, 'frame')} judged in ${seconds.toFixed(2)} s`;
  return [
    ...fieldTable(report),
    ...ruleTable(report),
    ...(coverage
      ? [
          `Coverage: ${plural(coverage.points, 'edge')} or blocks; ${plural(coverage.plans, 'scenario')} kept, ${coverage.loaded} read from the corpus.`,
        ]
      : []),
    ...section('Conformance findings:', findingLines(findings, 'conformance')),
    ...section('Robustness findings, from input that NDIS would stop:', findingLines(findings, 'robustness')),
    ...section(
      'Not tested, for a limit of the host:',
      report.limits.map((limit) => `  ${visible(limit)}`),
    ),
    ...(stoppedEarly ? [`Stopped early: ${stoppedEarly}.`] : []),
    ...(report.brokeDown ? [`Stopped early: ${visible(report.brokeDown)}`] : []),
    ...targetNotes(target),
    ...formatScope(report),
    `${visible(target.name)}: ${outcome}; ${work}, seed ${seed}${report.interrupted ? ' (interrupted)' : ''}`,
  ].join('\n');
}
