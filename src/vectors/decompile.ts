// The inverse of compile.ts, for steps that were generated and are to be saved.
import type { Action } from '../model/state.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER, type PacketFilterName } from '../ndis/constants.js';
import { isAddressTest, type FieldTest, type Filter } from '../ndis/filter.js';
import { formatHex, formatMac, formatValue } from '../ndis/notation.js';
import type { PlainStep, RepeatStep } from '../scenario/scenario.js';
import type { FilterJson, StepJson, TestJson } from './format.js';
import { formatAddress, frameToJson } from './frame-json.js';

type Adapter = Pick<Capabilities, 'address' | 'mode'>;

function testToJson(test: FieldTest, { address }: Adapter): TestJson {
  const { field, operator, value } = test;
  return {
    field: field.name,
    [operator]: isAddressTest(test) && operator !== 'mask' ? formatAddress(value, address) : formatValue(field, value),
    result: operator === 'mask' ? formatValue(field, test.result) : undefined,
    untaggedOrZero: test.untaggedOrZero || undefined,
  };
}

function filterToJson(filter: Filter, adapter: Adapter): FilterJson {
  const name = adapter.mode.interface;
  return {
    id: filter.id,
    [name === 'sriov' ? 'vport' : 'queue']: filter.place || undefined,
    maxCoalescingDelay: name === 'coalescing' ? filter.delay : filter.delay || undefined,
    gre: filter.gre || undefined,
    arrayOffset: filter.arrayOffset,
    elementSize: filter.elementSize,
    junk: filter.junk || undefined,
    fields: filter.tests.map((test) => testToJson(test, adapter)),
  };
}

function actionToJson(action: Action, adapter: Adapter): StepJson {
  switch (action.kind) {
    case 'allocateQueue': {
      const { id, perQueueIndication, lookahead } = action;
      return {
        allocateQueue:
          perQueueIndication || lookahead ? { id, perQueueIndication: perQueueIndication || undefined, lookahead } : id,
      };
    }
    case 'createVPort':
      return { createVPort: action.vf === undefined ? action.id : { id: action.id, vf: action.vf } };
    case 'allocateVf':
    case 'resetVf':
    case 'freeVf':
      return { [action.kind]: action.vf };
    case 'link':
      return { link: action.up ? 'up' : 'down' };
    case 'returnPackets':
      return { returnPackets: action.order };
    case 'completeAllocation':
      return { completeAllocation: [...action.ids], junk: action.junk };
    case 'queueParameters':
      return {
        queueParameters: { id: action.id, processor: action.processor, buffers: action.buffers, name: action.name },
        junk: action.junk,
      };
    case 'vportParameters':
      return { vportParameters: { id: action.id, processor: action.processor, name: action.name }, junk: action.junk };
    case 'unknownRequest':
      return { unknownRequest: { oid: formatHex(action.oid, 4), type: action.type, length: action.length } };
    case 'enableNvgre':
      return { enableNvgre: action.instead === 'unchanged' ? action.instead : action.instead !== 'off' };
    case 'moveFilter':
      return { moveFilter: { id: action.id, to: action.to } };
    case 'setFilter':
      return { setFilter: filterToJson(action.filter, adapter) };
    case 'setPacketFilter':
      return {
        setPacketFilter: (Object.keys(PACKET_FILTER) as PacketFilterName[]).filter(
          (name) => action.bits & PACKET_FILTER[name],
        ),
      };
    case 'setMulticastList':
      return { setMulticastList: action.addresses.map(formatMac) };
    case 'power':
      return { power: action.state };
    case 'matchCount':
      return { query: 'matchCount' };
    default:
      return { [action.kind]: 'id' in action ? action.id : true };
  }
}

function stepToJson(step: PlainStep, adapter: Adapter): StepJson {
  switch (step.kind) {
    case 'open': {
      const { NetworkAddress, ...switches } = step.keywords ?? {};
      const keywords = step.keywords && {
        ...switches,
        NetworkAddress: NetworkAddress === undefined ? undefined : formatMac(NetworkAddress),
      };
      return { open: { keywords, promiscuous: step.promiscuous }, failAllocation: step.failAllocation };
    }
    case 'receive':
      return {
        receive: frameToJson(step.spec ?? step.frame, adapter.address),
        guarded: step.guarded,
        failAllocation: step.failAllocation,
      };
    case 'burst': {
      const frames = step.specs.map((spec) => frameToJson(spec, adapter.address));
      return {
        burst: { frames, times: step.times > 1 ? step.times : undefined, throttle: step.throttle || undefined },
      };
    }
    case 'advance':
      return { advance: step.milliseconds };
    case 'capabilities':
      return { query: step.query };
    case 'hardware':
      return { query: 'hardwareCapabilities' };
    case 'attributes':
      return { query: 'attributes' };
    case 'request':
      return { ...actionToJson(step.action, adapter), malformed: step.malformed, failAllocation: step.failAllocation };
  }
}

/** The step without its expectation, as plain JSON. */
export function decompileStep(step: PlainStep | RepeatStep, adapter: Adapter): StepJson {
  return JSON.parse(JSON.stringify(decompileSteps([step], adapter)[0])) as StepJson;
}

/** As {@link decompileStep}, but the result has undefined members, which `JSON.stringify` leaves out. */
export function decompileSteps(steps: readonly (PlainStep | RepeatStep)[], adapter: Adapter): StepJson[] {
  return steps.map((step) => {
    if (step.kind !== 'repeat') return stepToJson(step, adapter);
    const { times, vary } = step;
    return {
      repeat: { times, vary: vary.length > 0 ? [...vary] : undefined, steps: decompileSteps(step.steps, adapter) },
    };
  });
}
