// Fits a scenario to what a driver advertises.
import { USUAL_MTU } from '../frames/ethernet.js';
import { exceedsMtu, parseFrame } from '../frames/parse.js';
import { isUnadvertised } from '../model/objection.js';
import type { Action } from '../model/state.js';
import { hasCapability, takesFrames, type Capabilities } from '../ndis/capabilities.js';
import { NVGRE, PACKET_FILTER } from '../ndis/constants.js';
import { hasFeature, lacking, REAL_TIME, type Feature } from '../ndis/features.js';
import { OPERATORS } from '../ndis/filter.js';
import { bringsFrames, flattened, type Outcome, type PlainStep, type RequestStep, type Step } from './scenario.js';

const OPERATOR_WORDS = { equal: 'Equal', mask: 'MaskEqual', notEqual: 'NotEqual' };

function lackedPacketType(bits: number, { packetFilters }: Capabilities): string | undefined {
  if ((bits & ~packetFilters) === 0) return undefined;
  const [name] = Object.entries(PACKET_FILTER).find(([, bit]) => bits & bit & ~packetFilters) ?? [];
  return name && `the driver does not advertise the packet type ${name}`;
}

export function splitsLookahead({ mode, receiveFilter }: Capabilities): boolean {
  return mode.ndis === '6.20' && hasCapability(receiveFilter, 'LOOKAHEAD_SPLIT_SUPPORTED');
}

const FEATURE_OF: Partial<Record<Action['kind'], Feature>> = {
  pause: 'pause',
  link: 'link',
  surpriseRemoval: 'surpriseRemoval',
  holdPackets: 'hold',
};

/** A target that declares no features is tried with those that are only requests. */
function featuresFor(step: Step, asleep: boolean, { features, mode }: Capabilities): (Feature | false | undefined)[] {
  const kind = step.kind === 'request' ? step.action.kind : undefined;
  const sleeps = (kind === 'power' && features !== undefined) || (asleep && bringsFrames(step));
  const usesVfs = kind === 'allocateVf' || (step.kind === 'fill' && step.what === 'vfs');
  return [
    kind && FEATURE_OF[kind],
    step.kind === 'burst' && 'burst',
    sleeps && mode.interface !== 'coalescing' && 'sleep',
    usesVfs && features !== undefined && 'vfs',
    step.kind === 'open' && step.keywords && 'keywords',
    step.kind === 'request' && step.expect?.offloadStatus && 'offloadStatus',
    'failAllocation' in step && step.failAllocation !== undefined && 'allocationFailure',
  ];
}

function lackedFeature(steps: readonly Step[], capabilities: Capabilities): string | undefined {
  let asleep = false;
  for (const step of steps) {
    if (step.kind === 'request' && step.action.kind === 'power' && !step.malformed) asleep = step.action.state !== 'D0';
    const lacked = featuresFor(step, asleep, capabilities).find((name) => name && !hasFeature(capabilities, name));
    if (lacked) return lacking(lacked);
  }
  return undefined;
}

function lackedByAction(action: Action, capabilities: Capabilities): string | undefined {
  const lacks = (what: string, since = '6.20'): string =>
    since > capabilities.mode.ndis ? `${what} needs NDIS ${since}` : `the driver does not advertise ${what}`;
  if (isUnadvertised(action.kind, capabilities.mode.interface))
    return capabilities.receiveFilter.EnabledFilterTypes ? 'the driver advertises receive filters' : undefined;
  if (action.kind === 'setMulticastList' && capabilities.multicastListSize === 0) return lacks('a multicast list');
  if (action.kind === 'enableNvgre' && capabilities.nvgre === 0) return lacks('NVGRE for VMQ', '6.30');
  if (action.kind === 'enableVxlan' && capabilities.vxlan === 0) return lacks('VXLAN for VMQ, as NDIS 6.50 has it');
  if (action.kind === 'allocateQueue' && action.lookahead && !splitsLookahead(capabilities))
    return lacks('lookahead split, as NDIS 6.20 has it');
  if (action.kind === 'setPacketFilter') return lackedPacketType(action.bits, capabilities);
  if (action.kind !== 'setFilter') return undefined;
  for (const { field, operator } of action.filter.tests) {
    if (!capabilities.fields.includes(field)) return lacks(field.name, field.since);
    if (!capabilities.operators.includes(operator))
      return lacks(`the ${OPERATOR_WORDS[operator]} test`, OPERATORS[operator].since);
  }
  return undefined;
}

/** As {@link unmetNeed} for one request, at a fraction of the cost. A fuzzer asks before each. */
export function offersRequest(step: RequestStep, capabilities: Capabilities): boolean {
  for (const name of featuresFor(step, false, capabilities)) if (name && !hasFeature(capabilities, name)) return false;
  return capabilities.enabled && lackedByAction(step.action, capabilities) === undefined;
}

/** Whether frames arrive under the packet filter that a scenario starts with. */
function needsPromiscuous(steps: readonly Step[]): boolean {
  const first = steps.find(
    (step) =>
      bringsFrames(step) ||
      step.kind === 'fill' ||
      (step.kind === 'request' && step.action.kind === 'setPacketFilter' && !step.malformed),
  );
  const startsUnset = steps.some((step) => step.kind === 'open' && step.promiscuous === false);
  return first !== undefined && first.kind !== 'request' && !startsUnset;
}

