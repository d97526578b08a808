// The vector format as it is written. schema.ts is the authority on it, and docs/vectors.md explains it.
import type { Ipv6Extension } from '../frames/ethernet.js';
import type { CapabilityQuery } from '../model/capability-checks.js';
import type { PacketFilterName, PowerState, RequestTypeName } from '../ndis/constants.js';
import type { NumberKeyword, ReturnOrder, SwitchKeyword } from '../ndis/features.js';
import type { FieldName } from '../ndis/fields.js';
import type { Malformation } from '../ndis/requests.js';
import type { InterfaceName, NdisVersion } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';
import type { FILLABLE, Variable } from '../scenario/scenario.js';

/** A number, or text such as `"0x0800"`, an address or `"multicast"`. */
export type Written = number | string;

/** Stands for the adapter's own address. */
export const ADAPTER = 'adapter';

/** Stands for its permanent address, as a frame's destination under the basic interface. */
export const PERMANENT = 'permanent';

/** Lengths that follow the MTU, with how far each is past the longest frame that it allows. */
export const MTU_LENGTHS = { mtu: 0, overMtu: 64 } as const;

export interface TestJson {
  field: FieldName;
  equal?: Written;
  notEqual?: Written;
  mask?: Written;
  result?: Written;
  untaggedOrZero?: boolean;
}

export interface FilterJson {
  id: number;
  queue?: number;
  vport?: number;
  maxCoalescingDelay?: number;
  gre?: boolean;
  arrayOffset?: number;
  elementSize?: number;
  junk?: boolean;
  fields: TestJson[];
}

export interface TagJson {
  id?: Written;
  priority?: number;
  dei?: boolean;
  tpid?: Written;
}

export interface FrameDescription {
  destination?: string;
  source?: string;
  vlan?: TagJson | TagJson[];
  etherType?: Written;
  snap?: boolean;
  arp?: { operation?: Written; spa?: string; tpa?: string };
  ipv4?: {
    protocol?: Written;
    source?: string;
    destination?: string;
    options?: string;
    fragmentOffset?: number;
    moreFragments?: boolean;
  };
  ipv6?: { protocol?: Written; extensions?: Ipv6Extension[]; fragmentOffset?: number };
  udp?: { sourcePort?: Written; destinationPort?: Written };
  tcp?: { sourcePort?: Written; destinationPort?: Written; flags?: Written };
  nvgre?: { vsid?: Written; inner: FrameJson };
  vxlan?: { vni?: Written; inner: FrameJson };
  payload?: string;
  length?: number | keyof typeof MTU_LENGTHS;
  cut?: number;
  /** Hex bytes, by their offset in the frame. */
  overwrite?: Record<string, string>;
}

export type FrameJson = string | FrameDescription;

/** One action, and what goes beside it. */
export interface StepJson {
  open?: {
    keywords?: Partial<Record<SwitchKeyword | NumberKeyword, number>> & { NetworkAddress?: string };
    promiscuous?: boolean;
  };
  allocateQueue?: number | { id: number; perQueueIndication?: boolean; lookahead?: number };
  completeAllocation?: number[];
  queueParameters?: { id: number; processor?: number; buffers?: number; name?: string };
  freeQueue?: number;
  setFilter?: FilterJson;
  clearFilter?: number;
  moveFilter?: { id: number; to: number };
  createSwitch?: true;
  deleteSwitch?: true;
  createVPort?: number | { id: number; vf?: number };
  activateVPort?: number;
  vportParameters?: { id: number; processor?: number; name?: string };
  deleteVPort?: number;
  allocateVf?: number;
  resetVf?: number;
  freeVf?: number;
  setPacketFilter?: PacketFilterName[];
  setMulticastList?: string[];
  enableNvgre?: boolean | 'unchanged';
  enableVxlan?: true;
  power?: PowerState;
  unknownRequest?: { oid: Written; type: RequestTypeName; length?: number };
  reset?: true;
  pause?: true;
  restart?: true;
  link?: 'down' | 'up';
  surpriseRemoval?: true;
  holdPackets?: true;
  returnPackets?: ReturnOrder;
  receive?: FrameJson;
  burst?: { frames: FrameJson[]; times?: number; throttle?: number };
  advance?: number;
  query?: 'matchCount' | 'hardwareCapabilities' | 'attributes' | CapabilityQuery;
  fill?: (typeof FILLABLE)[number];
  exceed?: 'queues' | 'vports' | 'filters';
  probeFilled?: true;
  unfill?: true;
  repeat?: { times: number; vary?: Variable[]; steps: StepJson[] };
  everySequence?: true;

  expect?: unknown;
  malformed?: Malformation;
  guarded?: boolean;
  junk?: boolean;
  failAllocation?: number | 'each';
  note?: string;
}

const BESIDE_THE_ACTION = ['expect', 'malformed', 'guarded', 'junk', 'failAllocation', 'note'] as const;

export type ActionKey = Exclude<keyof StepJson, (typeof BESIDE_THE_ACTION)[number]>;

export function actionKeys(step: StepJson): ActionKey[] {
  return Object.keys(step).filter((key): key is ActionKey => !(BESIDE_THE_ACTION as readonly string[]).includes(key));
}

/** With each `repeat` as the steps in it. */
export function writtenSteps(steps: readonly StepJson[]): StepJson[] {
  return steps.flatMap((step) => step.repeat?.steps ?? step);
}

/** Whether one of a step's frames is for the permanent address. */
export function namesPermanent({ receive, burst }: StepJson): boolean {
  return [receive, ...(burst?.frames ?? [])].some(
    (frame) => typeof frame === 'object' && frame.destination === PERMANENT,
  );
}

/** How many requests and frames the steps come to, with a limit step as one. */
export function playedIn(steps: readonly StepJson[]): number {
  const played = ({ repeat, burst }: StepJson): number =>
    repeat ? repeat.times * playedIn(repeat.steps) : burst ? burst.frames.length * (burst.times ?? 1) : 1;
  return steps.reduce((sum, step) => sum + played(step), 0);
}

export interface VectorJson {
  id: string;
  title?: string;
  note?: string;
  ndis?: NdisVersion[];
  interface: InterfaceName;
  rules?: RuleId[];
  steps: StepJson[];
}

/** A checked vector, with its table row filled in. It is plain data. */
export interface Vector {
  readonly id: string;
  readonly title: string;
  readonly ndis: readonly NdisVersion[];
  readonly interface: InterfaceName;
  readonly rules: readonly RuleId[];
  readonly steps: readonly StepJson[];
  readonly file: string;
  readonly line: number;
  readonly stepLines: readonly number[];
  /** The suites through which it was selected. */
  readonly suites?: readonly string[];
}

/** Whether steps send what NDIS would stop. A short buffer is conformance where a page tells the miniport to answer it. */
export function isRobustness({
  steps,
  rules = [],
}: {
  steps: readonly StepJson[];
  rules?: readonly RuleId[];
}): boolean {
  const shortIsFine = rules.some((rule) => rule.startsWith('SHORT-BUFFER'));
  return writtenSteps(steps).some(
    ({ guarded, malformed, exceed }) =>
      guarded === true || (malformed !== undefined && !shortIsFine) || exceed === 'queues' || exceed === 'vports',
  );
}
