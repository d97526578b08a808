// Moves with requests that a host seldom sends, each followed by frames that show what it did.
import { UNASSIGNED_OIDS } from '../ndis/constants.js';
import { addPlace, anyPlace, enableNvgre, freePlaceId, probe, type Move } from './moves.js';

export const switchNvgre: Move = (dice, stage) => {
  if (stage.capabilities.nvgre === 0) return;
  enableNvgre(dice, stage);
  addPlace(dice, stage);
  const inner = stage.state.filters.map((live) => live.filter).filter(({ gre }) => gre);
  const instead = dice.pick(['off', 'unchanged'] as const);
  stage.ask({ kind: 'enableNvgre', instead });
  for (const filter of inner) probe(dice, stage, filter, 2);
  // No page says whether a GRE filter works again when the offload comes back.
  if (instead === 'off') for (const { id } of inner) stage.ask({ kind: 'clearFilter', id });
};

export const enableVxlan: Move = (dice, stage) => {
  if (stage.capabilities.vxlan === 0 || stage.state.vxlan) return;
  stage.ask({ kind: 'enableVxlan' });
  if (stage.state.vxlan) addPlace(dice, stage);
};

export const changeVPort: Move = (dice, stage) => {
  const id = dice.percent(50) ? anyPlace(dice, stage) : freePlaceId(dice, stage);
  if (!stage.state.places.has(id)) stage.ask({ kind: 'createVPort', id });
  const change = dice.pick([{ name: 'renamed' }, { processor: dice.below(2) }]);
  stage.ask({ kind: 'vportParameters', id, ...change, junk: dice.percent(30) || undefined });
  probe(dice, stage, stage.state.filtersOn(id)[0]?.filter, 2);
};

export const completeOverJunk: Move = (dice, stage) => {
  stage.ask({ kind: 'allocateQueue', id: freePlaceId(dice, stage) });
  const ids = [...stage.state.places.keys()].filter((id) => !stage.state.isReady(id));
  if (ids.length > 0) stage.ask({ kind: 'completeAllocation', ids, junk: true });
};

export const askUnknown: Move = (dice, stage) => {
  const type = dice.pick(['query', 'set', 'method'] as const);
  stage.ask({ kind: 'unknownRequest', oid: UNASSIGNED_OIDS + dice.below(256), type, length: dice.pick([0, 4, 64]) });
  probe(dice, stage, stage.liveFilter(dice), 2);
};
