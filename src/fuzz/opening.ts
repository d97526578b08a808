// How a scenario's adapter is opened, and which allocations fail.
import { INTERFACE_KEYWORDS } from '../model/opening.js';
import { hasFeature, type Keywords } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import type { InterfaceName } from '../ndis/versions.js';
import type { OpenStep, PlainStep } from '../scenario/scenario.js';
import type { Dice } from './dice.js';
import { fieldValue, groupAddress, unicastAddress } from './values.js';

/** The bit that makes an address locally administered. Many drivers take no other. */
const LOCAL_BIT = 2 ** 41;
/** Those that INF files offer. */
const JUMBO_SIZES = [1514, 4088, 9014];
const CANNOT_FAIL: readonly string[] = ['pause', 'link', 'surpriseRemoval', 'holdPackets', 'returnPackets'];

function localAddress(dice: Dice): number {
  return (unicastAddress(dice) % 2 ** 40) + LOCAL_BIT + dice.below(64) * 2 * LOCAL_BIT;
}

function networkAddress(dice: Dice): number {
  return dice.percent(85) ? localAddress(dice) : dice.pick([0, groupAddress(dice)]);
}

function basicKeywords(dice: Dice): Keywords {
  return {
    ...(dice.percent(35) && { '*PriorityVLANTag': dice.below(4) }),
    ...(dice.percent(55) && { VlanID: fieldValue(dice, FIELD['mac.vlanId']) }),
    ...(dice.percent(15) && { '*JumboPacket': dice.pick(JUMBO_SIZES) }),
    ...(dice.percent(25) && { NetworkAddress: networkAddress(dice) }),
  };
}

function keywordsFor(dice: Dice, name: InterfaceName): Keywords {
  if (name === 'basic') return basicKeywords(dice);
  if (dice.percent(4)) return { [INTERFACE_KEYWORDS[name]]: 0 };
  const switches: Keywords = {
    ...(name !== 'coalescing' && dice.percent(25) && { '*VMQVlanFiltering': dice.below(2) }),
    ...(name === 'vmq' && dice.percent(50) && { '*VMQLookaheadSplit': Number(dice.percent(75)) }),
  };
  if (Object.keys(switches).length > 0 && dice.percent(50)) return switches;
  return { ...switches, NetworkAddress: networkAddress(dice) };
}

/** From 1, with each power of two as likely as the next: some steps make one allocation, and some make hundreds. */
function failingAllocation(dice: Dice, bits: number): number {
  return dice.between(1, 2 ** dice.below(bits + 1));
}

/** Undefined for an adapter that is opened as usual. */
export function openingFor(
  dice: Dice,
  name: InterfaceName,
  target: { readonly features?: number },
): OpenStep | undefined {
  const isBasic = name === 'basic';
  const keywords =
    dice.percent(isBasic ? 55 : 15) && hasFeature(target, 'keywords') ? keywordsFor(dice, name) : undefined;
  const starves = dice.percent(8) && hasFeature(target, 'allocationFailure');
  const promiscuous = isBasic && dice.percent(10) ? false : undefined;
  if (!keywords && !starves && promiscuous === undefined) return undefined;
  return { kind: 'open', keywords, promiscuous, failAllocation: starves ? failingAllocation(dice, 10) : undefined };
}

/** The step, now and then with an allocation that fails. @param chance In percent, for a request. */
export function perhapsStarved(dice: Dice, step: PlainStep, chance: number): PlainStep {
  if (step.kind === 'receive')
    return dice.below(1000) < chance ? { ...step, failAllocation: failingAllocation(dice, 2) } : step;
  if (step.kind !== 'request' || step.malformed || CANNOT_FAIL.includes(step.action.kind)) return step;
  return dice.percent(chance) ? { ...step, failAllocation: failingAllocation(dice, dice.pick([2, 2, 8])) } : step;
}
