// What a report proves about each rule.
import { HOST_RULES } from '../rules/host.js';
import type { Rule, RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import type { Finding } from '../fuzz/findings/findings.js';
import type { FuzzReport } from '../session/fuzz.js';
import type { RunReport } from '../session/run.js';

/** Gravest first. */
export const STATES = ['fail', 'known', 'warn', 'pass', 'unseen', 'untested'] as const;
export type State = (typeof STATES)[number];

export type Report = RunReport | FuzzReport;

/** A vector's result, or a finding. */
export type Case = Result | Finding;

export interface Standing {
  readonly state: State;
  /** The cases that broke the rule or, if none did, those that kept it. */
  readonly count: number;
  /** The cases that list the rule or broke it. */
  readonly total: number;
}

export function casesOf(report: Report): readonly Case[] {
  return report.command === 'run' ? report.results : report.findings;
}

export function isBroken({ verdict }: Case): boolean {
  return verdict === 'fail' || verdict === 'warn';
}

export function stateOf(each: Case): State {
  if (each.verdict === 'skip' || each.verdict === 'error') return 'untested';
  return isBroken(each) && each.known !== undefined ? 'known' : each.verdict;
}

export function gravest(cases: readonly Case[]): State {
  return STATES.find((state) => cases.some((each) => stateOf(each) === state)) ?? 'untested';
}

/** A flaky finding has no failure, but it has a rule. */
export function brokenRule(each: Case): RuleId | undefined {
  return isBroken(each) ? (each.failure?.rule ?? ('rule' in each ? each.rule : undefined)) : undefined;
}

/** A vector ends at its first failure, so it says nothing about the other rules that it lists. */
export function standingOf(rule: Rule, cases: readonly Case[]): Standing {
  const breaks = (each: Case): boolean =>
    brokenRule(each) === rule.id || ('alsoBreaks' in each && each.alsoBreaks?.includes(rule.id) === true);
  const about = cases.filter((each) => each.rules.includes(rule.id) || breaks(each));
  const broken = about.filter(breaks);
  if (broken.length > 0) return { state: gravest(broken), count: broken.length, total: about.length };
  const { length: count } = about.filter(
    ({ verdict, ndis }) => verdict === 'pass' && ndis.some((version) => rule.versions.includes(version)),
  );
  // Outside the NDIS host nothing watches its rules, and a report does not say whether the driver ran inside it.
  const kept = rule.id in HOST_RULES ? 'unseen' : 'pass';
  return { state: count === 0 ? 'untested' : kept, count, total: about.length };
}

/** For a fuzz run, `total` counts the steps at which the rule was at stake. */
export function overallStanding(rule: Rule, report: Report): Standing {
  const standing = standingOf(rule, casesOf(report));
  if (report.command === 'run') return standing;
  const total = report.exercised.rules[rule.id] ?? 0;
  return { ...standing, state: standing.count === 0 && total > 0 ? 'pass' : standing.state, total };
}
