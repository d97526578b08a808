// What an adapter's general attributes owe to its keywords.
import { MAC_OPTION, TAG_HALF, USUAL_TAGGING, type BasicInfo } from '../ndis/basic.js';
import { OID } from '../ndis/constants.js';
import type { Keywords } from '../ndis/features.js';
import { formatHex, formatMac } from '../ndis/notation.js';
import type { UnknownRequest } from '../ndis/requests.js';
import type { RuleId } from '../rules/catalogue.js';
import { isStationAddress, wrongMember } from './opening.js';
import type { Violation } from './violation.js';

/** No vector sends it by itself, and nothing is demanded of its status. */
export const TOTAL_SIZE_QUERY: UnknownRequest = {
  kind: 'unknownRequest',
  oid: OID.GEN_MAXIMUM_TOTAL_SIZE,
  type: 'query',
  length: 4,
};

export const ATTRIBUTE_RULES: readonly RuleId[] = [
  'MAC-OPTIONS-VLAN',
  'MAC-OPTIONS-KEYWORD',
  'VLAN-KEYWORD-READ',
  'ADDRESS-PERMANENT',
];

function checkMacOptions({ macOptions, read }: BasicInfo): Violation[] {
  const halves = read['*PriorityVLANTag'] ?? USUAL_TAGGING['*PriorityVLANTag'];
  const [priority, vlan] = [macOptions & MAC_OPTION.priority, macOptions & MAC_OPTION.vlan];
  const wrong = (rule: RuleId, expected: string): Violation[] => [
    wrongMember(rule, 'MacOptions', expected, `it is ${formatHex(macOptions, 4)}`),
  ];
  const byKeyword = (expected: string): Violation[] =>
    wrong('MAC-OPTIONS-KEYWORD', `${expected}, as *PriorityVLANTag is ${halves}`);
  if (halves === 0) return priority || vlan ? byKeyword('has neither 8021P_PRIORITY nor 8021Q_VLAN') : [];
  if (halves === TAG_HALF.vlan) return vlan ? [] : byKeyword('has 8021Q_VLAN');
  if (priority) return [];
  return vlan && halves !== TAG_HALF.priority
    ? wrong('MAC-OPTIONS-VLAN', 'has 8021P_PRIORITY, as it has 8021Q_VLAN')
    : byKeyword('has 8021P_PRIORITY');
}

export function checkAttributes(info: BasicInfo, { NetworkAddress }: Keywords): Violation[] {
  const { permanentAddress, macOptions, read } = info;
  const violations = checkMacOptions(info);
  if (macOptions & MAC_OPTION.vlan && read.VlanID === undefined)
    violations.push(wrongMember('VLAN-KEYWORD-READ', 'VlanID', 'is read, as MacOptions has 8021Q_VLAN', 'it is not'));
  if (!isStationAddress(permanentAddress) || permanentAddress === NetworkAddress)
    violations.push(
      wrongMember(
        'ADDRESS-PERMANENT',
        'PermanentMacAddress',
        "is the adapter's own unicast address",
        `it is ${permanentAddress === NetworkAddress ? 'the NetworkAddress' : formatMac(permanentAddress)}`,
      ),
    );
  return violations;
}
