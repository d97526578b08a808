// A first look at a driver in one mode: whether it opens, what it advertises, and how it reads a VLAN id.
import { placeOf } from '../model/verdict.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities, Members } from '../ndis/capabilities.js';
import type { ByteOrder } from '../ndis/encode.js';
import type { FieldName } from '../ndis/fields.js';
import type { Operator } from '../ndis/filter.js';
import type { InterfaceName, Mode } from '../ndis/versions.js';
import { unmetNeed } from '../scenario/fit.js';
import type { PlainStep } from '../scenario/scenario.js';
import { compileStep } from '../vectors/compile.js';
import type { StepJson } from '../vectors/format.js';
import { HostLimit } from './exchange.js';
import { withPlayback, type Playback } from './playback.js';

/** What a driver advertises in one mode, as reports show it. */
export interface Advertised extends Pick<
  Capabilities,
  'enabled' | 'filters' | 'places' | 'multicastListSize' | 'nvgre'
> {
  readonly fields: readonly FieldName[];
  readonly tests: readonly Operator[];
  readonly receiveFilter: Members;
  readonly nicSwitch?: Members;
}

export interface Survey extends Mode {
  /** Absent if the driver died while it was being looked at. */
  readonly advertised?: Advertised;
  readonly vlanIdOrder: ByteOrder;
}

const PROBE_ADDRESS = '02:00:00:00:00:0a';
const PROBE_ID = 0x102;
const PROBE_ID_SWAPPED = 0x201;

/** Sets a filter on a VLAN id that is valid in both byte orders, and ends with a frame on that id. */
export function orderProbe(name: InterfaceName): StepJson[] {
  const fields = [
    { field: 'mac.destination', equal: PROBE_ADDRESS } as const,
    { field: 'mac.vlanId', equal: PROBE_ID } as const,
  ];
  const setUp: Record<InterfaceName, StepJson[]> = {
    vmq: [{ allocateQueue: 1 }, { setFilter: { id: 1, queue: 1, fields } }, { completeAllocation: [1] }],
    sriov: [
      { createSwitch: true },
      { createVPort: 1 },
      { setFilter: { id: 1, vport: 1, fields } },
      { activateVPort: 1 },
    ],
    coalescing: [{ setFilter: { id: 1, maxCoalescingDelay: 10, fields } }],
  };
  return [...setUp[name], { receive: { destination: PROBE_ADDRESS, vlan: { id: PROBE_ID } } }];
}

function probeOrder(playback: Playback): ByteOrder {
  const { capabilities, state } = playback;
  const coalescing = state.mode.interface === 'coalescing';
  const compile = (json: StepJson): PlainStep => compileStep(json, capabilities.address) as PlainStep;
  const setUp = orderProbe(state.mode.interface).slice(0, -1).map(compile);
  if (unmetNeed(setUp, capabilities) || (!coalescing && capabilities.places === 0)) return 'network';
  playback.start();
  for (const step of setUp) playback.play(step);

  // Under coalescing a held frame and a dropped one look alike, so the match count has to tell.
  const count = (): number | undefined => playback.play(compile({ query: 'matchCount' }))?.reply?.count;
  const matches = (id: number): boolean => {
    const before = count();
    const { own } = playback.play(compile({ receive: { destination: PROBE_ADDRESS, vlan: { id } } }))!.verdict;
    return coalescing
      ? count() !== before
      : own.some(({ indication }) => placeOf(indication, state.mode.interface) === 1);
  };
  const order = !matches(PROBE_ID) && matches(PROBE_ID_SWAPPED) ? 'host' : 'network';
  playback.finish();
  return order;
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
    fields,
    tests: capabilities.operators,
    receiveFilter,
    nicSwitch,
  };
}

/** Returns the status instead if the driver declines the mode. */
export function surveyMode(target: Target, mode: Mode): Survey | number {
  return withPlayback(target, mode, {}, (playback): Survey => {
    const advertised = advertisedBy(playback.capabilities);
    try {
      return { ...mode, advertised, vlanIdOrder: probeOrder(playback) };
    } catch (error) {
      // Each vector that meets the same limit reports it.
      if (error instanceof HostLimit) return { ...mode, advertised, vlanIdOrder: 'network' };
      throw error;
    }
  });
}
