// A vector about a reset also fails for a fault that has nothing to do with resets. These steps tell the two apart.
import { ABSENT } from '../frames/parse.js';
import type { Action, AdapterState } from '../model/state.js';
import type { Violation } from '../model/violation.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER, STATUS } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { equalTest, type FieldTest, type Filter } from '../ndis/filter.js';
import type { RuleId } from '../rules/catalogue.js';
import { bringUp, receiving } from '../scenario/filler.js';
import { ask, type PlainStep } from '../scenario/scenario.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import type { Scene } from './failure.js';

const DESTINATION = FIELD['mac.destination'];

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
    state.vxlan && { kind: 'enableVxlan' },
    multicastList.length > 0 && { kind: 'setMulticastList', addresses: multicastList },
    (state.tagging !== undefined || packetFilter !== PACKET_FILTER.promiscuous) && {
      kind: 'setPacketFilter',
      bits: packetFilter,
    },
    ...ids.map((id) => bringUp(state, id)[0]),
    ...filters.map((filter): Action => ({ kind: 'setFilter', filter: laidOutPlainly(filter) })),
    ...ids.map((id) => state.isReady(id) && bringUp(state, id)[1]),
    state.paused && { kind: 'pause' },
    state.lowPower && { kind: 'power', state: 'D3' },
  ];
  return actions.filter((action) => action !== false).map(ask);
}

/** The step as it is played again, unless it changed the state that led to it. */
function lastStep({ step, played, state }: Scene): PlainStep | undefined {
  if (step.kind === 'receive') return { ...step, failAllocation: undefined };
  if (step.kind !== 'request') return step.kind === 'advance' ? step : undefined;
  const action = state.complete(step.action);
  if (step.malformed) return undefined;
  if (action.kind === 'matchCount') return step;
  const refusedFilter = action.kind === 'setFilter' && played.reply!.status !== STATUS.SUCCESS;
  return refusedFilter ? ask({ ...action, filter: laidOutPlainly(action.filter) }) : undefined;
}

/** For a filter that missed its frame: the address alone, then with the VLAN condition, then with each other test. */
function partsOf({ state, played, step }: Scene): PlainStep[][] {
  const { sure, arrival } = played.allowance ?? {};
  const destination = arrival?.frame.get(DESTINATION) ?? ABSENT;
  if (!sure || destination === ABSENT) return [];
  const withTests = (tests: FieldTest[]): PlainStep[] => setUp(state, [{ ...sure.filter, gre: false, tests }], []);
  const base = [equalTest(DESTINATION, destination, sure.flagged), ...sure.vlanTests];
  const further = [[], ...sure.otherTests.map((test) => [test])];
  return [
    [...withTests([equalTest(DESTINATION, destination, true)]), receiving({ destination })],
    ...(sure.filter.gre ? [] : further).map((tests) => [...withTests([...base, ...tests]), step]),
  ];
}

/** The kinds of step that a rule is about. */
const SUBJECTS: Partial<Record<RuleId, readonly Action['kind'][]>> = {
  'RESET-KEEPS-FILTERS': ['reset'],
  'COALESCE-POWER': ['power'],
  'SLEEP-KEEPS-FILTERS': ['power'],
  'RESTART-KEEPS-FILTERS': ['pause', 'restart'],
  'LINK-KEEPS-FILTERS': ['link'],
  'PRESSURE-RECOVERS': ['holdPackets', 'returnPackets'],
  'VF-RESET': ['resetVf'],
  'CHANGED-FLAGS': ['queueParameters', 'vportParameters'],
  'QUEUE-PARAMETERS': ['queueParameters'],
  'VPORT-PARAMETERS': ['vportParameters'],
  'FILTER-MOVE': ['moveFilter'],
  'FILTER-CLEAR': ['clearFilter'],
  'QUEUE-FREE': ['freeQueue'],
};

/** The steps as they were played, less those that the rule is about, if there are any. */
function withoutSubject(rule: RuleId, earlier: readonly Scene[]): PlainStep[] | undefined {
  const isSubject = ({ step, played }: Scene): boolean => {
    if (step.kind !== 'request') return false;
    if (rule === 'MALFORMED-REQUEST') return step.malformed !== undefined;
    if (rule === 'REFUSAL-CHANGES-NOTHING') return played.reply!.status !== STATUS.SUCCESS;
    return SUBJECTS[rule]?.includes(step.action.kind) ?? false;
  };
  return earlier.some(isSubject) ? earlier.filter((scene) => !isSubject(scene)).map(({ step }) => step) : undefined;
}

/** @param rule The one that it is put down to so far. */
export function doubtAbout(
  { rules, aspect, actual, filter }: Violation,
  rule: RuleId,
  scene: Scene,
  earlier: readonly Scene[],
  capabilities: Capabilities,
): Doubt | undefined {
  const { state, played } = scene;
  const last = lastStep(scene);
  if (!last) return undefined;
  // A coalescing adapter remembers the frames and the time since the last request.
  const traffic = earlier
    .slice(earlier.findLastIndex(({ step }) => step.kind === 'request') + 1)
    .map(({ step }) => step);
  const ending = [...(state.mode.interface === 'coalescing' ? traffic : []), last];
  const inForce = state.filters.map((live) => live.filter);
  const heart = [filter, played.allowance?.sure?.filter].find((candidate) => candidate && inForce.includes(candidate));
  const lighter = withoutSubject(rule, earlier);
  const first = earlier[0]?.step;
  const ways = [
    [...setUp(state, [], filter ? [filter.place] : []), ...ending],
    state.tagging && first?.kind === 'open' && [{ ...first, failAllocation: undefined }, ...setUp(state, [], []), last],
    ...partsOf(scene),
    heart && [...setUp(state, [heart], []), ...ending],
    [...setUp(state, inForce, [...state.places.keys()]), ...ending],
    lighter && [...lighter, last],
  ];
  return {
    violation: { rules, aspect, actual },
    plainer: ways.flatMap((steps) => (steps ? [steps.map((step) => decompileStep(step, capabilities))] : [])),
  };
}
