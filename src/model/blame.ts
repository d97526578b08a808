// Names the rule behind a frame that went the wrong way. This runs only after a verdict, and never changes one.
import { ABSENT, usualMaxOf } from '../frames/parse.js';
import { FIELD, hasByteOrder, swapBytes, type FieldName } from '../ndis/fields.js';
import { isVlanTest, passes, type FieldTest, type Filter, type Operator } from '../ndis/filter.js';
import type { RuleId } from '../rules/catalogue.js';
import type { LiveFilter } from './live-filter.js';
import { matchFilter, matchTest, matchVlan, NO, type Arrival } from './match.js';
import type { AdapterState } from './state.js';
import type { Blame } from './violation.js';

type Suspect = RuleId | false | undefined;

const FIELD_RULES: Partial<Record<FieldName, RuleId>> = {
  'mac.source': 'FIELD-MAC-SOURCE',
  'mac.protocol': 'FIELD-MAC-PROTOCOL',
  'mac.vlanId': 'FIELD-VLAN-ID',
  'mac.priority': 'FIELD-PRIORITY',
  'mac.packetType': 'FIELD-PACKET-TYPE',
  'arp.operation': 'FIELD-ARP',
  'arp.spa': 'FIELD-ARP',
  'arp.tpa': 'FIELD-ARP',
  'ipv4.protocol': 'FIELD-IPV4-PROTOCOL',
  'ipv6.protocol': 'FIELD-IPV6-PROTOCOL',
  'udp.destinationPort': 'FIELD-UDP-PORT',
};

const OPERATOR_RULES: Record<Operator, RuleId> = {
  equal: 'TEST-EQUAL',
  mask: 'TEST-MASK-EQUAL',
  notEqual: 'TEST-NOT-EQUAL',
};

function blame(suspects: Suspect[], last: RuleId, filter?: Filter): Blame {
  const [first, ...others] = new Set([...suspects.filter((rule): rule is RuleId => Boolean(rule)), last]);
  return { rules: [first!, ...others], filter };
}

/** How the request was laid out: the first thing to suspect, since few filters are unusual in this. */
function layoutSuspects(filter: Filter): Suspect[] {
  return [
    filter.junk && 'VALUE-UNUSED-BYTES',
    (filter.arrayOffset ?? filter.elementSize) !== undefined && 'FIELD-ARRAY-LAYOUT',
  ];
}

/** What has happened to a filter since it was set, latest first. */
function historySuspects(state: AdapterState, live: LiveFilter): Suspect[] {
  const episodes = state.history
    .slice(live.since)
    .filter(({ filterId }) => filterId === undefined || filterId === live.filter.id);
  return episodes.reverse().map(({ rule }) => rule);
}

const EVENT_RULES: readonly RuleId[] = [
  'RESET-KEEPS-FILTERS',
  'RESTART-KEEPS-FILTERS',
  'SLEEP-KEEPS-FILTERS',
  'LINK-KEEPS-FILTERS',
  'PRESSURE-RECOVERS',
  'ALLOCATION-FAILURE',
  'ADDRESS-CONFIGURED',
  'CHANGED-FLAGS',
  'VF-RESET',
];

/** The rules about what has happened to the whole adapter, latest first. Any of that may have done any harm. */
export function eventsSoFar({ history }: AdapterState): RuleId[] {
  return [...new Set(history.map(({ rule }) => rule).reverse())].filter((rule) => EVENT_RULES.includes(rule));
}

function testSuspects(tests: readonly FieldTest[]): Suspect[] {
  const deepestFirst = tests.toReversed();
  return [
    ...deepestFirst.map(({ operator }) => operator !== 'equal' && OPERATOR_RULES[operator]),
    ...deepestFirst.map(({ field }) => FIELD_RULES[field.name]),
  ];
}

function hasInteger(filter: Filter): boolean {
  return filter.tests.some((test) => hasByteOrder(test.field) && !isVlanTest(test));
}

