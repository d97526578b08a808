// A vector about a reset also fails for a fault that has nothing to do with resets. These steps tell the two apart.
import type { Action, AdapterState } from '../model/state.js';
import type { Violation } from '../model/violation.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER, STATUS } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { equalTest, type Filter } from '../ndis/filter.js';
import { bringUp, receiving } from '../scenario/filler.js';
import { ask, type PlainStep } from '../scenario/scenario.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import type { Scene } from './failure.js';

/** A violation whose rule is uncertain, and other ways to its last step, the plainest first. */
export interface Doubt {
  readonly violation: Pick<Violation, 'rules' | 'aspect' | 'actual'>;
  readonly plainer: StepJson[][];
}

function laidOutPlainly(filter: Filter): Filter {
  return { ...filter, arrayOffset: undefined, elementSize: undefined, junk: undefined };
}

/** The shortest way to the adapter's present settings, with only these filters and places. */
function setUp(state: AdapterState, filters: readonly Filter[], places: readonly number[]): PlainStep[] {
  const { packetFilter, multicastList } = state;
  const ids = [...new Set([...places, ...filters.map(({ place }) => place)])].filter((id) => state.places.has(id));
  const actions: (Action | false)[] = [
    state.hasSwitch && { kind: 'createSwitch' },
    state.nvgre && { kind: 'enableNvgre' },
    multicastList.length > 0 && { kind: 'setMulticastList', addresses: multicastList },
    packetFilter !== PACKET_FILTER.promiscuous && { kind: 'setPacketFilter', bits: packetFilter },
    ...ids.map((id) => bringUp(state, id)[0]),
    ...filters.map((filter): Action => ({ kind: 'setFilter', filter: laidOutPlainly(filter) })),
    ...ids.map((id) => state.isReady(id) && bringUp(state, id)[1]),
    state.lowPower && { kind: 'power', state: 'D3' },
  ];
  return actions.filter((action) => action !== false).map(ask);
}

/** The step as it is played again, unless it changed the state that led to it. */
function lastStep({ step, played, state }: Scene): PlainStep | undefined {
  if (step.kind !== 'request') return step.kind === 'capabilities' ? undefined : step;
  const action = state.complete(step.action);
  if (step.malformed) return undefined;
  if (action.kind === 'matchCount') return step;
  const refusedFilter = action.kind === 'setFilter' && played.reply!.status !== STATUS.SUCCESS;
  return refusedFilter ? ask({ ...action, filter: laidOutPlainly(action.filter) }) : undefined;
}

/** @param traffic The frames and the time since the last request, which a coalescing adapter remembers. */
export function doubtAbout(
  { rules, aspect, actual, filter }: Violation,
  scene: Scene,
  traffic: readonly PlainStep[],
  capabilities: Capabilities,
): Doubt | undefined {
  const { state, played } = scene;
  const last = lastStep(scene);
  if (!last) return undefined;
  const ending = [...(state.mode.interface === 'coalescing' ? traffic : []), last];
  const inForce = state.filters.map((live) => live.filter);
  const { sure, arrival } = played.allowance ?? {};
  const heart = [filter, sure?.filter].find((candidate) => candidate && inForce.includes(candidate));
  const destination = arrival?.frame.get(FIELD['mac.destination']) ?? -1;
  const byAddress = sure &&
    destination >= 0 && { ...sure.filter, gre: false, tests: [equalTest(FIELD['mac.destination'], destination, true)] };
  const ways = [
    [...setUp(state, [], filter ? [filter.place] : []), ...ending],
    byAddress && [...setUp(state, [byAddress], []), receiving({ destination })],
    heart && [...setUp(state, [heart], []), ...ending],
    [...setUp(state, inForce, [...state.places.keys()]), ...ending],
  ];
  return {
    violation: { rules, aspect, actual },
    plainer: ways.flatMap((steps) => (steps ? [steps.map((step) => decompileStep(step, capabilities))] : [])),
  };
}
