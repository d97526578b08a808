// One definite reading of filters, by the model's choices. It shares no logic with the oracle's, which it checks.
import { read16 } from '../../frames/ethernet.js';
import { ABSENT, type ParsedFrame } from '../../frames/parse.js';
import { FIELD, FRAME_HEADER_MAC, type Field } from '../../ndis/fields.js';
import { hasFlag, isAddressTest, isVlanTest, passes, type FieldTest, type Filter } from '../../ndis/filter.js';
import type { Choices } from './choices.js';

const VLAN_ID = FIELD['mac.vlanId'];

/** `vlanMiss`: all but the VLAN condition holds. */
export type Reading = 'match' | 'vlanMiss' | 'miss';

export function isTagged(frame: ParsedFrame, choices: Choices): boolean {
  return frame.tag === 'dot1q' || (frame.tag === 'foreign' && choices.encapsulation === 'parse');
}

function readField(field: Field, frame: ParsedFrame, choices: Choices): number {
  if (field === VLAN_ID || field === FIELD['mac.priority']) {
    if (isTagged(frame, choices)) return frame.get(field);
    return choices.untaggedVlanFields === 'zero' ? 0 : ABSENT;
  }
  const unusuallyWrapped = (frame.open & (1 << FIELD['mac.protocol'].index)) !== 0;
  if (unusuallyWrapped && choices.encapsulation === 'stop') {
    if (field.frameHeader !== FRAME_HEADER_MAC) return ABSENT;
    if (field === FIELD['mac.protocol']) return read16(frame.bytes, frame.tag === 'dot1q' ? 16 : 12);
  }
  if (field === FIELD['ipv6.protocol'] && choices.ipv6Protocol === 'last') return frame.lastNextHeader;
  if (field === FIELD['udp.destinationPort'] && frame.hasOptions && choices.udpBehindOptions !== 'match') return ABSENT;
  return frame.get(field);
}

function runTest(test: FieldTest, frame: ParsedFrame, choices: Choices): boolean {
  const value = readField(test.field, frame, choices);
  if (isVlanTest(test) && test.operator === 'equal') {
    const id = choices.vlanIdTooLarge === 'low12Bits' ? test.value & 0xfff : test.value;
    if (id === 0 && choices.vlanIdZero === 'anyVlan') return true;
    return id === value || (id === 0 && value === ABSENT && choices.vlanIdZero === 'untaggedToo');
  }
  return value === ABSENT ? test.operator === 'notEqual' && choices.absentNotEqual === 'pass' : passes(test, value);
}

function vlanHolds(filter: Filter, frame: ParsedFrame, choices: Choices): boolean {
  const tests = filter.tests.filter(isVlanTest);
  const testsPass = tests.every((test) => runTest(test, frame, choices));
  const onAddress = filter.tests.some((test) => test.untaggedOrZero && isAddressTest(test));
  if (!hasFlag(filter) || (!onAddress && choices.flagAwayFromAddress === 'ignore')) return testsPass;
  const flagPasses = !isTagged(frame, choices) || frame.get(VLAN_ID) === 0;
  if (tests.length === 0 || choices.flagWithVlan === 'flagOnly') return flagPasses;
  return testsPass && (flagPasses || choices.flagWithVlan === 'vlanOnly');
}

/** @param inner The encapsulated frame, if the model looks into this one. */
export function readFilter(
  filter: Filter,
  outer: ParsedFrame,
  inner: ParsedFrame | undefined,
  choices: Choices,
): Reading {
  if (filter.gre && !inner && choices.greFilterOnPlainFrame === 'never') return 'miss';
  const addressed = inner && (filter.gre || choices.plainFilterOnNvgre === 'inner') ? inner : outer;
  const others = filter.tests.filter((test) => !isVlanTest(test));
  if (!others.every((test) => runTest(test, isAddressTest(test) ? addressed : outer, choices))) return 'miss';
  if (others.length < filter.tests.length && !others.some(isAddressTest) && choices.vlanWithoutAddress === 'never')
    return 'miss';
  return vlanHolds(filter, choices.greVlan === 'inner' ? addressed : outer, choices) ? 'match' : 'vlanMiss';
}
