// The top of the page: the verdict, what was tested, and the baseline's gate.
import { modeName } from '../../ndis/versions.js';
import { RULES } from '../../rules/catalogue.js';
import { testedModes } from '../../session/tested.js';
import { declaredVersion } from '../declared-version.js';
import { plural } from '../text.js';
import { markup, type Content, type Markup } from './markup.js';
import { code, facts, table } from './parts.js';
import { brokenRule, casesOf, isBroken, overallStanding, stateOf, type Report, type State } from '../standing.js';

interface Outcome {
  readonly state: State;
  readonly headline: string;
  readonly detail: string;
}

function countOf(report: Report, state: State): number {
  return casesOf(report).filter((each) => stateOf(each) === state).length;
}

function whyIncomplete(report: Report): string | undefined {
  if (report.interrupted) return 'The run was interrupted.';
  if (report.command === 'run' ? report.summary.error > 0 : report.limits.length > 0)
    return "Some tests went beyond the limits of the driver's host.";
  if (report.command === 'fuzz' && report.stoppedEarly) return `The run stopped early: ${report.stoppedEarly}.`;
  if (report.command === 'fuzz' && report.brokeDown) return `The run stopped early: ${report.brokeDown}`;
  const ran =
    report.command === 'run' ? report.results.some(({ verdict }) => verdict !== 'skip') : report.scenarios > 0;
  return ran ? undefined : 'Nothing was tested.';
}

export function outcomeOf(report: Report): Outcome {
  const [failed, known, warned] = [countOf(report, 'fail'), countOf(report, 'known'), countOf(report, 'warn')];
  const rules = new Set(casesOf(report).flatMap((each) => brokenRule(each) ?? []));
  const problems = report.gate?.problems.length ?? 0;
  const { unmet = [] } = report;
  const incomplete = whyIncomplete(report);
  const run = report.command === 'run';
  const counts = [
    failed > 0 && plural(failed, report.gate ? 'new failure' : 'failure'),
    known > 0 && plural(known, 'known failure'),
    warned > 0 && plural(warned, 'warning'),
  ].filter(Boolean);
  const detail = [
    counts.length > 0 && `${counts.join(', ')}${rules.size > 0 ? `; ${plural(rules.size, 'rule')} broken` : ''}.`,
    problems > 0 && `The baseline's gate has ${plural(problems, 'problem')}.`,
    ...unmet.map(({ interface: name, reason }) => `${name} is required and was not tested, as ${reason}.`),
    incomplete,
    !incomplete && counts.length === 0 && (run ? 'Every vector that ran passed.' : 'No step broke a rule.'),
    report.shard && `This is shard ${report.shard.index} of ${report.shard.count}, not the whole run.`,
  ]
    .filter(Boolean)
    .join(' ');
  if (failed > 0) return { state: 'fail', headline: 'Failed', detail };
  if (problems + unmet.length > 0) return { state: 'fail', headline: 'Gate failed', detail };
  if (incomplete) return { state: 'untested', headline: 'Incomplete', detail };
  if (known > 0) return { state: 'known', headline: 'Known failures only', detail };
  if (warned > 0) return { state: 'warn', headline: 'Passed with warnings', detail };
  return { state: 'pass', headline: run ? 'Passed' : 'No findings', detail };
}

function figures(report: Report): Markup {
  const figure = (count: number, label: string, state?: State): Markup =>
    markup`<li class="${count > 0 && state}">${label} <b>${count}</b></li>`;
  const known = countOf(report, 'known');
  const kept = RULES.filter((rule) => overallStanding(rule, report).state === 'pass').length;
  const list =
    report.command === 'run'
      ? [
          figure(countOf(report, 'pass'), 'vectors passed', 'pass'),
          figure(countOf(report, 'fail'), 'failed', 'fail'),
          known > 0 && figure(known, 'known', 'known'),
          figure(countOf(report, 'warn'), 'warned', 'warn'),
          figure(countOf(report, 'untested'), 'not tested'),
          figure(kept, `rules passed, of ${RULES.length}`),
        ]
      : [
          figure(report.scenarios, 'scenarios'),
          figure(report.framesJudged, 'frames judged'),
          figure(report.requests, 'requests'),
          figure(report.findings.filter(isBroken).length - known, known > 0 ? 'new findings' : 'findings', 'fail'),
          known > 0 && figure(known, 'known', 'known'),
        ];
  return markup`<ul class="figures">${list}</ul>`;
}

export function overview(report: Report): Markup {
  const { state, headline, detail } = outcomeOf(report);
  const { target, shard, gate } = report;
  const date = `${report.started.slice(0, 19).replace('T', ' ')} UTC, for ${report.seconds.toFixed(1)} s`;
  return markup`<div class="overview">
    <div class="verdict ${state}"><strong>${headline}</strong><p>${detail}</p></div>
    ${facts([
      ['SHA-256', target.sha256 ? code(target.sha256) : 'none: the target is not a file'],
      ['Device model', target.device && code(target.device.join(', '))],
      ['INF', target.inf && code(target.inf)],
      [
        'Keywords',
        target.keywords &&
          code(
            Object.entries(target.keywords)
              .map((pair) => pair.join('='))
              .join(', '),
          ),
      ],
      ['Suite', `ndis-conform ${report.version}`],
      ['Declares', declaredVersion(target)],
      ['Tested', testedModes(report).map(modeName).join(', ') || 'no interface'],
      ['Date', date],
      ['Seed', report.command === 'fuzz' && code(String(report.seed))],
      ['Shard', shard && `${shard.index} of ${shard.count}`],
      ['Baseline', gate && code(gate.baseline)],
    ])}</div>
    ${figures(report)}
    <p class="note">The rules are drawn from Microsoft's NDIS documentation.
    A pass is not Microsoft's certification, and does not replace the Hardware Lab Kit.</p>`;
}

export function gateSection({ gate }: Report): Content {
  if (!gate) return undefined;
  const corrections = (gate.corrections ?? []).map(({ id, text }) => [code(id), text]);
  const corrected =
    corrections.length > 0 &&
    markup`<p>This release judges these otherwise than the one that wrote it.</p>${table(['Test', 'Detail'], corrections)}`;
  if (gate.problems.length === 0) return markup`<p>The results agree with ${code(gate.baseline)}.</p>${corrected}`;
  const rows = gate.problems.map(({ kind, id, text }) => [kind, code(id), text]);
  return markup`<p>The results differ from ${code(gate.baseline)}.</p>${table(['Problem', 'Test', 'Detail'], rows)}${corrected}`;
}
