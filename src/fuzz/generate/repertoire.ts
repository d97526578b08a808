import { hasFeature, type Feature } from '../../ndis/features.js';
import type { InterfaceName } from '../../ndis/versions.js';
import * as basic from './basic.js';
import { burst } from './bursts.js';
import { DAMAGE, shortBuffer } from './damage.js';
import * as life from './life.js';
import * as moves from './moves.js';
import { crowdOneGroup, joinAndLeave } from './multicast.js';
import * as settings from './settings.js';
import { flipEachBit } from './near-misses.js';
import type { Player } from './player.js';
import * as vfs from './vfs.js';

type Move = moves.Move;

const STEERING: readonly InterfaceName[] = ['vmq', 'sriov'];
const NOT_COALESCING: readonly InterfaceName[] = [...STEERING, 'basic'];

/** A move, its weight, and the interfaces that have it. The first three are in every scenario. */
type Repertoire = readonly (readonly [Move, number, (readonly InterfaceName[])?])[];

const WITH_FILTERS: Repertoire = [
  [moves.traffic, 6],
  [moves.addFilter, 8],
  [moves.addPlace, 5, STEERING],
  [flipEachBit, 1],
  [moves.clearFilter, 8],
  [moves.modifyFilter, 6],
  [moves.moveFilter, 8, ['sriov']],
  [moves.removePlace, 3, STEERING],
  [moves.startPlaces, 2, STEERING],
  [moves.changeQueue, 1, ['vmq']],
  [moves.fillFilters, 1],
  [moves.fillPlaces, 1, STEERING],
  [moves.renewSwitch, 1, ['sriov']],
  [moves.changePacketFilter, 2],
  [moves.reset, 2],
  [moves.runTimer, 10, ['coalescing']],
  [moves.runTimer, 1],
  [moves.countMatches, 5, ['coalescing']],
  [life.sleep, 2, ['coalescing']],
  [moves.enableNvgre, 1, STEERING],
  [shortBuffer, 1, ['sriov', 'coalescing']],
  [settings.switchNvgre, 1, STEERING],
  [settings.changeVPort, 1, ['sriov']],
  [settings.completeOverJunk, 1, ['vmq']],
  [settings.askUnknown, 1],
  [settings.enableVxlan, 2, STEERING],
  [moves.addSibling, 4],
  [moves.thinOut, 1],
  [joinAndLeave, 1, STEERING],
  [crowdOneGroup, 1, STEERING],
];

const BASIC: Repertoire = [
  [moves.traffic, 3],
  [moves.changePacketFilter, 10],
  [joinAndLeave, 5],
  [crowdOneGroup, 1],
  [basic.sweepAddress, 2],
  [basic.sweepVlans, 2],
  [basic.exceedMtu, 1],
  [basic.askForFilters, 1],
  [settings.askUnknown, 1],
  [moves.reset, 3],
  [moves.runTimer, 1],
];

/** As above, for the moves that a target needs a feature for. */
const LIFE: readonly (readonly [Move, number, Feature, (readonly InterfaceName[])?])[] = [
  [burst, 10, 'burst', NOT_COALESCING],
  [life.holdPackets, 5, 'hold', NOT_COALESCING],
  [life.pause, 5, 'pause'],
  [life.sleep, 3, 'sleep', NOT_COALESCING],
  [life.pullCable, 2, 'link'],
  [vfs.addVf, 6, 'vfs', ['sriov']],
  [vfs.resetVf, 2, 'vfs', ['sriov']],
  [vfs.removeVf, 3, 'vfs', ['sriov']],
];

/** The moves that a scenario draws from, each as often as its weight. */
export function movesFor({ state, mix, capabilities, isBasic }: Player, robustness = false): Move[] {
  const drawn: Move[] = [];
  const add = (move: Move, weight: number, interfaces?: readonly InterfaceName[]): void => {
    if (interfaces && !interfaces.includes(state.mode.interface)) return;
    for (let count = mix.isNarrow ? 1 : weight; count > 0; count--) drawn.push(move);
  };
  for (const [index, [move, weight, interfaces]] of (isBasic ? BASIC : WITH_FILTERS).entries())
    if (index < 3 || mix.moveMask & (1 << index)) add(move, weight, interfaces);
  for (const [index, [move, weight, feature, interfaces]] of LIFE.entries())
    if (mix.lifeMask & (1 << index) && hasFeature(capabilities, feature)) add(move, weight, interfaces);
  for (let count = robustness ? Math.ceil(drawn.length / 16) : 0; count > 0; count--) drawn.push(...DAMAGE);
  return drawn;
}

/** Each move that the adapter has, once. */
export function everyMove({ state, capabilities, isBasic }: Player): Move[] {
  const suits = (interfaces?: readonly InterfaceName[]): boolean => interfaces?.includes(state.mode.interface) ?? true;
  return [
    ...(isBasic ? BASIC : WITH_FILTERS).filter(([, , interfaces]) => suits(interfaces)),
    ...LIFE.filter(([, , feature, interfaces]) => hasFeature(capabilities, feature) && suits(interfaces)),
  ].map(([move]) => move);
}
