// Virtual functions, set up and torn down as Hyper-V does it, and in the other orders that NDIS lets through.
import { lowestFree } from '../../scenario/filler.js';
import { emptyAndRemove, freePlaceId, newFilter, probe, set, type Move } from './moves.js';

export const addVf: Move = (random, player) => {
  const { state, capabilities } = player;
  if (state.vfs.size >= capabilities.numVfs) return removeVf(random, player);
  const vf = lowestFree((candidate) => state.vfs.has(candidate));
  player.ask({ kind: 'allocateVf', vf });
  if (random.percent(15) || state.places.size >= capabilities.placesAtMost) return;
  const id = freePlaceId(random, player);
  player.ask({ kind: 'createVPort', id, vf });
  if (!state.places.has(id)) return;
  const moved = random.percent(50) ? player.liveFilter(random) : undefined;
  if (moved) player.ask({ kind: 'moveFilter', id: moved.id, to: id });
  probe(random, player, moved ?? set(player, newFilter(random, player, id)), 6);
};

export const resetVf: Move = (random, player) => {
  const vf = random.pickAny([...player.state.vfs.keys()]);
  if (vf === undefined) return addVf(random, player);
  player.ask({ kind: 'resetVf', vf });
  for (let i = 0; i < 4; i++) probe(random, player, player.liveFilter(random), 1);
};

export const removeVf: Move = (random, player) => {
  const { state } = player;
  const vf = random.pickAny([...state.vfs.keys()]);
  if (vf === undefined) return;
  const id = state.vportOf(vf);
  const filters = id === undefined ? [] : state.filtersOn(id).map((live) => live.filter);
  if (random.percent(60)) for (const filter of filters) player.ask({ kind: 'moveFilter', id: filter.id, to: 0 });
  if (id !== undefined) emptyAndRemove(player, id);
  player.ask({ kind: 'resetVf', vf });
  player.ask({ kind: 'freeVf', vf });
  probe(random, player, random.pickAny(filters), 2);
  probe(random, player, player.liveFilter(random), 2);
};
