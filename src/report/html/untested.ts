// What the report says nothing about, and why.
import { modeName, MODES } from '../../ndis/versions.js';
import { RULES } from '../../rules/catalogue.js';
import { plural } from '../text.js';
import { markup, type Content } from './markup.js';
import { grouped } from '../grouped.js';
import { code } from './parts.js';
import { casesOf, overallStanding, type Report } from '../standing.js';

function part(heading: string, items: readonly Content[]): Content {
  return items.length > 0 && markup`<h3>${heading}</h3>${items}`;
}

function paragraph(text: Content): Content {
  return markup`<p>${text}</p>`;
}

function byReason(report: Report, verdict: 'skip' | 'error'): Content[] {
  const cases = casesOf(report).filter((each) => each.verdict === verdict);
  return grouped(cases, ({ reason }) => reason).map(
    ([
      reason,
      group,
    ]) => markup`<details class="more"><summary><b>${plural(group.length, 'vector')}</b>: ${reason}</summary>
      <ul>${group.map(({ id, title }) => markup`<li>${code(id)} ${title}</li>`)}</ul></details>`,
  );
}

export function untestedSection(report: Report): Content {
  const { interrupted, shard, target } = report;
  const fuzz = report.command === 'fuzz' ? report : undefined;
  const cutShort = [
    interrupted && 'The run was interrupted. What it had not reached is missing from this report.',
    fuzz?.stoppedEarly && `The run stopped early: ${fuzz.stoppedEarly}.`,
    shard && `This is shard ${shard.index} of ${shard.count}. The other shards have their own reports.`,
  ].filter(Boolean);
  const lacking = MODES.map(modeName).filter((name) => !target.modes.map(modeName).includes(name));
  const rules = RULES.filter((rule) => overallStanding(rule, report).state === 'untested');
  const links = rules.map(({ id }) => markup`<a href="#rule-${id}">${code(id)}</a> `);
  const unseen = RULES.filter((rule) => overallStanding(rule, report).state === 'unseen');
  const parts = [
    part('A partial run', cutShort.map(paragraph)),
    part('Modes that the driver lacks', lacking.map(paragraph)),
    part("Beyond the limits of the driver's host", [
      ...byReason(report, 'error'),
      ...(fuzz?.limits ?? []).map(paragraph),
    ]),
    part('Skipped', byReason(report, 'skip')),
    rules.length > 0 &&
      part(`${plural(rules.length, 'rule')} without a verdict`, [
        paragraph(
          fuzz
            ? 'No counted step put these at stake.'
            : 'Their vectors were not selected, were skipped, did not run at their NDIS version, or ended at another failure.',
        ),
        markup`<p class="links">${links}</p>`,
      ]),
    unseen.length > 0 &&
      part(`${plural(unseen.length, 'rule')} that only the NDIS host watches`, [
        paragraph('None was seen to be broken. They were tested only if the target is a whole miniport in the host.'),
      ]),
  ];
  return parts.some(Boolean) ? parts : paragraph('No vector of this run was skipped, and every rule has a verdict.');
}