/** A filter matches, and the frame was treated as if it did not. */
export function blameMiss(state: AdapterState, live: LiveFilter, { frame }: Arrival): Blame {
  const { filter } = live;
  if (state.swapsValues && hasInteger(filter)) return blame([], 'BYTE-ORDER', filter);
  const tagged = frame.tag !== 'none';
  const sriov = state.mode.interface === 'sriov';
  const suspects: Suspect[] = [
    ...layoutSuspects(filter),
    ...historySuspects(state, live),
    frame.bytes.length > usualMaxOf(frame) && 'FRAME-WITHIN-MTU',
    state.places.get(filter.place)?.vf !== undefined && 'VF-STEERING',
    filter.gre && state.innerMacRule,
    tagged && live.flagged && 'FLAG-ADMITS',
    ...testSuspects(filter.tests),
    tagged && !live.flagged && live.vlanTests.length === 0 && 'MAC-ONLY-ANY-VLAN',
    state.filtersOn(filter.place).length > 1 && 'FILTER-OR',
    state.mode.interface === 'coalescing' ? 'COALESCE-HOLD' : 'FILTER-MATCH',
    hasInteger(filter) && 'BYTE-ORDER',
    live.vlanTests.length > 0 && 'VLAN-ID-BYTE-ORDER',
    live.flagged && 'FLAG-ADMITS',
    filter.tests.some((test) => test.operator === 'equal') && 'TEST-EQUAL',
    sriov && 'VPORT-ID',
    filter.place !== 0 && (sriov ? 'VPORT-LIFECYCLE' : 'QUEUE-COMPLETE'),
  ];
  return blame(suspects, 'FILTER-MATCH', filter);
}

function failingTests(live: LiveFilter, arrival: Arrival): FieldTest[] {
  const others = live.otherTests.filter((test) => matchTest(test, live.filter.gre, arrival) === NO);
  return matchVlan(live, arrival) === NO ? [...others, ...live.vlanTests] : others;
}

/** How far a filter is from matching: a bit for each bit that differs, and much for a missing header. */
function distance(live: LiveFilter, arrival: Arrival): number {
  let total = live.flagged && matchVlan(live, arrival) === NO ? 0.5 : 0;
  for (const { field, value, operator } of failingTests(live, arrival)) {
    const actual = arrival.frame.get(field);
    const differing = actual === ABSENT || operator !== 'equal' ? '1111' : (BigInt(actual) ^ BigInt(value)).toString(2);
    total += 1 + differing.replaceAll('0', '').length / 100;
  }
  return total;
}

function blameFalseMatch(state: AdapterState, live: LiveFilter, arrival: Arrival): Blame {
  const { filter } = live;
  const { frame } = arrival;
  const failing = failingTests(live, arrival);
  const history = [...layoutSuspects(filter), ...historySuspects(state, live)];
  if (failing.length === 0) return blame(history, 'FLAG-EXCLUDES', filter);
  const absent = failing.filter((test) => frame.get(test.field) === ABSENT);
  const swapped = failing.filter(
    (test) =>
      hasByteOrder(test.field) &&
      !absent.includes(test) &&
      passes(test, swapBytes(frame.get(test.field), test.field.width)),
  );
  const suspects: Suspect[] = [
    ...history,
    filter.gre && state.innerMacRule,
    swapped.some((test) => !isVlanTest(test)) && 'BYTE-ORDER',
    failing.length < filter.tests.length && 'FILTER-AND',
    absent.length > 0 && frame.cut && 'FRAME-END',
    absent.some((test) => test.field !== FIELD['mac.vlanId']) && 'HEADER-ABSENT',
    ...testSuspects(failing),
    OPERATOR_RULES[failing[0]!.operator],
    absent.length > 0 && 'HEADER-ABSENT',
    swapped.some(isVlanTest) && 'VLAN-ID-BYTE-ORDER',
  ];
  return blame(suspects, OPERATOR_RULES[failing[0]!.operator], filter);
}

/** No filter on `place` matches, and the frame was treated as if one did. */
export function blameStray(state: AdapterState, place: number, arrival: Arrival): Blame {
  const sriov = state.mode.interface === 'sriov';
  const inactive = state.isRunning(place) ? undefined : sriov ? 'VPORT-INACTIVE' : 'QUEUE-NOT-RUNNING';
  const nearest = state.filtersOn(place).sort((a, b) => distance(a, arrival) - distance(b, arrival))[0];
  if (inactive && nearest) return blame([inactive, ...eventsSoFar(state)], inactive, nearest.filter);
  const misread = state.swapsValues ? state.filtersOn(place).find((live) => hasInteger(live.filter)) : undefined;
  if (misread) return blame([], 'BYTE-ORDER', misread.filter);
  const ghost = state.history.findLast(
    ({ retired }) => retired?.filter.place === place && matchFilter(retired, arrival) !== NO,
  );
  const living = nearest && blameFalseMatch(state, nearest, arrival);
  // The filters in force stay suspects, or shrinking could never drop a cleared one that merely happens to match.
  if (ghost) return blame([ghost.rule, inactive, ...(living?.rules ?? [])], ghost.rule, ghost.retired!.filter);
  return living ?? blame([inactive], sriov ? 'VPORT-ID' : 'DEFAULT-QUEUE');
}
