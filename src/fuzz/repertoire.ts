import type { InterfaceName } from '../ndis/versions.js';
import { DAMAGE, shortBuffer } from './damage.js';
import { tryHints } from './hints.js';
import * as moves from './moves.js';
import * as settings from './settings.js';
import type { Stage } from './stage.js';
import { sweep } from './sweep.js';

type Move = moves.Move;

const STEERING: readonly InterfaceName[] = ['vmq', 'sriov'];

/** A move, its weight, and the interfaces that have it. The first three are in every scenario. */
const REPERTOIRE: readonly (readonly [Move, number, (readonly InterfaceName[])?])[] = [
  [moves.traffic, 10],
  [moves.addFilter, 8],
  [moves.addPlace, 5, STEERING],
  [sweep, 8],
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
  [moves.sleep, 2, ['coalescing']],
  [moves.enableNvgre, 1, STEERING],
  [shortBuffer, 1, ['sriov', 'coalescing']],
  [settings.switchNvgre, 1, STEERING],
  [settings.changeVPort, 1, ['sriov']],
  [settings.completeOverJunk, 1, ['vmq']],
  [settings.askUnknown, 1],
  [tryHints, 4],
];

/** The moves that a scenario draws from, each as often as its weight. */
export function movesFor({ state, style }: Stage, robustness = false): Move[] {
  const drawn: Move[] = [];
  REPERTOIRE.forEach(([move, weight, interfaces], index) => {
    const wanted = (index < 3 || style.moveMask & (1 << index)) && (interfaces?.includes(state.mode.interface) ?? true);
    for (let i = 0; wanted && i < weight; i++) drawn.push(move);
  });
  return robustness ? [...drawn, ...DAMAGE, ...DAMAGE, ...DAMAGE, ...DAMAGE] : drawn;
}
