// What release 0.2.0 judges otherwise than 0.1.0. None of it is a change of the driver, so none may fail its gate.
import { BASIC_RULES } from '../rules/basic.js';
import { isAdvice, type RuleId } from '../rules/catalogue.js';
import { LIFE_RULES } from '../rules/life.js';
import type { Failure, Result } from '../runner/result.js';
import type { Baseline, KnownFailure } from './baseline.js';

const RELEASE = '0.2.0';

type Broken = Failure & { readonly rule: RuleId };

const NEW_VECTORS = [
  'coalescing/timer/expiry-of-two',
  'sriov/capabilities/some-filter',
  'vmq/capabilities/some-filter',
];

/** Files of vectors that are new as a whole, under whichever interface. */
const NEW_FILES =
  `addressing advertised affinity bursts changed-flags clock endurance events full-buffer hyper-v ids keywords
  lengths lookahead network-address no-memory offload pressure priorities refusals removal repeated-fields sequences
  shared-memory source-handle stopped tables vfs`.split(/\s+/);

export function isNewVector(id: string): boolean {
  const [, file = ''] = /^(?:vmq|sriov|coalescing)\/([^/]+)\//.exec(id) ?? [];
  return id.startsWith('basic/') || NEW_VECTORS.includes(id) || NEW_FILES.includes(file);
}

/** Rules about what release 0.1.0 never did to a driver, or never looked at. */
const UNPRECEDENTED: readonly RuleId[] = [
  ...(Object.keys({ ...LIFE_RULES, ...BASIC_RULES }) as RuleId[]),
  'CAPS-HARDWARE',
  'CAPS-NOT-FOR-MINIPORTS',
  'CAPS-SOME-FILTER',
  'VF-DATA-PATH',
  'VF-ID',
  'VF-LIFECYCLE',
  'VF-RESET',
  'VF-STEERING',
  'INDICATION-SOURCE-HANDLE',
  'INIT-FAILURE-FREES-ALL',
  'LOOKAHEAD-SPLIT',
  'PAUSE-WAITS',
  'QUEUE-AFFINITY',
  'RECEIVE-THROTTLE',
  'SHARED-MEMORY-QUEUE',
  'SLEEP-NO-WAIT',
  'SURPRISE-REMOVAL',
];

/** Vectors that let an outcome pass which the rules forbid, and the steps at which they did. */
const STRICTER_STEPS = new Map([
  ['coalescing/power/nothing-coalesced/d1', [3]],
  ['coalescing/power/nothing-coalesced/d3', [3]],
  ['coalescing/power/nothing-to-release', [3, 4]],
  ['coalescing/vlan/priority', [2, 3]],
  ['vmq/clear/id-reused', [8]],
  ['vmq/clear/shared-vlan', [8]],
  ['vmq/mac-only/either-answer', [6]],
  ['vmq/odd-filters/other-field', [6]],
]);

