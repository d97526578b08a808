// Rules against verdicts.
import { FRAME_SAMPLE } from '../../fuzz/tally.js';
import { INTERFACES } from '../../ndis/versions.js';
import { RULES, type Rule } from '../../rules/catalogue.js';
import { markup, type Content, type Markup } from './markup.js';
import { badge, INTERFACE_TITLES } from './parts.js';
import { casesOf, overallStanding, standingOf, type Report, type Standing, STATES } from '../standing.js';

const LEVELS = markup`A broken <i>must</i> rule fails and a broken <i>should</i> rule warns.
  <i>Robustness</i> rules are about input that NDIS would stop. <i>Open</i> rules permit each outcome that they list.`;

const RUN_KEY = markup`A cell counts the vectors that broke the rule or, if none did, those that passed, out of all that are
  about it; a dash means that this run had none. A failure counts only against the rule that it names.
  Rules that only the NDIS host watches show as <i>not seen</i> while unbroken.`;

const FUZZ_KEY = markup`Steps at stake are those at which the rule could have been broken, counted over every request and one
  frame in ${FRAME_SAMPLE}. A rule with no such step shows as untested, although every step is judged by every rule.`;

export function ruleScope({ level, versions }: Rule): Markup {
  return markup`<small>${level}, NDIS ${versions.join(' and ')}</small>`;
}

export function ruleText({ statement, source, section }: Rule): Markup {
  return markup`${statement} · <a class="source" href="${source}" rel="noreferrer">Microsoft's page</a>${section && `, ${section}`}`;
}

function cell(label: string, { state, count, total }: Standing): Markup {
  if (total === 0) return markup`<td class="count none">–</td>`;
  return markup`<td class="count ${state}" data-label="${label}"><b>${count}</b> of ${total}</td>`;
}

function row(rule: Rule, report: Report): Markup {
  const { state, count, total } = overallStanding(rule, report);
  const cells =
    report.command === 'fuzz'
      ? markup`<td class="count" data-label="Steps at stake">${total}</td><td class="count" data-label="Findings">${count}</td>`
      : INTERFACES.map((name) =>
          cell(
            INTERFACE_TITLES[name],
            standingOf(
              rule,
              casesOf(report).filter((each) => each.interface === name),
            ),
          ),
        );
  const broken = state === 'fail' || state === 'known' || state === 'warn';
  const verdict = broken ? markup`<a href="#broken-${rule.id}">${badge(state)}</a>` : badge(state);
  return markup`<tr id="rule-${rule.id}"><th scope="row"><code>${rule.id}</code> ${ruleScope(rule)}</th><td class="statement">${ruleText(rule)}</td><td>${verdict}</td>${cells}</tr>`;
}

export function matrixSection(report: Report): Content {
  const run = report.command === 'run';
  const columns = run ? INTERFACES.map((name) => INTERFACE_TITLES[name]) : ['Steps at stake', 'Findings'];
  const topics = [...new Set(RULES.map(({ topic }) => topic))].map(
    (topic) => markup`<tbody><tr class="topic"><th scope="rowgroup" colspan="${3 + columns.length}">${topic}</th></tr>
      ${RULES.filter((rule) => rule.topic === topic).map((rule) => row(rule, report))}</tbody>`,
  );
  return markup`<p class="note">${run ? RUN_KEY : FUZZ_KEY} ${LEVELS}</p>
    <table class="matrix"><thead><tr><th scope="col">Rule</th><th scope="col">Statement</th><th scope="col">Verdict</th>
    ${columns.map((name) => markup`<th scope="col" class="count">${name}</th>`)}</tr></thead>${topics}</table>`;
}

/** The whole matrix at a glance: a mark for each rule, which leads to its row. */
export function ruleMap(report: Report): Markup {
  const square = (rule: Rule): Markup => {
    const { state } = overallStanding(rule, report);
    return markup`<a class="${state}" href="#rule-${rule.id}" title="${rule.id}: ${state}" tabindex="-1"></a>`;
  };
  const topics = [...new Set(RULES.map(({ topic }) => topic))].map(
    (topic) => markup`<div>${topic}<p>${RULES.filter((rule) => rule.topic === topic).map(square)}</p></div>`,
  );
  const shown = STATES.filter((state) => RULES.some((rule) => overallStanding(rule, report).state === state));
  return markup`<div class="map" aria-hidden="true">${topics}</div>
    <p class="note" aria-hidden="true">A mark for each rule: ${shown.map((state) => markup`${badge(state)} `)}</p>`;
}
