import { testsAround } from './filters.js';
import { newFilter, probe, type Move } from './moves.js';
import { hintedValue } from './values.js';

/** A constant from the driver's code is wider than a byte, so it can only be meant for such a field. */
const NARROWEST_BITS = 12;

/** Sets a filter on one field for each of the driver's constants in turn, probes it and clears it. */
export const tryHints: Move = (dice, stage) => {
  const field = dice.pickAny(stage.capabilities.fields.filter(({ bits }) => bits >= NARROWEST_BITS));
  const base = newFilter(dice, stage);
  for (const hint of stage.style.hints) {
    const value = field && hintedValue(dice, field, hint);
    if (value === undefined) continue;
    const filter = { ...base, tests: testsAround(dice, stage, field!, value) };
    stage.ask({ kind: 'setFilter', filter });
    probe(dice, stage, filter, 2);
    stage.ask({ kind: 'clearFilter', id: filter.id });
  }
};
