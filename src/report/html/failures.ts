// Every failure, grouped by the rule that it breaks.
import { INTERFACES } from '../../ndis/versions.js';
import { ruleOf } from '../../rules/catalogue.js';
import type { Finding } from '../../fuzz/findings/findings.js';
import { placeOfFailure, rerunCommand, type TargetArguments } from '../failure.js';
import { byPlainness } from '../grouping.js';
import { plural } from '../text.js';
import { frameView } from './frame.js';
import { markup, type Content, type Markup } from './markup.js';
import { ruleScope, ruleText } from './matrix.js';
import { grouped } from '../grouped.js';
import { badge, code, facts, INTERFACE_TITLES, type Fact } from './parts.js';
import { brokenRule, casesOf, isBroken, stateOf, type Case, type Report } from '../standing.js';

/** Characters of HTML for frames, steps and output. One bug can fail hundreds of vectors, and the file has to fit in a mail. */
const EVIDENCE_BUDGET = 2_000_000;
const MAX_OUTPUT = 8000;
const MAX_STEPS = 200;
/** A rule's failures past these are folded into one line. */
const LISTED_PER_RULE = 4;

const CATEGORIES = {
  conformance: 'Conformance findings',
  robustness: 'Robustness findings, from input that NDIS would stop',
};

function outputView(output: string): Markup {
  const half = MAX_OUTPUT / 2;
  const text =
    output.length <= MAX_OUTPUT
      ? output
      : `${output.slice(0, half)}\n[${plural(output.length - MAX_OUTPUT, 'more character')} in the JSON report]\n${output.slice(-half)}`;
  return markup`<figure><figcaption>Driver output</figcaption><pre class="text">${text}</pre></figure>`;
}

function stepsView({ vector: { steps }, failure }: Finding): Markup {
  const first = Math.max(0, steps.length - MAX_STEPS);
  const items = steps.slice(first).map((step, index) => {
    const text = code(JSON.stringify(step, undefined, 1).replace(/\n */g, ' '));
    return markup`<li>${first + index + 1 === failure?.step ? markup`<mark>${text}</mark>` : text}</li>`;
  });
  return markup`<figure><figcaption>Steps${first > 0 && `, the last ${MAX_STEPS}`}</figcaption><ol start="${String(first + 1)}">${items}</ol></figure>`;
}

function evidenceOf(each: Case): Markup {
  return markup`${'vector' in each && stepsView(each)}${each.failure && frameView(each.failure)}${each.output && outputView(each.output)}`;
}

/** Spends the budget on each rule's first failure, then on each one's second, and so on. */
function chooseEvidence(cases: readonly Case[]): Map<Case, Markup> {
  const ranked = grouped(cases, (each) => `${stateOf(each)} ${brokenRule(each)}`)
    .flatMap(([, group]) => group.map((each, rank) => ({ each, rank })))
    .sort((a, b) => a.rank - b.rank);
  const evidence = new Map<Case, Markup>();
  let spent = 0;
  for (const { each, rank } of ranked) {
    if (rank > 0 && spent > EVIDENCE_BUDGET) break;
    evidence.set(each, evidenceOf(each));
    spent += evidence.get(each)!.source.length;
  }
  return evidence;
}

function card(each: Case, open: boolean, evidence: Markup | undefined, target: TargetArguments): Markup {
  const { failure } = each;
  const mode = `${INTERFACE_TITLES[each.interface]}${failure ? `, NDIS ${failure.ndis}` : ''}`;
  const rows: Fact[] = [
    ['Known', each.known],
    ['Place', `${placeOfFailure(each).replace('  ', ', ')} (${mode})`],
    ['Found', 'scenario' in each && `in scenario ${each.scenario}`],
    ...(failure?.filters ?? []).map(({ id, text }): Fact => [`Filter ${id}`, code(text)]),
    ['Frame', failure?.frame?.text],
    ['Expected', failure && markup`<b class="pass">${failure.expected}</b>`],
    ['Actual', failure && markup`<b class="fail">${failure.actual}</b>`],
    ['Note', failure?.note],
    ['Reason', each.reason],
    ['Baseline', each.novelty],
    ['Rerun', markup`<code class="command">${rerunCommand(each, target)}</code>`],
  ];
  return markup`<details class="case"${open && markup` open`}><summary>${code(each.id)} ${each.title}</summary>
    ${facts(rows)}${evidence ?? markup`<p class="note">To keep this file small, the bytes and the output are left to the JSON report.</p>`}</details>`;
}

export function failuresSection(report: Report, target: TargetArguments): Content {
  const broken = INTERFACES.flatMap((name) =>
    casesOf(report).filter((each) => each.interface === name && isBroken(each)),
  ).sort(byPlainness);
  if (broken.length === 0) return undefined;
  const evidence = chooseEvidence(broken);
  const noun = report.command === 'run' ? 'vector' : 'finding';
  const anchored = new Set<string>();

  const ruleGroups = (cases: readonly Case[]): Markup[] =>
    grouped(cases, brokenRule).map(([id, group]) => {
      const state = stateOf(group[0]!);
      const cards = group.map((each, index) =>
        card(each, index === 0 && state !== 'known', evidence.get(each), target),
      );
      const rest = cards.splice(LISTED_PER_RULE);
      // The matrix links to the gravest of a rule's groups, which comes first.
      const anchor = id && !anchored.has(id) && anchored.add(id) && markup` id="broken-${id}"`;
      return markup`<article class="${state}"${anchor}><header>
        <h4>${badge(state)} ${id ? code(id) : "The vector's own expectation"} ${id && markup`${ruleScope(ruleOf(id))} <small>·</small>`} <small>${plural(group.length, noun)}</small></h4>
        ${id && markup`<p>${ruleText(ruleOf(id))}</p>`}</header>
        ${cards}${rest.length > 0 && markup`<details class="more"><summary>${plural(rest.length, `more ${noun}`)}</summary>${rest}</details>`}</article>`;
    });

  const part = (heading: string | undefined, cases: readonly Case[]): Content =>
    cases.length > 0 && [
      heading && markup`<h3>${heading}</h3>`,
      (['fail', 'known', 'warn'] as const).map((state) => ruleGroups(cases.filter((each) => stateOf(each) === state))),
    ];
  const fresh = broken.filter((each) => each.known === undefined);
  const known = broken.filter((each) => each.known !== undefined);
  return [
    report.command === 'run'
      ? part(known.length > 0 ? 'Not in the baseline' : undefined, fresh)
      : Object.entries(CATEGORIES).map(([category, heading]) =>
          part(
            heading,
            fresh.filter((each) => 'category' in each && each.category === category),
          ),
        ),
    part('Known from the baseline', known),
  ];
}