/** What the steps need and the driver does not advertise, as a reason to skip them. */
export function unmetNeed(written: readonly Step[], capabilities: Capabilities): string | undefined {
  const steps = flattened(written);
  const feature = lackedFeature(steps, capabilities);
  if (feature ?? steps.every(({ kind }) => kind === 'capabilities' || kind === 'hardware' || kind === 'open'))
    return feature;
  if (!capabilities.enabled) return `the driver's capabilities do not enable ${capabilities.mode.interface} filters`;
  // Without the frames, what the later steps expect of the match count would not hold.
  if (capabilities.mode.interface === 'coalescing' && !takesFrames(capabilities) && steps.some(bringsFrames))
    return REAL_TIME;
  const lackedAtStart =
    capabilities.mode.interface === 'basic' && lackedPacketType(PACKET_FILTER.promiscuous, capabilities);
  if (lackedAtStart && needsPromiscuous(steps)) return lackedAtStart;
  let offload: 'nvgre' | 'vxlan' | undefined;
  for (const step of steps) {
    if (step.kind === 'request') {
      const { action } = step;
      const lacked = lackedByAction(action, capabilities);
      if (lacked) return lacked;
      if (action.kind === 'enableNvgre' && action.instead !== 'unchanged')
        offload = action.instead ? undefined : 'nvgre';
      if (action.kind === 'enableVxlan') offload = 'vxlan';
    } else if (step.kind === 'fill') {
      if (step.what === 'vlans' && !capabilities.fields.some(({ name }) => name === 'mac.vlanId'))
        return 'the driver does not advertise mac.vlanId';
      if (step.what === 'multicastList' && capabilities.multicastListSize === 0)
        return 'the driver does not advertise a multicast list';
      if (step.what === 'vfs' && capabilities.numVfs === 0) return 'the switch has no VF';
    } else if (step.kind === 'receive' && step.expect && (offload || capabilities.mtu < USUAL_MTU)) {
      const frame = parseFrame(step.frame);
      if (exceedsMtu(frame, capabilities.mtu) && !exceedsMtu(frame, USUAL_MTU))
        return `it needs a larger MTU than the ${capabilities.mtu} that the driver reports`;
      const missing = offload ? frame[offload] & ~capabilities[offload] : 0;
      const kind = Object.entries(NVGRE).find(([, bit]) => missing & bit);
      if (kind) return `the driver does not advertise ${offload!.toUpperCase()} with ${kind[0].replace('Ip', ' IP')}`;
    }
  }
  return undefined;
}

type Rename = (id: number) => number;

function renameInAction(action: Action, place: Rename, filter: Rename): Action {
  if (action.kind === 'setFilter')
    return { ...action, filter: { ...action.filter, id: filter(action.filter.id), place: place(action.filter.place) } };
  if (action.kind === 'moveFilter') return { ...action, id: filter(action.id), to: place(action.to) };
  if (action.kind === 'clearFilter') return { ...action, id: filter(action.id) };
  if (action.kind === 'completeAllocation') return { ...action, ids: action.ids.map(place) };
  return 'id' in action ? { ...action, id: place(action.id) } : action;
}

function renameInOutcome(outcome: Outcome, place: Rename): Outcome {
  if (typeof outcome === 'string') return outcome;
  return { ...outcome, queue: outcome.queue && place(outcome.queue), vport: outcome.vport && place(outcome.vport) };
}

function assignment(ids: Set<number>, limit: number): Rename {
  const assigned = new Map<number, number>();
  let next = 1;
  for (const id of ids) {
    while (ids.has(next)) next++;
    if (id > limit && next <= limit) assigned.set(id, next++);
  }
  return (id) => assigned.get(id) ?? id;
}

/** NDIS assigns ids within the advertised range, so an id above it gives way to an unused one while those last. */
export function withIdsInRange(steps: readonly Step[], capabilities: Capabilities): readonly Step[] {
  const [places, filters] = [new Set<number>(), new Set<number>()];
  const collectInto =
    (ids: Set<number>): Rename =>
    (id) => (ids.add(id), id);
  for (const step of flattened(steps)) {
    if (step.kind === 'request' && typeof step.malformed !== 'string')
      renameInAction(step.action, collectInto(places), collectInto(filters));
  }
  const fit = (ids: Set<number>, limit: number): boolean => [...ids].every((id) => id <= limit);
  if (fit(places, capabilities.placesAtMost) && fit(filters, capabilities.filters)) return steps;
  const place = assignment(places, capabilities.placesAtMost);
  const filter = assignment(filters, capabilities.filters);
  const renamed = (step: Step): Step => {
    if (step.kind === 'repeat') return { ...step, steps: step.steps.map(renamed) as PlainStep[] };
    if (step.kind === 'request')
      return step.malformed === 'pastLimit' ? step : { ...step, action: renameInAction(step.action, place, filter) };
    return step.kind === 'receive'
      ? { ...step, expect: step.expect?.map((outcome) => renameInOutcome(outcome, place)) }
      : step;
  };
  return steps.map(renamed);
}

/** What a request needs beyond the advertised range: the id that it introduces, or room in the multicast list. */
export function outOfRange(action: Action, capabilities: Capabilities): string | undefined {
  if (isUnadvertised(action.kind, capabilities.mode.interface)) return undefined;
  if (action.kind === 'setMulticastList' && action.addresses.length > capabilities.multicastListSize)
    return `it needs more multicast addresses than the ${capabilities.multicastListSize} that the driver advertises`;
  if (action.kind === 'allocateVf' && action.vf > capabilities.numVfs)
    return `it needs more VFs than the ${capabilities.numVfs} that the switch has`;
  if (action.kind === 'setFilter' && action.filter.id > capabilities.filters) {
    return `it needs more filters than the ${capabilities.filters} that the driver advertises`;
  }
  if ((action.kind === 'allocateQueue' || action.kind === 'createVPort') && action.id > capabilities.placesAtMost) {
    return `it needs more ${action.kind === 'createVPort' ? 'VPorts' : 'queues'} than the ${capabilities.placesAtMost} that the driver advertises`;
  }
  return undefined;
}
