// Sets our facts beside another's.
import type { Kind } from './facts.js';
import type { Meaning } from './survey.js';

export interface Difference {
  readonly subject: string;
  readonly ours: string;
  readonly theirs: string;
}

export interface Comparison {
  readonly compared: Readonly<Record<Kind, number>>;
  readonly differences: readonly Difference[];
  /** Our structures and unions that the other side lacks. */
  readonly loneTypes: readonly string[];
  /** Our members that the other side's type of the same name lacks. */
  readonly loneMembers: readonly string[];
}

export function compare(ours: ReadonlyMap<string, Meaning>, theirs: ReadonlyMap<string, Meaning>): Comparison {
  const compared = { constant: 0, type: 0, member: 0, signature: 0 };
  const differences: Difference[] = [];
  const loneTypes: string[] = [];
  const loneMembers: string[] = [];
  for (const [name, { facts, record }] of ours) {
    const counterpart = theirs.get(name);
    if (!counterpart) {
      if (record) loneTypes.push(name);
      continue;
    }
    const values = new Map(counterpart.facts.map(({ kind, subject, value }) => [`${kind} ${subject}`, value]));
    for (const { kind, subject, value } of facts) {
      const other = values.get(`${kind} ${subject}`);
      if (other === undefined) {
        if (kind === 'member') loneMembers.push(subject);
        continue;
      }
      compared[kind]++;
      if (other !== value) differences.push({ subject, ours: value, theirs: other });
    }
  }
  return { compared, differences, loneTypes, loneMembers };
}
