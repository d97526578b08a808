// How a scenario's adapter is opened, and which allocations fail.
import { INTERFACE_KEYWORDS } from '../../model/opening.js';
import { hasFeature, type Keywords } from '../../ndis/features.js';
import { FIELD } from '../../ndis/fields.js';
import type { InterfaceName } from '../../ndis/versions.js';
import type { OpenStep, PlainStep } from '../../scenario/scenario.js';
import type { Random } from '../random.js';
import { fieldValue, groupAddress, unicastAddress } from './values.js';

/** The bit that makes an address locally administered. Many drivers take no other. */
const LOCAL_BIT = 2 ** 41;
/** Those that INF files offer. */
const JUMBO_SIZES = [1514, 4088, 9014];
const CANNOT_FAIL: readonly string[] = ['pause', 'link', 'surpriseRemoval', 'holdPackets', 'returnPackets'];

function localAddress(random: Random): number {
  return (unicastAddress(random) % 2 ** 40) + LOCAL_BIT + random.below(64) * 2 * LOCAL_BIT;
}

function networkAddress(random: Random): number {
  return random.percent(85) ? localAddress(random) : random.pick([0, groupAddress(random)]);
}

function basicKeywords(random: Random): Keywords {
  return {
    ...(random.percent(35) && { '*PriorityVLANTag': random.below(4) }),
    ...(random.percent(55) && { VlanID: fieldValue(random, FIELD['mac.vlanId']) }),
    ...(random.percent(15) && { '*JumboPacket': random.pick(JUMBO_SIZES) }),
    ...(random.percent(25) && { NetworkAddress: networkAddress(random) }),
  };
}

function keywordsFor(random: Random, name: InterfaceName): Keywords {
  if (name === 'basic') return basicKeywords(random);
  if (random.percent(4)) return { [INTERFACE_KEYWORDS[name]]: 0 };
  const switches: Keywords = {
    ...(name !== 'coalescing' && random.percent(25) && { '*VMQVlanFiltering': random.below(2) }),
    ...(name === 'vmq' && random.percent(50) && { '*VMQLookaheadSplit': Number(random.percent(75)) }),
  };
  if (Object.keys(switches).length > 0 && random.percent(50)) return switches;
  return { ...switches, NetworkAddress: networkAddress(random) };
}

/** From 1, with each power of two as likely as the next: some steps make one allocation, and some make hundreds. */
function failingAllocation(random: Random, bits: number): number {
  return random.between(1, 2 ** random.below(bits + 1));
}

/** Undefined for an adapter that is opened as usual. */
export function openingFor(
  random: Random,
  name: InterfaceName,
  target: { readonly features?: number },
): OpenStep | undefined {
  const isBasic = name === 'basic';
  const keywords =
    random.percent(isBasic ? 55 : 15) && hasFeature(target, 'keywords') ? keywordsFor(random, name) : undefined;
  const starves = random.percent(8) && hasFeature(target, 'allocationFailure');
  const promiscuous = isBasic && random.percent(10) ? false : undefined;
  if (!keywords && !starves && promiscuous === undefined) return undefined;
  return { kind: 'open', keywords, promiscuous, failAllocation: starves ? failingAllocation(random, 10) : undefined };
}

/** The step, now and then with an allocation that fails. @param chance In percent, for a request. */
export function perhapsStarved(random: Random, step: PlainStep, chance: number): PlainStep {
  if ('failAllocation' in step && step.failAllocation) return step;
  if (step.kind === 'receive')
    return random.below(1000) < chance ? { ...step, failAllocation: failingAllocation(random, 2) } : step;
  if (step.kind !== 'request' || step.malformed || CANNOT_FAIL.includes(step.action.kind)) return step;
  return random.percent(chance) ? { ...step, failAllocation: failingAllocation(random, random.pick([2, 2, 8])) } : step;
}
