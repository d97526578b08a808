import { BASIC_RULES } from './basic.js';
import { CAPABILITY_RULES } from './capabilities.js';
import { COALESCING_RULES } from './coalescing.js';
import { HOST_RULES } from './host.js';
import { LIFE_RULES } from './life.js';
import { MATCHING_RULES } from './matching.js';
import { OPEN_RULES } from './open.js';
import { QUEUE_RULES } from './queues.js';
import type { RuleText } from './rule.js';
import { SRIOV_RULES } from './sriov.js';
import { VLAN_RULES } from './vlan.js';

const TOPICS = {
  Matching: MATCHING_RULES,
  'VLANs and tags': VLAN_RULES,
  'Requests, queues and indications': QUEUE_RULES,
  'SR-IOV and NVGRE': SRIOV_RULES,
  'Packet coalescing': COALESCING_RULES,
  'Without receive filters': BASIC_RULES,
  "An adapter's life": LIFE_RULES,
  Capabilities: CAPABILITY_RULES,
  'Seen only in the NDIS host': HOST_RULES,
  'Where the pages are silent or disagree': OPEN_RULES,
};

type KeysOfEach<T> = T extends unknown ? keyof T : never;

/** Ids are stable: vectors and reports store them. */
export type RuleId = KeysOfEach<(typeof TOPICS)[keyof typeof TOPICS]>;

export interface Rule extends RuleText {
  readonly id: RuleId;
  readonly topic: string;
}

/** The whole catalogue, in the order of the manual. */
export const RULES: readonly Rule[] = Object.entries(TOPICS).flatMap(([topic, rules]) =>
  Object.entries<RuleText>(rules).map(([id, text]): Rule => ({ id: id as RuleId, topic, ...text })),
);

const BY_ID = new Map<string, Rule>(RULES.map((entry) => [entry.id, entry]));

export function isRuleId(id: string): id is RuleId {
  return BY_ID.has(id);
}

export function ruleOf(id: RuleId): Rule {
  return BY_ID.get(id)!;
}

/** A slip in one of these would recur in nearly every scenario and hide all else, so only a vector that names it reports it. */
export const PERVASIVE_RULES: readonly string[] = ['INDICATION-SOURCE-HANDLE', 'SHARED-MEMORY-QUEUE', 'QUEUE-AFFINITY'];

/** Whether breaking a rule is only a warning. */
export function isAdvice(id: RuleId): boolean {
  return ruleOf(id).level === 'should';
}
