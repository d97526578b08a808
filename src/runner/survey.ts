// A first look at a driver in one mode: whether it opens, what it advertises, and how it reads a VLAN id.
import { violationsIn } from '../model/oracle.js';
import { placeOf } from '../model/verdict.js';
import type { Target } from '../ndis/adapter.js';
import { extentOf, type Capabilities, type Members } from '../ndis/capabilities.js';
import type { ByteOrder } from '../ndis/encode.js';
import type { FieldName } from '../ndis/fields.js';
import type { Operator } from '../ndis/filter.js';
import type { DeclaredMode } from '../ndis/later-versions.js';
import type { FilterInterface, Mode } from '../ndis/versions.js';
import { bringUp, MAX_FILL } from '../scenario/filler.js';
import { unmetNeed } from '../scenario/fit.js';
import { ask, type PlainStep } from '../scenario/scenario.js';
import { compileStep } from '../vectors/compile.js';
import type { FrameDescription, StepJson, TestJson } from '../vectors/format.js';
import { HostLimit } from './exchange.js';
import { withPlayback, type Conventions, type Playback } from './playback.js';

/** What a driver advertises in one mode, as reports show it. */
export interface Advertised extends Pick<
  Capabilities,
  'enabled' | 'filters' | 'places' | 'multicastListSize' | 'nvgre' | 'features'
> {
  readonly fields: readonly FieldName[];
  readonly tests: readonly Operator[];
  readonly receiveFilter: Members;
  readonly nicSwitch?: Members;
  readonly extent?: Readonly<Record<string, number>>;
}

export interface Survey extends DeclaredMode {
  /** Absent if the driver died while it was being looked at. */
  readonly advertised?: Advertised;
  readonly vlanIdOrder: ByteOrder;
  /** It reads the EtherType of a test in host order too, and so probably every integer. */
  readonly swapsValues?: boolean;
}

const PROBE_ADDRESS = '02:00:00:00:00:0a';
const PROBE_DELAY = 10;

/** Tests whose value is valid in both byte orders, and a frame with each reading of it. */
const PROBES = {
  vlanId: {
    fields: [
      { field: 'mac.destination', equal: PROBE_ADDRESS },
      { field: 'mac.vlanId', equal: 0x102 },
    ],
    frames: [{ vlan: { id: 0x102 } }, { vlan: { id: 0x201 } }],
  },
  protocol: {
    fields: [
      { field: 'mac.destination', equal: PROBE_ADDRESS, untaggedOrZero: true },
      { field: 'mac.protocol', equal: 0x88b5 },
    ],
    frames: [{ etherType: 0x88b5 }, { etherType: 0xb588 }],
  },
} satisfies Record<string, { fields: TestJson[]; frames: FrameDescription[] }>;

type Probe = keyof typeof PROBES;

/** Sets a filter, then receives a frame with its value in network order and one with it in host order. */
export function orderProbe(name: FilterInterface, probe: Probe): StepJson[] {
  const { fields, frames } = PROBES[probe];
  const setUp: Record<FilterInterface, StepJson[]> = {
    vmq: [{ allocateQueue: 1 }, { setFilter: { id: 1, queue: 1, fields } }, { completeAllocation: [1] }],
    sriov: [
      { createSwitch: true },
      { createVPort: 1 },
      { setFilter: { id: 1, vport: 1, fields } },
      { activateVPort: 1 },
    ],
    coalescing: [{ setFilter: { id: 1, maxCoalescingDelay: PROBE_DELAY, fields } }],
  };
  return [...setUp[name], ...frames.map((frame) => ({ receive: { destination: PROBE_ADDRESS, ...frame } }))];
}

