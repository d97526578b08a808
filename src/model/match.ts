// Whether a filter matches a frame, in three-valued logic: MAYBE where correct adapters can differ.
import { read16 } from '../frames/ethernet.js';
import { ABSENT, parseFrame, type ParsedFrame } from '../frames/parse.js';
import { FIELD } from '../ndis/fields.js';
import { isAddressTest, passes, type FieldTest } from '../ndis/filter.js';
import { isOrdinaryVlanTest, type LiveFilter } from './live-filter.js';

export const NO = 0;
export const MAYBE = 1;
export const YES = 2;
/** Ordered, so that AND is the least of its operands. */
export type Truth = typeof NO | typeof MAYBE | typeof YES;

const PROTOCOL = FIELD['mac.protocol'];
const VLAN_ID = FIELD['mac.vlanId'];
const PRIORITY = FIELD['mac.priority'];
const IPV6_PROTOCOL = FIELD['ipv6.protocol'];

export function and(a: Truth, b: Truth): Truth {
  return a < b ? a : b;
}

/** The truth of something that adapters may read as `a` or as `b`. */
function either(a: Truth, b: Truth): Truth {
  return a === b ? a : MAYBE;
}

function truth(condition: boolean): Truth {
  return condition ? YES : NO;
}

/** A frame as it meets the filters. */
export interface Arrival {
  readonly frame: ParsedFrame;
  /** The frame inside a GRE packet, while the NVGRE offload is on, or inside a VXLAN one that the adapter may parse. */
  readonly inner: ParsedFrame | undefined;
  /** The adapter advertises this very kind of encapsulation. */
  readonly innerIsSure: boolean;
}

/** Stands for an offload that no request has turned on, though an INF keyword can have. */
export const PERHAPS_ON = 0x100;

/** The last two are the `NVGRE` bits that the adapter has for each encapsulation, 0 while that is off, or {@link PERHAPS_ON}. */
export function arrivalOf(bytes: Uint8Array, nvgre: number, vxlan = 0): Arrival {
  const frame = parseFrame(bytes);
  const innerAt = (nvgre === 0 ? 0 : frame.innerAt) || (vxlan === 0 ? 0 : frame.vxlanAt);
  const inner = innerAt === 0 ? undefined : parseFrame(bytes.subarray(innerAt));
  const needed = frame.nvgre || frame.vxlan;
  return { frame, inner, innerIsSure: needed !== 0 && (needed & (frame.nvgre ? nvgre : vxlan)) === needed };
}

/** However an adapter takes a stack of tags or an 802.3 header apart, what it reads is one of their words, zero or nothing. */
function testOpenField(test: FieldTest, { bytes, linkEnd }: ParsedFrame): Truth {
  const { field } = test;
  if (
    test.operator === 'notEqual' ||
    (field !== PROTOCOL && field !== VLAN_ID && field !== PRIORITY) ||
    passes(test, 0)
  )
    return MAYBE;
  for (let at = 12; at < Math.min(linkEnd, bytes.length); at += 2) {
    const word = read16(bytes, at);
    if (passes(test, field === PROTOCOL ? word : field === VLAN_ID ? word & 0xfff : word >> 13)) return MAYBE;
  }
  return NO;
}

function testField(test: FieldTest, frame: ParsedFrame): Truth {
  const { field } = test;
  const bit = 1 << field.index;
  if (frame.open & bit) return testOpenField(test, frame);
  const value = frame.get(field);
  const ifAbsent = test.operator === 'notEqual' ? MAYBE : NO;
  if (value === ABSENT) {
    const mayReadAsZero = field === VLAN_ID || field === PRIORITY;
    return mayReadAsZero ? either(ifAbsent, truth(passes(test, 0))) : ifAbsent;
  }
  let result = truth(passes(test, value));
  if (field === IPV6_PROTOCOL) result = either(result, truth(passes(test, frame.lastNextHeader)));
  if (frame.tag === 'cut' && (field === VLAN_ID || field === PRIORITY)) result = either(result, truth(passes(test, 0)));
  return frame.doubtful & bit ? either(result, ifAbsent) : result;
}

function testVlanId(test: FieldTest, frame: ParsedFrame): Truth {
  if (test.operator !== 'equal' || isOrdinaryVlanTest(test)) return testField(test, frame);
  // Id 0 can mean "priority-tagged", "untagged" or "no VLAN test"; a larger one may be cut to 12 bits.
  const id = test.value & 0xfff;
  return id === 0 || testField({ ...test, value: id }, frame) !== NO ? MAYBE : NO;
}

function testFlag(frame: ParsedFrame): Truth {
  if (frame.tag === 'none') return frame.bytes.length < 14 ? MAYBE : YES;
  return frame.tag === 'dot1q' ? truth(frame.get(VLAN_ID) === 0) : MAYBE;
}

function vlanCondition(live: LiveFilter, frame: ParsedFrame): Truth {
  let result: Truth = YES;
  for (const test of live.vlanTests) result = and(result, testVlanId(test, frame));
  if (!live.flagged) return result;
  // With both, or with the flag on another test than the address, either one may be ignored.
  const flagDecides = live.vlanTests.length === 0 && live.flagOnAddress;
  return flagDecides ? testFlag(frame) : either(result, testFlag(frame));
}

/** One test, other than of the VLAN id. */
export function matchTest(test: FieldTest, gre: boolean, { frame, inner, innerIsSure }: Arrival): Truth {
  if (!inner) return gre ? and(testField(test, frame), MAYBE) : testField(test, frame);
  if (gre && innerIsSure && isAddressTest(test)) return testField(test, inner);
  const result = either(testField(test, frame), testField(test, inner));
  return gre && !innerIsSure ? and(result, MAYBE) : result;
}

/** All of a filter but its VLAN condition. */
export function matchApartFromVlan(live: LiveFilter, arrival: Arrival): Truth {
  const undefinedByPages = (live.vlanTests.length > 0 || live.filter.gre) && !live.hasAddressTest;
  let result: Truth = undefinedByPages ? MAYBE : YES;
  for (const test of live.otherTests) {
    result = and(result, matchTest(test, live.filter.gre, arrival));
    if (result === NO) break;
  }
  return result;
}

/** A filter's VLAN tests and its untagged-or-zero flag. */
export function matchVlan(live: LiveFilter, { frame, inner }: Arrival): Truth {
  const outer = vlanCondition(live, frame);
  return inner ? either(outer, vlanCondition(live, inner)) : outer;
}

export function matchFilter(live: LiveFilter, arrival: Arrival): Truth {
  return and(matchApartFromVlan(live, arrival), matchVlan(live, arrival));
}
