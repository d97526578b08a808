import { isWarning, type Aspect, type Violation } from '../model/violation.js';
import type { RuleId } from '../rules/catalogue.js';

/** What went wrong, without the particulars. A scenario that is being shrunk has to keep showing it. */
export interface Symptom {
  readonly rules: readonly RuleId[];
  readonly aspect: Aspect;
  /** It showed while the adapter opened or closed, and not at a step. */
  readonly atClosing: boolean;
  /** Tells apart symptoms of the same rule: the member of a structure, or the place of an assertion. */
  readonly detail: string;
}

export function symptomOf(
  violation: Pick<Violation, 'rules' | 'aspect' | 'member' | 'site'>,
  atClosing: boolean,
): Symptom {
  const { rules, aspect, member, site } = violation;
  return { rules, aspect, atClosing, detail: member ?? site ?? '' };
}

/** A frame that is damaged or doubled makes what else is wrong with the step meaningless. The host's reports stand apart. */
export function worthReporting(violations: Violation[]): Violation[] {
  const garbled = (violation: Violation): boolean =>
    violation.rules[0] === 'INDICATION-ONCE' || violation.rules[0] === 'INDICATION-INTACT';
  return violations.length > 1 && violations.some(garbled)
    ? violations.filter(({ aspect }) => aspect === 'integrity')
    : violations;
}

/** Equal for symptoms that are not worth shrinking twice. */
export function keyOf({ rules, aspect, detail }: Symptom): string {
  return `${aspect} ${rules.toSorted().join()} ${detail}`;
}

/** The same, by the likeliest rule alone. */
export function leadOf({ rules, aspect, detail }: Symptom): string {
  return `${aspect} ${rules[0]} ${detail}`;
}

/** Shrinking takes suspects away and so sharpens the rule; a rule that was no suspect a moment ago means another bug. */
export function isSameBug(original: Symptom, now: Symptom): boolean {
  return (
    now.aspect === original.aspect &&
    now.detail === original.detail &&
    now.atClosing === original.atClosing &&
    original.rules.includes(now.rules[0]!)
  );
}

/** The same wrong thing happened to a frame, under whichever rule, as long as a failure does not become a warning. */
export function isSameOutcome(original: Symptom, outcome: string, now: Violation): boolean {
  return now.aspect === original.aspect && now.actual === outcome && (isWarning(original) || !isWarning(now));
}
