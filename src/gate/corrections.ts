// What release 0.2.0 judges otherwise than 0.1.0. None of it is a change of the driver, so none may fail its gate.
import { isAdvice, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import type { Baseline, KnownFailure } from './baseline.js';

const RELEASE = '0.2.0';

export const NEW_VECTORS: readonly string[] = [
  'coalescing/timer/expiry-of-two',
  'sriov/capabilities/some-filter',
  'vmq/capabilities/some-filter',
];

/** These let an outcome pass that the rules forbid. */
const STRICTER_VECTORS =
  /^(coalescing\/(power\/nothing-(coalesced\/d[13]|to-release)|vlan\/priority)|vmq\/(clear\/(shared-vlan|id-reused)|mac-only\/either-answer|odd-filters\/other-field))$/;

/** Each new rule, and the rule that its violations were put down to before, if there was one. */
export const NEW_RULES: Partial<Record<RuleId, RuleId | null>> = {
  'CAPS-SOME-FILTER': null,
  'CAPS-SRIOV-MAC-HEADER': 'CAPS-SRIOV',
  'COALESCE-LONE-FRAME': 'COALESCE-HOLD',
  'COALESCE-RELEASE': 'COALESCE-ORDER',
  'FILTER-MODIFY-ACCEPTED': 'FILTER-MODIFY',
  'SHORT-BUFFER-ADVISED': 'SHORT-BUFFER',
  'SWITCH-RECREATE': 'SWITCH-LIFECYCLE',
};

/** The same for a part of a rule that moved to another. */
const MOVED: Partial<Record<RuleId, RuleId>> = { 'NVGRE-OFFLOAD-STATE': 'NVGRE-INNER-MAC' };

/** What failed by a rule, in vectors whose ids fit, and is now permitted. */
const PERMITTED: readonly (readonly [RuleId | 'any', RegExp, string])[] = [
  ['QUEUE-LIMIT', /^/, 'accepting a queue past the advertised number'],
  ['VPORT-LIMIT', /^/, 'accepting a VPort past the advertised number'],
  [
    'any',
    /^vmq\/limits\/long-multicast-list$/,
    'any outcome once a multicast list past the advertised size is accepted',
  ],
  ['INDICATION-ONCE', /^sriov\/filters\/overlap$|^(?!vmq\/|sriov\/|coalescing\/)/, 'a copy to each VPort that matches'],
  ['any', /^coalescing\/ip\/ipv6-first-or-last$/, 'an early release in this vector, which goes by the match count'],
  ['RESET-KEEPS-FILTERS', /^/, 'a reset that ends with soft errors'],
  ['COALESCE-HOLD', /^(?!coalescing\/)/, 'indicating a frame at once for a delay of 0'],
  ['MALFORMED-REQUEST', /^fuzz\//, 'obeying a request that names only what exists'],
];

/** Release 0.1.0 did not put its number into a baseline. */
export function isOlder({ release }: Baseline): boolean {
  return release === undefined;
}

export function formerName(rule: RuleId): RuleId | undefined {
  return NEW_RULES[rule] ?? MOVED[rule];
}

/** The rules that violations of this one may now be put down to instead. */
export function laterNames(rule: RuleId): RuleId[] {
  return (Object.keys({ ...NEW_RULES, ...MOVED }) as RuleId[]).filter((later) => formerName(later) === rule);
}

function levelOf(rule: RuleId): string {
  return isAdvice(rule) ? `${rule}, a "should" rule` : rule;
}

function ofFailure(
  { id, failure, verdict }: Result,
  entry: KnownFailure | undefined,
  { ran }: Baseline,
): string | undefined {
  const { rule, insteadOf, afterWarning } = failure ?? {};
  if (!rule || entry?.rule?.startsWith('DRIVER-')) return undefined;
  const earlier = afterWarning ?? insteadOf;
  if (entry) {
    if (entry.rule === rule)
      return rule === 'COALESCE-ORDER' ? `${rule} is a "should" rule since ${RELEASE}` : undefined;
    // COALESCE-ORDER also stood for frames that a release left behind, whatever its cause.
    const isRenamed =
      formerName(rule) === entry.rule || (entry.rule === 'COALESCE-ORDER' && rule.startsWith('COALESCE-'));
    const explained = isAdvice(rule) || earlier !== undefined || isRenamed;
    return explained
      ? `it was put down to ${entry.rule ?? 'its own expectation'}; since ${RELEASE} it breaks ${levelOf(rule)}`
      : undefined;
  }
  if (verdict !== 'fail') return undefined;
  if (STRICTER_VECTORS.test(id) && !rule.startsWith('DRIVER-') && ran.includes(id))
    return `the vector is stricter since ${RELEASE}, and it breaks ${rule}`;
  if (earlier && isAdvice(earlier) && !(earlier in NEW_RULES) && ran.includes(id))
    return `it was only a warning by ${earlier}; since ${RELEASE} it breaks ${rule}`;
  return rule === 'COALESCE-LONE-FRAME' && !ran.includes(id) && ran.some((other) => other.startsWith('coalescing/'))
    ? `it was skipped; since ${RELEASE} it breaks ${levelOf(rule)}`
    : undefined;
}

function ofSkip({ id, interface: name, reason = '' }: Result, { knownFailures, ran }: Baseline): string | undefined {
  if (reason.includes('the packet type')) return `since ${RELEASE} only advertised packet types are set`;
  const wasKnown = knownFailures.some((entry) => entry.id === id);
  if (reason.includes('more multicast addresses') && !wasKnown)
    return `since ${RELEASE} no multicast list past the advertised size is set`;
  const neverHadVmq =
    knownFailures.some(({ rule }) => rule === 'CAPS-VMQ') && ran.every((id) => !/^vmq\/(?!capabilities\/)/.test(id));
  return name === 'vmq' && neverHadVmq
    ? `since ${RELEASE} an adapter without VM queues is not tested as VMQ`
    : undefined;
}

/** Why a vector's result is not as an older baseline has it, if our corrections explain that. */
export function correctionOf(result: Result, entry: KnownFailure | undefined, baseline: Baseline): string | undefined {
  if (!isOlder(baseline) || result.verdict === 'error') return undefined;
  if (result.failure) return ofFailure(result, entry, baseline);
  const skipped = result.verdict === 'skip';
  const unselected = skipped && (entry ?? baseline.ran.includes(result.id)) && ofSkip(result, baseline);
  if (unselected) return unselected;
  // Any other skip is a capability that the driver has lost.
  if (!entry || (skipped && !result.reason?.includes('OPEN-COALESCE-EARLY'))) return undefined;
  const [, , what] =
    PERMITTED.find(([rule, ids]) => (rule === 'any' || rule === entry.rule) && ids.test(result.id)) ?? [];
  return what && `it no longer fails; ${RELEASE} permits ${what}`;
}

/** For a failure that an older baseline does not have: why it could not. */
export function noveltyOf({ id, failure }: Result, baseline: Baseline): string | undefined {
  if (!isOlder(baseline)) return undefined;
  if (NEW_VECTORS.includes(id)) return `this vector is new in this release, ${RELEASE}, and so newer than the baseline`;
  if (failure?.rule && NEW_RULES[failure.rule] === null)
    return `this rule is new in this release, ${RELEASE}, and so newer than the baseline`;
  return /^(vmq|sriov|coalescing)\//.test(id) && baseline.ran.length > 0 && !baseline.ran.includes(id)
    ? 'this vector did not run for the baseline: it was skipped or not selected then, or is new in this release'
    : undefined;
}
