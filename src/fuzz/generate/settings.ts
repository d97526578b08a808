// Moves with requests that a host seldom sends, each followed by frames that show what it did.
import { UNASSIGNED_OIDS } from '../../ndis/constants.js';
import { addPlace, anyPlace, enableNvgre, freePlaceId, probe, type Move } from './moves.js';

export const switchNvgre: Move = (random, player) => {
  if (player.capabilities.nvgre === 0) return;
  enableNvgre(random, player);
  addPlace(random, player);
  const inner = player.state.filters.map((live) => live.filter).filter(({ gre }) => gre);
  const instead = random.pick(['off', 'unchanged'] as const);
  player.ask({ kind: 'enableNvgre', instead });
  for (const filter of inner) probe(random, player, filter, 2);
  if (instead === 'off') for (const { id } of inner) player.ask({ kind: 'clearFilter', id });
};

export const enableVxlan: Move = (random, player) => {
  if (player.capabilities.vxlan === 0 || player.state.vxlan) return;
  player.ask({ kind: 'enableVxlan' });
  if (player.state.vxlan) addPlace(random, player);
};

export const changeVPort: Move = (random, player) => {
  const id = random.percent(50) ? anyPlace(random, player) : freePlaceId(random, player);
  if (!player.state.places.has(id)) player.ask({ kind: 'createVPort', id });
  const change = random.pick([{ name: 'renamed' }, { processor: random.below(2) }]);
  player.ask({ kind: 'vportParameters', id, ...change, junk: random.percent(30) || undefined });
  probe(random, player, player.state.filtersOn(id)[0]?.filter, 2);
};

export const completeOverJunk: Move = (random, player) => {
  player.ask({ kind: 'allocateQueue', id: freePlaceId(random, player) });
  const ids = [...player.state.places.keys()].filter((id) => !player.state.isReady(id));
  if (ids.length > 0) player.ask({ kind: 'completeAllocation', ids, junk: true });
};

export const askUnknown: Move = (random, player) => {
  const type = random.pick(['query', 'set', 'method'] as const);
  player.ask({
    kind: 'unknownRequest',
    oid: UNASSIGNED_OIDS + random.below(256),
    type,
    length: random.pick([0, 4, 64]),
  });
  probe(random, player, player.liveFilter(random), 2);
};
