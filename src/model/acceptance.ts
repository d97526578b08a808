import { ETHER_TYPE, IP_PROTOCOL } from '../frames/ethernet.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Feature } from '../ndis/features.js';
import { FIELD, FRAME_HEADER_MAC, type FieldName } from '../ndis/fields.js';
import { lacksVlanCondition, type FieldTest, type Filter } from '../ndis/filter.js';
import { isGroupAddress } from '../ndis/notation.js';
import type { RuleId } from '../rules/catalogue.js';
import { isOrdinaryVlanTest, LiveFilter } from './live-filter.js';
import { isUnadvertised } from './objection.js';
import type { Action, AdapterState } from './state.js';

/** What a driver has to do with a well-formed request, and by which rule. */
export interface Duty {
  readonly answer: 'accept' | 'refuse' | 'either';
  readonly rule: RuleId;
  /** Further rules that a wrong answer may break instead. */
  readonly others?: readonly RuleId[];
  /** The target declares no features, so a refusal only says that it lacks this one. */
  readonly tries?: Feature;
}

const accept = (rule: RuleId): Duty => ({ answer: 'accept', rule });
const refuse = (rule: RuleId): Duty => ({ answer: 'refuse', rule });
const either = (rule: RuleId): Duty => ({ answer: 'either', rule });

function acceptIfOffered(rule: RuleId, feature: Feature, { features }: Capabilities): Duty {
  return features === undefined ? { ...either(rule), tries: feature } : accept(rule);
}

/** The kind that Hyper-V sets: one destination, with the flag or with one VLAN id. */
function isPlain(live: LiveFilter): boolean {
  if (live.destination === -1 || live.otherTests.length !== 1) return false;
  if (live.flagged) return live.vlanTests.length === 0;
  return live.vlanTests.length === 1 && isOrdinaryVlanTest(live.vlanTests[0]!) && !live.filter.gre;
}

function mayOverlap(plain: LiveFilter, other: LiveFilter): boolean {
  if (other.filter.id === plain.filter.id) return false;
  if (other.destination !== -1 && other.destination !== plain.destination) return false;
  return !isPlain(other) || other.vlanTests[0]?.value === plain.vlanTests[0]?.value;
}

/** Whether the tests follow the order of the headers, each header announced by the one before it. */
export function inHeaderOrder(tests: readonly FieldTest[]): boolean {
  const required = new Map<FieldName, number | undefined>();
  let header = FRAME_HEADER_MAC;
  for (const { field, operator, value } of tests) {
    if (field.frameHeader < header || required.has(field.name)) return false;
    header = field.frameHeader;
    const prefix = field.name.slice(0, field.name.indexOf('.')) as 'mac' | 'arp' | 'ipv4' | 'ipv6' | 'udp';
    if (prefix === 'udp' && (required.get('ipv4.protocol') ?? required.get('ipv6.protocol')) !== IP_PROTOCOL.udp)
      return false;
    if (prefix !== 'mac' && prefix !== 'udp' && required.get('mac.protocol') !== ETHER_TYPE[prefix]) return false;
    required.set(field.name, operator === 'equal' ? value : undefined);
  }
  return true;
}

/** Whether a test names a value that its field can never have, which a driver may take for a mistake. */
function isOutOfRange({ field, operator, value, result }: FieldTest): boolean {
  if (operator === 'mask') return result >= 2 ** field.bits;
  return value >= 2 ** field.bits || (field === FIELD['mac.packetType'] && value === 0);
}

/** The entries that a filter may take in a VLAN table. Some adapters spend one, here 0, on untagged frames. */
function vlanEntries({ vlanTests }: LiveFilter): number[] {
  return vlanTests.length === 0 ? [0] : vlanTests.map(({ value }) => value);
}

/** If a filter needs a further entry in the adapter's VLAN table: how many are in use. */
export function vlansInUse(state: AdapterState, filter: Filter): number | undefined {
  const live = new LiveFilter(filter, state.mode.ndis);
  const inUse = new Set(state.filters.flatMap(vlanEntries));
  // Of a filter with several VLAN tests, or with another than Equal, an adapter may keep any part in its table.
  const isSimple = ({ vlanTests }: LiveFilter): boolean =>
    vlanTests.length <= 1 && vlanTests.every(({ operator }) => operator === 'equal');
  const hasEntry = (entry: number): boolean =>
    inUse.has(entry) && state.filters.some((other) => isSimple(other) && vlanEntries(other)[0] === entry);
  return inUse.size === 0 || vlanEntries(live).every(hasEntry) ? undefined : inUse.size;
}

