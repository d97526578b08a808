// Virtual functions, set up and torn down as Hyper-V does it, and in the other orders that NDIS lets through.
import { lowestFree } from '../scenario/filler.js';
import { emptyAndRemove, freePlaceId, newFilter, probe, set, type Move } from './moves.js';

export const addVf: Move = (dice, stage) => {
  const { state, capabilities } = stage;
  if (state.vfs.size >= capabilities.numVfs) return removeVf(dice, stage);
  const vf = lowestFree((candidate) => state.vfs.has(candidate));
  stage.ask({ kind: 'allocateVf', vf });
  if (dice.percent(15) || state.places.size >= capabilities.placesAtMost) return;
  const id = freePlaceId(dice, stage);
  stage.ask({ kind: 'createVPort', id, vf });
  if (!state.places.has(id)) return;
  const moved = dice.percent(50) ? stage.liveFilter(dice) : undefined;
  if (moved) stage.ask({ kind: 'moveFilter', id: moved.id, to: id });
  probe(dice, stage, moved ?? set(stage, newFilter(dice, stage, id)), 6);
};

export const resetVf: Move = (dice, stage) => {
  const vf = dice.pickAny([...stage.state.vfs.keys()]);
  if (vf === undefined) return addVf(dice, stage);
  stage.ask({ kind: 'resetVf', vf });
  for (let i = 0; i < 4; i++) probe(dice, stage, stage.liveFilter(dice), 1);
};

export const removeVf: Move = (dice, stage) => {
  const { state } = stage;
  const vf = dice.pickAny([...state.vfs.keys()]);
  if (vf === undefined) return;
  const id = state.vportOf(vf);
  const filters = id === undefined ? [] : state.filtersOn(id).map((live) => live.filter);
  if (dice.percent(60)) for (const filter of filters) stage.ask({ kind: 'moveFilter', id: filter.id, to: 0 });
  if (id !== undefined) emptyAndRemove(stage, id);
  stage.ask({ kind: 'resetVf', vf });
  stage.ask({ kind: 'freeVf', vf });
  probe(dice, stage, dice.pickAny(filters), 2);
  probe(dice, stage, stage.liveFilter(dice), 2);
};
