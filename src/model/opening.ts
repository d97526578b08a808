// What an adapter's capabilities owe to its keywords and to its hardware.
import { hasCapability, type Capabilities, type Members } from '../ndis/capabilities.js';
import { CAPABILITY_FLAGS, type CapabilityFlag } from '../ndis/capability-flags.js';
import { SRIOV_CAPS } from '../ndis/constants.js';
import type { Keywords, SwitchKeyword } from '../ndis/features.js';
import { formatMac, isGroupAddress } from '../ndis/notation.js';
import type { InterfaceName, Mode } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';
import { describeMember } from './capability-checks.js';
import type { Violation } from './violation.js';

/** The keyword without which there is no such interface. */
export const INTERFACE_KEYWORDS = { vmq: '*VMQ', sriov: '*SRIOV', coalescing: '*PacketCoalescing' } as const;

/** The keyword that turns an interface off, if one of these does. */
export function keywordAgainst(
  name: InterfaceName,
  keywords: Omit<Keywords, 'NetworkAddress'> = {},
): SwitchKeyword | undefined {
  return name !== 'basic' && keywords[INTERFACE_KEYWORDS[name]] === 0 ? INTERFACE_KEYWORDS[name] : undefined;
}

/** A keyword, the flag that it turns off and, if that is not so everywhere, the interface. */
const TURNED_OFF: readonly (readonly [SwitchKeyword, RuleId, CapabilityFlag, InterfaceName?])[] = [
  ['*VMQ', 'KEYWORD-INTERFACE', 'VM_QUEUES_ENABLED'],
  ['*VMQ', 'KEYWORD-INTERFACE', 'VMQ_FILTERS_ENABLED', 'vmq'],
  ['*PacketCoalescing', 'KEYWORD-INTERFACE', 'PACKET_COALESCING_FILTERS_ENABLED'],
  ['*VMQVlanFiltering', 'KEYWORD-VLAN-FILTERING', 'MAC_HEADER_VLAN_ID_SUPPORTED', 'vmq'],
  ['*VMQVlanFiltering', 'KEYWORD-VLAN-FILTERING', 'MAC_HEADER_VLAN_ID_SUPPORTED', 'sriov'],
  ['*VMQLookaheadSplit', 'KEYWORD-LOOKAHEAD', 'LOOKAHEAD_SPLIT_SUPPORTED', 'vmq'],
];

function turnedOff(keywords: Keywords, mode: Mode): typeof TURNED_OFF {
  return TURNED_OFF.filter(
    ([keyword, , , name = mode.interface]) => keywords[keyword] === 0 && name === mode.interface,
  );
}

export function isStationAddress(address: number): boolean {
  return address !== 0 && !isGroupAddress(address);
}

export function wrongMember(rule: RuleId, member: string, expected: string, actual: string): Violation {
  return { rules: [rule], aspect: 'value', member, expected: `${member} ${expected}`, actual };
}

/** The rules that an adapter with these keywords could break. */
export function keywordRules(keywords: Keywords, mode: Mode): RuleId[] {
  const { NetworkAddress: address } = keywords;
  const rules = turnedOff(keywords, mode).map(([, rule]) => rule);
  if (keywords['*SRIOV'] === 0) rules.push('KEYWORD-INTERFACE');
  if (address !== undefined) rules.push(isStationAddress(address) ? 'ADDRESS-CONFIGURED' : 'ADDRESS-VALIDATED');
  return rules;
}

/** @param sriov The current NDIS_SRIOV_CAPABILITIES. */
export function checkKeywords(
  keywords: Keywords,
  { receiveFilter, address, mode }: Capabilities,
  sriov: Members,
): Violation[] {
  const violations = turnedOff(keywords, mode)
    .filter(([, , flag]) => hasCapability(receiveFilter, flag))
    .map(([keyword, rule, flag]) => {
      const [member] = CAPABILITY_FLAGS[flag];
      return wrongMember(rule, member, `lacks ${flag}, as ${keyword} is 0`, describeMember(receiveFilter, member));
    });
  if (keywords['*SRIOV'] === 0 && sriov.SriovCapabilities! & SRIOV_CAPS.supported)
    violations.push(
      wrongMember('KEYWORD-INTERFACE', 'CurrentSriovCapabilities', 'is NULL, as *SRIOV is 0', 'SR-IOV is enabled'),
    );
  if (keywords.NetworkAddress === address && isGroupAddress(address))
    violations.push(
      wrongMember('ADDRESS-VALIDATED', 'CurrentMacAddress', 'is a unicast address', `it is ${formatMac(address)}`),
    );
  return violations;
}

/** The two members that say what is enabled are left out, as drivers differ on what they mean for the hardware. */
const FLAG_MEMBER = /^(Supported|NicSwitchCapabilities)/;
const COUNTS = [
  'NumQueues',
  'MaxMacHeaderFilters',
  'MaxPacketCoalescingFilters',
  'MaxFieldTestsPerPacketCoalescingFilter',
  'MaxNumVPorts',
  'MaxNumVFs',
  'MaxNumQueuePairs',
  'MaxNumMacAddresses',
];

/** For the filter capabilities, or those of the switch. */
export function checkHardware(hardware: Members, current: Members): Violation[] {
  return Object.entries(current).flatMap(([member, value]) => {
    const isFlags = FLAG_MEMBER.test(member);
    const lacks = isFlags ? (value & ~hardware[member]!) !== 0 : COUNTS.includes(member) && value > hardware[member]!;
    const expected = `of the hardware ${isFlags ? `has the current flags, 0x${value.toString(16)}` : `is at least the current ${value}`}`;
    return lacks ? [wrongMember('CAPS-HARDWARE', member, expected, describeMember(hardware, member))] : [];
  });
}
