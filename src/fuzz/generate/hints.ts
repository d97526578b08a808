import { testsAround } from './filters.js';
import { newFilter, probe, type Move } from './moves.js';
import { hintedValue } from './values.js';

/** A constant from the driver's code is wider than a byte, so it can only be meant for such a field. */
const NARROWEST_BITS = 12;

/** Sets a filter on one field for each of the driver's constants in turn, probes it and clears it. */
export const tryHints: Move = (random, player) => {
  const field = random.pickAny(player.capabilities.fields.filter(({ bits }) => bits >= NARROWEST_BITS));
  const base = newFilter(random, player);
  for (const hint of player.mix.hints) {
    const value = field && hintedValue(random, field, hint);
    if (value === undefined) continue;
    const filter = { ...base, tests: testsAround(random, player, field!, value) };
    player.ask({ kind: 'setFilter', filter });
    probe(random, player, filter, 2);
    player.ask({ kind: 'clearFilter', id: filter.id });
  }
};
