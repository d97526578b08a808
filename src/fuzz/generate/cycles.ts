// Long cycles of one create and delete pair, for what leaks a little each time.
import type { Action } from '../../model/state.js';
import { hasFeature } from '../../ndis/features.js';
import { FIELD } from '../../ndis/fields.js';
import { equalTest, type Filter } from '../../ndis/filter.js';
import { bringUp, lowestFree, receiving, takeDown } from '../../scenario/filler.js';
import type { PlainStep } from '../../scenario/scenario.js';
import type { Random } from '../random.js';
import { probe, type Move } from './moves.js';
import { newGroups } from './multicast.js';
import type { Player } from './player.js';
import { fieldValue, unicastAddress } from './values.js';

const VLAN_ID = FIELD['mac.vlanId'];
/** Each is just past a likely size of a table. */
const ROUNDS = [20, 40, 70, 70, 140, 140, 270, 270, 530, 530, 1050, 4200];
const DELAY = 10;

function request(action: Action): PlainStep {
  return { kind: 'request', action };
}

/** Sets a filter of the kind that every driver takes, sends it a frame, and clears it. */
function filterCycle(random: Random, { state, capabilities, coalescing }: Player, place: number): PlainStep[] {
  const id = lowestFree((candidate) => state.find(candidate) !== undefined);
  if (id > capabilities.filters) return [];
  const destination = unicastAddress(random);
  const vlan =
    !coalescing && capabilities.fields.includes(VLAN_ID) && random.percent(60) && fieldValue(random, VLAN_ID);
  const tests = [equalTest(FIELD['mac.destination'], destination, !vlan), ...(vlan ? [equalTest(VLAN_ID, vlan)] : [])];
  const filter: Filter = { id, place, tests, delay: coalescing ? DELAY : 0, gre: false };
  return [
    request({ kind: 'setFilter', filter }),
    receiving({ destination, tags: vlan ? [{ id: vlan }] : undefined }),
    request({ kind: 'clearFilter', id }),
  ];
}

/** Joins a group, sends it a frame, and leaves it. */
function groupCycle(random: Random, { state, capabilities }: Player): PlainStep[] {
  if (capabilities.multicastListSize === 0) return [];
  const [destination] = newGroups(random, [], 1) as [number];
  return [
    request({ kind: 'setMulticastList', addresses: [destination] }),
    receiving({ destination }),
    request({ kind: 'setMulticastList', addresses: [] }),
    request({ kind: 'setPacketFilter', bits: state.packetFilter }),
  ];
}

function roundFor(random: Random, player: Player): PlainStep[] {
  const { state, capabilities } = player;
  const isFull = state.filters.length >= capabilities.filters || state.places.size >= capabilities.placesAtMost;
  const noSwitch = state.mode.interface === 'sriov' && !state.hasSwitch;
  if (noSwitch || (isFull && !player.coalescing)) return [];
  const id = lowestFree((candidate) => state.places.has(candidate));
  if (id > capabilities.places || random.percent(50))
    return filterCycle(
      random,
      player,
      random.pickAny([...state.places.keys()].filter((each) => state.isReady(each))) ?? 0,
    );
  const inside = [...(random.percent(70) ? filterCycle(random, player, id) : []), request(takeDown(state, id))];
  const vf = lowestFree((candidate) => state.vfs.has(candidate));
  const hasVf = state.hasSwitch && hasFeature(capabilities, 'vfs') && vf <= capabilities.numVfs;
  if (!hasVf || random.percent(50)) return [...bringUp(state, id).map(request), ...inside];
  return [
    request({ kind: 'allocateVf', vf }),
    request({ kind: 'createVPort', id, vf }),
    ...inside,
    request({ kind: 'resetVf', vf }),
    request({ kind: 'freeVf', vf }),
  ];
}

export const cycle: Move = (random, player) => {
  const steps = player.isBasic ? groupCycle(random, player) : roundFor(random, player);
  if (steps.length === 0) return;
  // As sweeps do, cycles start short and grow.
  const times = Math.min(random.pick(ROUNDS), ROUNDS[0]! + player.mix.sweep);
  player.play({ kind: 'repeat', times, vary: random.percent(75) ? ['address', 'vlan'] : [], steps });
  for (let i = 0; i < 3; i++) probe(random, player, player.liveFilter(random), 2);
};