/** Each new rule, and the rule that its violations were put down to before, if there was one. */
export const NEW_RULES: Partial<Record<RuleId, RuleId | null>> = {
  ...Object.fromEntries(UNPRECEDENTED.map((rule) => [rule, null])),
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
  ['PACKET-FILTER-REJECTS', /^(vmq|sriov|fuzz)\//, 'a multicast frame that a hash of the list can explain'],
  ['PACKET-FILTER-ADMITS', /^fuzz\//, 'dropping a frame of an unknown VLAN outside promiscuous mode'],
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

/** Whether violations of a rule were put down to others before, or were failures. */
function isRecast(rule: RuleId): boolean {
  return rule in NEW_RULES || rule in MOVED || rule === 'COALESCE-ORDER';
}

function ofKnownFailure({ rule, insteadOf, afterWarning }: Broken, entry: KnownFailure): string | undefined {
  if (entry.rule === rule) return rule === 'COALESCE-ORDER' ? `${rule} is a "should" rule since ${RELEASE}` : undefined;
  if (entry.rule?.startsWith('DRIVER-')) return undefined;
  // COALESCE-ORDER also stood for frames that a release left behind, whatever its cause.
  const isRenamed =
    formerName(rule) === entry.rule || (entry.rule === 'COALESCE-ORDER' && rule.startsWith('COALESCE-'));
  const cameFirst = [insteadOf, afterWarning].some((other) => other && (other === entry.rule || isRecast(other)));
  return isAdvice(rule) || isRenamed || cameFirst
    ? `it was put down to ${entry.rule ?? 'its own expectation'}; since ${RELEASE} it breaks ${levelOf(rule)}`
    : undefined;
}

function ofNewFailure(
  id: string,
  { rule, step, insteadOf, afterWarning }: Broken,
  { ran, knownFailures }: Baseline,
): string | undefined {
  if (!ran.includes(id)) {
    // A fault that the team has accepted also shows in many new vectors. One crash says nothing about another.
    const isAccepted = knownFailures.some(
      (entry) => entry.rule === rule || (entry.rule && entry.rule === formerName(rule)),
    );
    if (isNewVector(id) && isAccepted && !rule.startsWith('DRIVER-'))
      return `the vector is new in ${RELEASE}, and breaks ${rule} as others are known to`;
    const wasSkipped = rule === 'COALESCE-LONE-FRAME' && ran.some((other) => other.startsWith('coalescing/'));
    return wasSkipped ? `it was skipped; since ${RELEASE} it breaks ${levelOf(rule)}` : undefined;
  }
  if (STRICTER_STEPS.get(id)?.includes(step) && !rule.startsWith('DRIVER-'))
    return `the vector is stricter since ${RELEASE}, and it breaks ${rule}`;
  const first = afterWarning ?? insteadOf;
  const wasWarning = first && isAdvice(first) && (!isRecast(first) || first in MOVED);
  return wasWarning ? `it was only a warning by ${first}; since ${RELEASE} it breaks ${rule}` : undefined;
}

/** Release 0.1.0 took an SR-IOV adapter without VM queues for a VMQ adapter, and failed it for lacking them. */
export function mistookForVmq(baseline: Baseline): boolean {
  const failed = (name: string): boolean => baseline.knownFailures.some(({ id }) => id === `vmq/capabilities/${name}`);
  return isOlder(baseline) && failed('queue-count') && failed('vm-queues');
}

function ofSkip({ interface: name, reason = '' }: Result, baseline: Baseline): string | undefined {
  if (reason.includes('the packet type')) return `since ${RELEASE} only advertised packet types are set`;
  if (reason.includes('more multicast addresses'))
    return `since ${RELEASE} no multicast list past the advertised size is set`;
  return name === 'vmq' && mistookForVmq(baseline)
    ? `since ${RELEASE} an adapter without VM queues is not tested as VMQ`
    : undefined;
}

/** Why a vector's result is not as an older baseline has it, if our corrections explain that. */
export function correctionOf(result: Result, entry: KnownFailure | undefined, baseline: Baseline): string | undefined {
  if (!isOlder(baseline) || result.verdict === 'error') return undefined;
  if (result.failure) {
    const broken = result.failure as Broken;
    if (!broken.rule) return undefined;
    if (entry) return ofKnownFailure(broken, entry);
    return result.verdict === 'fail' ? ofNewFailure(result.id, broken, baseline) : undefined;
  }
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
  if (isNewVector(id)) return `this vector is new in this release, ${RELEASE}, and so newer than the baseline`;
  if (failure?.rule && NEW_RULES[failure.rule] === null)
    return `this rule is new in this release, ${RELEASE}, and so newer than the baseline`;
  return /^(vmq|sriov|coalescing)\//.test(id) && baseline.ran.length > 0 && !baseline.ran.includes(id)
    ? 'this vector did not run for the baseline: it was skipped or not selected then, or is new in this release'
    : undefined;
}