function readsInHostOrder(playback: Playback, name: FilterInterface, probe: Probe): boolean {
  const { capabilities } = playback;
  const coalescing = name === 'coalescing';
  const compile = (json: StepJson): PlainStep => compileStep(json, capabilities.address) as PlainStep;
  const setUp = orderProbe(name, probe).map(compile);
  const [straight, swapped] = setUp.splice(-2);
  if (!playback.framesArrive || unmetNeed(setUp, capabilities) || (!coalescing && capabilities.places === 0))
    return false;
  playback.start();
  for (const step of setUp) playback.play(step);

  // Under coalescing a held frame and a dropped one look alike, so the match count has to tell.
  const count = (): number | undefined => playback.play(compile({ query: 'matchCount' }))?.reply?.count;
  const matches = (step: PlainStep): boolean => {
    const before = count();
    const { own } = playback.play(step)!.verdict;
    // A driver that counts a frame only on releasing it must not be taken for one that swaps bytes.
    if (coalescing) playback.play(compile({ advance: PROBE_DELAY }));
    return coalescing ? count() !== before : own.some(({ indication }) => placeOf(indication, name) === 1);
  };
  const hostOrder = !matches(straight!) && matches(swapped!);
  playback.finish();
  return hostOrder;
}

/** @param before Told that the driver is about to be called. */
export function refusesPastLimit(target: Target, mode: Mode, conventions: Conventions, before: () => void): boolean {
  const probe = (playback: Playback): { refused: boolean } => {
    const { state, capabilities } = playback;
    if (capabilities.placesAtMost > MAX_FILL) return { refused: false };
    playback.start();
    playback.play(ask({ kind: 'createSwitch' }));
    for (let id = 1; id <= capabilities.placesAtMost; id++) {
      before();
      playback.play(ask(bringUp(state, id)[0]));
    }
    const reply = playback.play({
      ...ask(bringUp(state, capabilities.placesAtMost + 1)[0]),
      malformed: 'pastLimit',
    })?.reply;
    const refused = reply !== undefined && !playback.oracle.lost;
    return { refused: playback.finish().length === 0 && refused && violationsIn(reply.events).length === 0 };
  };
  before();
  return orIfLimited(false, () => {
    const outcome = withPlayback(target, mode, conventions, probe);
    return typeof outcome !== 'number' && outcome.refused;
  });
}

/** Each vector or scenario that meets the same limit of the host reports it. */
function orIfLimited<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof HostLimit) return fallback;
    throw error;
  }
}

function advertisedBy(capabilities: Capabilities): Advertised {
  const { enabled, filters, places, multicastListSize, nvgre, receiveFilter, mode } = capabilities;
  const fields = capabilities.fields.map(({ name }) => name);
  const nicSwitch = mode.interface === 'sriov' ? capabilities.nicSwitch : undefined;
  return {
    enabled,
    filters,
    places,
    multicastListSize,
    nvgre,
    features: capabilities.features,
    fields,
    tests: capabilities.operators,
    receiveFilter,
    nicSwitch,
    extent: extentOf(capabilities),
  };
}

/** Returns the status instead if the driver declines the mode. */
export function surveyMode(target: Target, mode: Mode): Survey | number {
  let brokeARule = false;
  const capabilities = withPlayback(target, mode, {}, (playback) => playback.capabilities, {
    declined: () => (brokeARule = true),
  });
  // Then it is the driver's failure, which the vectors report, and not a target that does not load.
  if (typeof capabilities === 'number') return brokeARule ? { ...mode, vlanIdOrder: 'network' } : capabilities;
  const name = mode.interface;
  const isSwapped = (probe: Probe): boolean =>
    name !== 'basic' &&
    orIfLimited(false, () => {
      const outcome = withPlayback(target, mode, {}, (playback) => ({
        swapped: readsInHostOrder(playback, name, probe),
      }));
      return typeof outcome !== 'number' && outcome.swapped;
    });
  return {
    ...capabilities.mode,
    advertised: advertisedBy(capabilities),
    vlanIdOrder: isSwapped('vlanId') ? 'host' : 'network',
    swapsValues: isSwapped('protocol') || undefined,
  };
}
