import { hasCapability, type Capabilities, type Members } from '../ndis/capabilities.js';
import { CAPABILITY_FLAGS, type CapabilityFlag } from '../ndis/capability-flags.js';
import { OBJECT_TYPE_DEFAULT } from '../ndis/constants.js';
import { FIELDS, headerCapability } from '../ndis/fields.js';
import { OPERATORS } from '../ndis/filter.js';
import type { Version } from '../ndis/later-versions.js';
import type { Layout } from '../ndis/layout.js';
import { FILTER_CAPABILITIES, SWITCH_CAPABILITIES } from '../ndis/structures.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Violation } from './violation.js';

export type CapabilityQuery = 'capabilities' | 'switchCapabilities';

export const CAPABILITY_LAYOUTS: Record<CapabilityQuery, Layout> = {
  capabilities: FILTER_CAPABILITIES,
  switchCapabilities: SWITCH_CAPABILITIES,
};

interface Bounds {
  readonly has?: readonly CapabilityFlag[];
  readonly lacks?: readonly CapabilityFlag[];
  /** A number, or the name of another member. */
  readonly atLeast?: number | string;
  readonly above?: number | string;
}

/** What one member of a capabilities structure has to be. A list is met if any item is. */
export type Condition = number | Bounds | (number | Bounds)[];

export function meets(members: Members, member: string, condition: Condition): boolean {
  const value = members[member]!;
  if (typeof condition === 'number') return value === condition;
  if (Array.isArray(condition)) return condition.some((option) => meets(members, member, option));
  const resolve = (bound: number | string): number => (typeof bound === 'string' ? members[bound]! : bound);
  const { has = [], lacks = [], atLeast = 0, above = -1 } = condition;
  const flagsFit =
    has.every((flag) => hasCapability(members, flag)) && !lacks.some((flag) => hasCapability(members, flag));
  return flagsFit && value >= resolve(atLeast) && value > resolve(above);
}

export function describeCondition(condition: Condition): string {
  if (typeof condition === 'number') return `is ${condition}`;
  if (Array.isArray(condition)) return condition.map(describeCondition).join(', or ');
  const { has, lacks, atLeast, above } = condition;
  return [
    has && `has ${has.join(', ')}`,
    lacks && `lacks ${lacks.join(', ')}`,
    atLeast !== undefined && `is at least ${atLeast}`,
    above !== undefined && `is above ${above}`,
  ]
    .filter(Boolean)
    .join(' and ');
}

export function describeMember(members: Members, member: string): string {
  const isFlags = Object.values(CAPABILITY_FLAGS).some(([holder]) => holder === member);
  return `${member} is ${isFlags ? `0x${members[member]!.toString(16)}` : members[member]}`;
}

export function membersOf(capabilities: Capabilities, query: CapabilityQuery): Members {
  return query === 'capabilities' ? capabilities.receiveFilter : capabilities.nicSwitch;
}

type Check = readonly [RuleId, member: string, Condition];

function flags(rule: RuleId, ...required: CapabilityFlag[]): Check[] {
  return [...new Set(required)].map((flag) => [rule, CAPABILITY_FLAGS[flag][0], { has: [flag] }]);
}

function zeros(rule: RuleId, ...members: string[]): Check[] {
  return members.map((member) => [rule, member, 0]);
}

function headerChecks(layout: Layout, members: Members, leastRevision: number, version: Version = '6.30'): Check[] {
  const revision = Math.min(Math.max(members['Header.Revision']!, leastRevision), layout.revisionAt(version));
  return [
    ['CAPS-HEADER', 'Header.Type', OBJECT_TYPE_DEFAULT],
    ['CAPS-HEADER', 'Header.Revision', { atLeast: leastRevision }],
    ['CAPS-HEADER', 'Header.Size', { atLeast: layout.revisionSize(revision) }],
  ];
}

const STEERING_FLAGS: CapabilityFlag[] = [
  'VMQ_FILTERS_ENABLED',
  'VM_QUEUE_SUPPORTED',
  'MSI_X_SUPPORTED',
  'TEST_HEADER_FIELD_EQUAL_SUPPORTED',
  'MAC_HEADER_DEST_ADDR_SUPPORTED',
];
const SOME_FILTER: Check = ['CAPS-SOME-FILTER', 'MaxMacHeaderFilters', { atLeast: 1 }];
const COALESCING_FIELDS = FIELDS.filter(({ name }) => !['mac.source', 'mac.vlanId', 'mac.priority'].includes(name));