function filterDuty(state: AdapterState, capabilities: Capabilities, filter: Filter, distinctVlans: number): Duty {
  const { mode } = state;
  if (mode.ndis === '6.20' && lacksVlanCondition(filter)) return refuse('MAC-ONLY-REFUSED');
  const modifying = state.find(filter.id) !== undefined;
  const full = !modifying && state.filters.length >= capabilities.filters;
  if (full || filter.tests.length > capabilities.testsPerFilter) return either('OPEN-PAST-FILTER-LIMIT');
  const live = new LiveFilter(filter, mode.ndis);
  if (live.oddVlanCondition) return either('OPEN-ODD-VLAN-FILTER');
  if (mode.interface === 'coalescing') {
    if (!inHeaderOrder(filter.tests) || filter.tests.some(isOutOfRange)) return either('OPEN-OTHER-FILTERS');
  } else {
    if (lacksVlanCondition(filter)) return either('OPEN-MAC-ONLY');
    if (!isPlain(live)) return either('OPEN-OTHER-FILTERS');
    if (live.destination === 0 || isGroupAddress(live.destination)) return either('OPEN-GROUP-FRAMES');
    if (state.filters.some((other) => mayOverlap(live, other))) return either('OPEN-OVERLAP');
  }
  if (distinctVlans < Infinity && (vlansInUse(state, filter) ?? 0) >= distinctVlans) return either('OPEN-VLAN-TABLE');
  if (modifying && mode.interface !== 'coalescing') return accept('FILTER-MODIFY-ACCEPTED');
  const suspects = [
    filter.junk && 'VALUE-UNUSED-BYTES',
    (filter.arrayOffset ?? filter.elementSize) !== undefined && 'FIELD-ARRAY-LAYOUT',
    modifying && 'FILTER-MODIFY',
    filter.gre && state.innerMacRule,
    mode.interface === 'coalescing' ? 'COALESCE-ACCEPTED' : 'FILTER-ACCEPTED',
  ] as const;
  const [rule, ...others] = suspects.filter((suspect) => suspect !== false && suspect !== undefined);
  return { answer: 'accept', rule: rule!, others };
}

const ALWAYS_ACCEPTED = {
  queueParameters: 'QUEUE-PARAMETERS',
  freeQueue: 'QUEUE-FREE',
  clearFilter: 'FILTER-CLEAR',
  moveFilter: 'FILTER-MOVE',
  deleteSwitch: 'SWITCH-LIFECYCLE',
  activateVPort: 'VPORT-LIFECYCLE',
  vportParameters: 'VPORT-PARAMETERS',
  deleteVPort: 'VPORT-LIFECYCLE',
  setPacketFilter: 'PACKET-FILTER-ADMITS',
  setMulticastList: 'PACKET-FILTER-ADMITS',
  enableNvgre: 'NVGRE-OFFLOAD-STATE',
  allocateQueue: 'QUEUE-ALLOCATE',
  enableVxlan: 'VXLAN-INNER-MAC',
  resetVf: 'VF-RESET',
  freeVf: 'VF-LIFECYCLE',
  pause: 'RESTART-KEEPS-FILTERS',
  restart: 'RESTART-KEEPS-FILTERS',
  link: 'LINK-STATE',
  surpriseRemoval: 'HALT-FREES-ALL',
  holdPackets: 'PRESSURE-RECOVERS',
  returnPackets: 'PRESSURE-RECOVERS',
  matchCount: 'COALESCE-COUNT',
  reset: 'RESET-KEEPS-FILTERS',
} as const;

/** The limit that a request goes past, if NDIS would have kept within it. */
export function limitPassed(state: AdapterState, capabilities: Capabilities, action: Action): RuleId | undefined {
  if (action.kind === 'setMulticastList')
    return action.addresses.length > capabilities.multicastListSize ? 'MULTICAST-LIMIT' : undefined;
  if (action.kind === 'allocateVf') return state.vfs.size < capabilities.numVfs ? undefined : 'VPORT-LIMIT';
  if (state.mode.interface === 'basic' || state.places.size < capabilities.placesAtMost) return undefined;
  return action.kind === 'allocateQueue' ? 'QUEUE-LIMIT' : action.kind === 'createVPort' ? 'VPORT-LIMIT' : undefined;
}

/** @param distinctVlans The size of the adapter's VLAN table, as its vendor declares. */
export function dutyOf(
  state: AdapterState,
  capabilities: Capabilities,
  action: Action,
  distinctVlans = Infinity,
): Duty {
  const limit = limitPassed(state, capabilities, action);
  if (limit) return either(limit);
  if (state.removed) return either('HALT-FREES-ALL');
  if (isUnadvertised(action.kind, state.mode.interface)) return refuse('FILTER-REQUESTS-REFUSED');
  switch (action.kind) {
    case 'setFilter':
      return filterDuty(state, capabilities, action.filter, distinctVlans);
    case 'completeAllocation':
      return accept(action.junk ? 'QUEUE-COMPLETION-STATUS' : 'QUEUE-COMPLETE');
    case 'createSwitch':
      return accept(state.switchWasDeleted ? 'SWITCH-RECREATE' : 'SWITCH-LIFECYCLE');
    case 'createVPort':
      if (action.vf !== undefined && state.places.size - state.vportsOnVfs <= capabilities.places)
        return accept('VF-LIFECYCLE');
      return state.places.size - state.vportsOnVfs < capabilities.places
        ? accept('VPORT-LIFECYCLE')
        : either('OPEN-RESERVED-VPORTS');
    case 'allocateVf':
      return state.vfs.size === 0 ? acceptIfOffered('VF-LIFECYCLE', 'vfs', capabilities) : accept('VF-LIFECYCLE');
    case 'power':
      return state.lowPower || state.mode.interface === 'coalescing'
        ? accept(state.powerRule)
        : acceptIfOffered(state.powerRule, 'sleep', capabilities);
    case 'queueParameters':
    case 'vportParameters':
      // A driver may check the whole structure, and find that it contradicts what is in force.
      return action.junk ? either('CHANGED-FLAGS') : accept(ALWAYS_ACCEPTED[action.kind]);
    case 'unknownRequest':
      return refuse('REQUEST-UNKNOWN');
    default:
      return accept(ALWAYS_ACCEPTED[action.kind]);
  }
}
