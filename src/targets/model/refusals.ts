import type { Capabilities } from '../../ndis/capabilities.js';
import { FIELD } from '../../ndis/fields.js';
import {
  describeTest,
  hasFlag,
  isAddressTest,
  isVlanTest,
  lacksVlanCondition,
  type Filter,
} from '../../ndis/filter.js';
import { isGroupAddress } from '../../ndis/notation.js';
import type { Request } from '../../ndis/requests.js';
import { inHeaderOrder } from '../../model/acceptance.js';
import type { AdapterState } from '../../model/state.js';
import { declaredBy, type Choices } from './choices.js';

function signature({ tests }: Filter): string {
  return tests
    .map((test) => describeTest(test))
    .sort()
    .join();
}

function hasSameTests(one: Filter, other: Filter): boolean {
  const sharesValues = one.tests.every(({ value }) => other.tests.some((test) => test.value === value));
  return sharesValues && signature(one) === signature(other);
}

function refusesVlanCondition(filter: Filter, choices: Choices): boolean {
  const vlanTests = filter.tests.filter(isVlanTest);
  const ids = vlanTests.filter((test) => test.operator === 'equal').map((test) => test.value);
  const flagOnAddress = filter.tests.some((test) => test.untaggedOrZero && isAddressTest(test));
  return (
    (choices.flagWithVlan === 'refuse' && hasFlag(filter) && vlanTests.length > 0) ||
    (choices.flagAwayFromAddress === 'refuse' && hasFlag(filter) && !flagOnAddress) ||
    (choices.vlanWithoutAddress === 'refuse' && vlanTests.length > 0 && !filter.tests.some(isAddressTest)) ||
    (choices.vlanIdZero === 'refuse' && ids.includes(0)) ||
    (choices.vlanIdTooLarge === 'refuse' && ids.some((id) => id > 4094))
  );
}

function refusesFilter(filter: Filter, state: AdapterState, capabilities: Capabilities, choices: Choices): boolean {
  const { tests } = filter;
  const others = state.filters.filter((live) => live.filter.id !== filter.id);
  if (
    tests.some((test) => !capabilities.fields.includes(test.field) || !capabilities.operators.includes(test.operator))
  )
    return true;
  const pastLimit =
    (!state.find(filter.id) && others.length >= capabilities.filters) || tests.length > capabilities.testsPerFilter;
  if ((pastLimit && choices.pastLimit === 'refuse') || refusesVlanCondition(filter, choices)) return true;
  const vlanIds = [filter, ...state.filters.map((live) => live.filter)].map(
    ({ tests: all }) => all.find(isVlanTest)?.value ?? 0,
  );
  if (new Set(vlanIds).size > (declaredBy(choices).distinctVlans ?? Infinity)) return true;
  if (state.mode.interface === 'coalescing') return choices.otherFilters === 'refuse' && !inHeaderOrder(tests);

  const destinations = tests.filter((test) => test.field === FIELD['mac.destination']);
  const usual =
    destinations.length === 1 &&
    tests.every((test) => test.operator === 'equal' && (isVlanTest(test) || test === destinations[0]));
  return (
    (choices.modify === 'refuse' && state.find(filter.id) !== undefined) ||
    (lacksVlanCondition(filter) && (state.mode.ndis === '6.20' || choices.macOnlyFilter === 'refuse')) ||
    (choices.otherFilters === 'refuse' && !usual) ||
    (choices.groupAddressFilter === 'refuse' &&
      destinations.some(({ value }) => value === 0 || isGroupAddress(value))) ||
    (choices.overlap === 'refuse' && others.some((live) => hasSameTests(live.filter, filter)))
  );
}

/** Whether the model, with these choices, turns down a request that NDIS lets through. */
export function refuses(request: Request, state: AdapterState, capabilities: Capabilities, choices: Choices): boolean {
  switch (request.kind) {
    case 'setFilter':
      return refusesFilter(request.filter, state, capabilities, choices);
    case 'allocateQueue':
    case 'createVPort': {
      const room = choices.vportPool === 'reservedLent' ? capabilities.placesAtMost : capabilities.places;
      const spare = Number(choices.sparePlace === 'yes');
      if (state.places.size >= capabilities.placesAtMost + spare) return true;
      return !('vf' in request) && state.places.size - state.vportsOnVfs >= room + spare;
    }
    case 'allocateVf':
      return state.vfs.size >= capabilities.numVfs || choices.features === 'undeclaredAndLacking';
    case 'power':
      return state.mode.interface !== 'coalescing' && choices.features === 'undeclaredAndLacking';
    case 'queueParameters':
      return (
        choices.unflaggedMembers === 'refuse' &&
        request.perQueueIndication !== state.places.get(request.id)!.perQueueIndication
      );
    case 'vportParameters':
      return choices.unflaggedMembers === 'refuse' && request.activated !== state.isReady(request.id);
    case 'createSwitch':
      return state.switchWasDeleted && choices.secondSwitch === 'refuse';
    case 'enableNvgre':
      return choices.nvgreSetting === 'refuse';
    case 'setPacketFilter':
      return (request.bits & ~capabilities.packetFilters) !== 0;
    case 'setMulticastList':
      return request.addresses.length > capabilities.multicastListSize && choices.pastLimit === 'refuse';
    default:
      return false;
  }
}