const BY_INTERFACE = {
  vmq: [
    ...flags('CAPS-VMQ', ...STEERING_FLAGS, 'MAC_HEADER_SUPPORTED', 'VM_QUEUES_ENABLED'),
    ['CAPS-VMQ', 'NumQueues', { atLeast: 1 }],
    SOME_FILTER,
    ['CAPS-FILTER-PER-QUEUE', 'MaxMacHeaderFilters', { atLeast: 'NumQueues' }],
  ],
  sriov: [
    ...flags('CAPS-SRIOV', ...STEERING_FLAGS),
    ...zeros('CAPS-SRIOV', 'NumQueues'),
    SOME_FILTER,
    ...flags('CAPS-SRIOV-MAC-HEADER', 'MAC_HEADER_SUPPORTED'),
  ],
  coalescing: [
    ...flags('CAPS-COALESCING', 'PACKET_COALESCING_FILTERS_ENABLED', 'PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE'),
    ...flags('CAPS-COALESCING', ...Object.values(OPERATORS).map(({ capability }) => capability)),
    ...flags('CAPS-COALESCING', ...COALESCING_FIELDS.flatMap((field) => [headerCapability(field), field.capability])),
    ['CAPS-COALESCING-LIMITS', 'MaxPacketCoalescingFilters', { atLeast: 10 }],
    ['CAPS-COALESCING-LIMITS', 'MaxFieldTestsPerPacketCoalescingFilter', { atLeast: 5 }],
  ],
} satisfies Record<string, Check[]>;

const NOT_FOR_MINIPORTS: Check = [
  'CAPS-NOT-FOR-MINIPORTS',
  'SupportedQueueProperties',
  { lacks: ['IMPLAT_MIN_OF_QUEUES_MODE', 'IMPLAT_SUM_OF_QUEUES_MODE'] },
];

const AT_630: Check[] = [
  ['CAPS-NO-LOOKAHEAD', 'SupportedQueueProperties', { lacks: ['LOOKAHEAD_SPLIT_SUPPORTED'] }],
  ...zeros('CAPS-NO-LOOKAHEAD', 'MinLookaheadSplitSize', 'MaxLookaheadSplitSize'),
];

const STEERING_AT_630: Check[] = [
  ...flags(
    'CAPS-630-PROPERTIES',
    'DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED',
    'INTERRUPT_VECTOR_COALESCING_SUPPORTED',
  ),
  ['CAPS-COALESCING-LIMITS', 'MaxPacketCoalescingFilters', [0, { atLeast: 10 }]],
  ['CAPS-COALESCING-LIMITS', 'MaxFieldTestsPerPacketCoalescingFilter', [0, { atLeast: 5 }]],
];

const NIC_SWITCH: Check[] = [
  ['CAPS-NIC-SWITCH', 'MaxNumSwitches', 1],
  ['CAPS-NIC-SWITCH', 'MaxNumQueuePairsPerNonDefaultVPort', { atLeast: 1 }],
  ['CAPS-NIC-SWITCH', 'MaxNumVPorts', { above: 'MaxNumVFs' }],
  ['CAPS-NIC-SWITCH', 'MaxNumQueuePairs', { atLeast: 'MaxNumVPorts' }],
  ['CAPS-NIC-SWITCH', 'MaxNumMacAddresses', { atLeast: 'MaxNumVPorts' }],
  ...zeros('CAPS-NIC-SWITCH', 'NumTotalMacAddresses', 'NumMacAddressesPerPort', 'NumVlansPerPort'),
];

/** Every way in which one capabilities structure falls short of what the interface demands. */
export function checkCapabilities(capabilities: Capabilities, query: CapabilityQuery): Violation[] {
  const { mode } = capabilities;
  if (mode.interface === 'basic') return [];
  const members = membersOf(capabilities, query);
  const checks = headerChecks(CAPABILITY_LAYOUTS[query], members, mode.interface === 'vmq' ? 1 : 2, mode.declares);
  if (query === 'switchCapabilities') checks.push(...NIC_SWITCH);
  else {
    checks.push(...BY_INTERFACE[mode.interface], NOT_FOR_MINIPORTS);
    if (mode.ndis === '6.30') checks.push(...AT_630, ...(mode.interface === 'coalescing' ? [] : STEERING_AT_630));
  }
  return checks
    .filter(([, member, condition]) => !meets(members, member, condition))
    .map(([rule, member, condition]) => ({
      rules: [rule],
      aspect: 'value',
      expected: `${member} ${describeCondition(condition)}`,
      actual: describeMember(members, member),
      member,
    }));
}
