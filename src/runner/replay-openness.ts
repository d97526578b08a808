// What the rules leave open about a captured frame: whether it arrives at all, and which filters match it.
import { ABSENT } from '../frames/parse.js';
import type { Allowance } from '../model/allowance.js';
import type { LiveFilter } from '../model/live-filter.js';
import { matchFilter, matchTest, MAYBE, NO, type Arrival } from '../model/match.js';
import type { AdapterState } from '../model/state.js';
import type { RuleId } from '../rules/catalogue.js';

/** The open rule by which a filter may match the frame or not. */
function doubtAbout(live: LiveFilter, arrival: Arrival): RuleId {
  const { frame, inner } = arrival;
  if (live.filter.gre || inner) return 'OPEN-NVGRE';
  const field = live.otherTests.find((test) => matchTest(test, false, arrival) === MAYBE)?.field;
  if (!field) {
    if (frame.tag === 'foreign') return 'OPEN-ENCAPSULATION';
    return live.oddVlanCondition ? 'OPEN-ODD-VLAN-FILTER' : 'OPEN-ABSENT-HEADER';
  }
  if (field.name === 'udp.destinationPort' && frame.hasOptions) return 'OPEN-UDP-BEHIND-OPTIONS';
  if ((frame.open | frame.doubtful) & (1 << field.index) && field.name !== 'ipv6.protocol') return 'OPEN-ENCAPSULATION';
  if (frame.get(field) === ABSENT) return 'OPEN-ABSENT-HEADER';
  return frame.hasOptions ? 'OPEN-IPV6-PROTOCOL' : 'OPEN-ENCAPSULATION';
}

/** The open rule by which the frame passes whether it is indicated or lost, if there is one. */
export function lossHiddenBy(allowance: Allowance, state: AdapterState): RuleId | undefined {
  const { admitted, arrival, candidates, dropBy, sure } = allowance;
  // Under coalescing a frame that may be held cannot be told from one that was dropped.
  const eitherWay =
    state.mode.interface === 'coalescing'
      ? admitted && !state.lowPower && (dropBy !== undefined || (!sure && candidates.length > 0))
      : allowance.mayDrop && allowance.places.length > 0;
  return eitherWay ? (dropBy ?? doubtAbout(candidates[0]!, arrival)) : undefined;
}

/** The ids of the filters that only may match the frame, or whose queue or VPort is not ready for it. */
export function openMatchesOf({ arrival, candidates, unready }: Allowance, state: AdapterState): number[] {
  return (unready ? state.filters : candidates)
    .filter((live) => {
      const match = matchFilter(live, arrival);
      return match === MAYBE || (match !== NO && !state.isReady(live.filter.place));
    })
    .map(({ filter }) => filter.id);
}
