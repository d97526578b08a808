// Turns written steps, already checked against the schema, into a scenario.
import { buildFrame } from '../frames/build.js';
import type { Condition } from '../model/capability-checks.js';
import type { Action } from '../model/state.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER } from '../ndis/constants.js';
import type { Keywords } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import { OPERATOR_NAMES, type FieldTest, type Filter } from '../ndis/filter.js';
import { parseMac, parseValue } from '../ndis/notation.js';
import type { Malformation } from '../ndis/requests.js';
import type { OpenStep, Outcome, PlainStep, Range, ReplyExpectation, StatusWord, Step } from '../scenario/scenario.js';
import { actionKeys, ADAPTER, type FilterJson, type StepJson, type TestJson, type Written } from './format.js';
import { frameFromJson } from './frame-json.js';

function compileTest(json: TestJson, adapterAddress: number): FieldTest {
  const field = FIELD[json.field];
  const operator = OPERATOR_NAMES.find((name) => json[name] !== undefined)!;
  const value = (written: Written): number => (written === ADAPTER ? adapterAddress : parseValue(field, written));
  return {
    field,
    operator,
    value: value(json[operator]!),
    result: value(json.result ?? 0),
    untaggedOrZero: json.untaggedOrZero ?? false,
  };
}

function compileFilter(json: FilterJson, adapterAddress: number): Filter {
  const { id, arrayOffset, elementSize, junk } = json;
  const tests = json.fields.map((test) => compileTest(test, adapterAddress));
  return {
    id,
    place: json.queue || json.vport || 0,
    tests,
    delay: json.maxCoalescingDelay ?? 0,
    gre: json.gre ?? false,
    arrayOffset,
    elementSize,
    junk,
  };
}

function alternatives<T>(expect: unknown): T[] | undefined {
  return expect === undefined ? undefined : ((expect as { anyOf?: T[] }).anyOf ?? [expect as T]);
}

function compileOutcomes(expect: unknown): Outcome[] | undefined {
  return alternatives<Outcome>(expect)?.map((outcome) =>
    typeof outcome === 'string' || outcome.vlanInfo?.id === undefined
      ? outcome
      : { ...outcome, vlanInfo: { ...outcome.vlanInfo, id: Number(outcome.vlanInfo.id) } },
  );
}

function compileReply(expect: unknown): ReplyExpectation | undefined {
  if (typeof expect === 'string') return { status: expect as StatusWord };
  return typeof expect === 'number' || Array.isArray(expect)
    ? { count: expect as Range }
    : (expect as ReplyExpectation | undefined);
}

function compileMalformation(malformed: Malformation | undefined): Malformation | undefined {
  if (typeof malformed !== 'object' || !malformed.set) return malformed;
  return {
    ...malformed,
    set: Object.fromEntries(Object.entries<Written>(malformed.set).map(([name, value]) => [name, Number(value)])),
  };
}

/** The runner puts each number in turn in the place of `"each"`. */
function failingAllocation({ failAllocation }: StepJson): number | undefined {
  return failAllocation === 'each' ? 1 : failAllocation;
}

/** How a vector that begins with this step opens its adapter. */
export function openingOf(json: StepJson | undefined): OpenStep | undefined {
  if (!json?.open) return undefined;
  const { NetworkAddress, ...switches } = json.open.keywords ?? {};
  const keywords: Keywords =
    NetworkAddress === undefined ? switches : { ...switches, NetworkAddress: parseMac(NetworkAddress) };
  return {
    kind: 'open',
    keywords: json.open.keywords && keywords,
    failAllocation: failingAllocation(json),
    promiscuous: json.open.promiscuous,
  };
}

export function compileFor(json: StepJson, { address, mtu, basic }: Capabilities): Step {
  return compileStep(json, address, mtu, basic?.permanentAddress);
}

/** The last three are what `"adapter"`, `"mtu"` and `"permanent"` stand for. */
export function compileStep(json: StepJson, adapterAddress: number, mtu?: number, permanent?: number): Step {
  const kind = actionKeys(json)[0]!;
  const failAllocation = failingAllocation(json);
  const request = (action: Action): Step => ({
    kind: 'request',
    action,
    malformed: compileMalformation(json.malformed),
    failAllocation,
    expect: compileReply(json.expect),
  });
  switch (kind) {
    case 'open':
      return openingOf(json)!;
    case 'burst': {
      const { frames, times = 1, throttle = 0 } = json.burst!;
      return {
        kind,
        specs: frames.map((frame) => frameFromJson(frame, adapterAddress, mtu, permanent)),
        times,
        throttle,
      };
    }
    case 'repeat': {
      const { times, vary = [], steps } = json.repeat!;
      return {
        kind,
        times,
        vary,
        steps: steps.map((step) => compileStep(step, adapterAddress, mtu, permanent) as PlainStep),
      };
    }
    case 'receive': {
      const source = frameFromJson(json.receive!, adapterAddress, mtu, permanent);
      const expect = compileOutcomes(json.expect);
      const step = { kind, expect, guarded: json.guarded, failAllocation };
      return source instanceof Uint8Array
        ? { ...step, frame: source }
        : { ...step, frame: buildFrame(source), spec: source };
    }
    case 'advance':
      return { kind, milliseconds: json.advance!, expect: compileOutcomes(json.expect) };
    case 'query':
      if (json.query === 'matchCount') return request({ kind: 'matchCount' });
      if (json.query === 'hardwareCapabilities') return { kind: 'hardware' };
      if (json.query === 'attributes') return { kind: 'attributes' };
      return { kind: 'capabilities', query: json.query!, expect: alternatives<Record<string, Condition>>(json.expect) };
    case 'fill':
      return { kind, what: json.fill! };
    case 'exceed':
      return { kind, what: json.exceed! };
    case 'probeFilled':
    case 'unfill':
    case 'everySequence':
      return { kind };
    case 'allocateQueue':
      return request(
        typeof json.allocateQueue === 'number' ? { kind, id: json.allocateQueue } : { kind, ...json.allocateQueue! },
      );
    case 'completeAllocation':
      return request({ kind, ids: json.completeAllocation!, junk: json.junk });
    case 'queueParameters':
      return request({ kind, ...json.queueParameters!, junk: json.junk });
    case 'vportParameters':
      return request({ kind, ...json.vportParameters!, junk: json.junk });
    case 'unknownRequest': {
      const { oid, type, length = 0 } = json.unknownRequest!;
      return request({ kind, oid: Number(oid), type, length });
    }
    case 'enableNvgre':
      return request(json.enableNvgre === true ? { kind } : { kind, instead: json.enableNvgre || 'off' });
    case 'moveFilter':
      return request({ kind, ...json.moveFilter! });
    case 'setFilter':
      return request({ kind, filter: compileFilter(json.setFilter!, adapterAddress) });
    case 'createVPort':
      return request(
        typeof json.createVPort === 'number' ? { kind, id: json.createVPort } : { kind, ...json.createVPort! },
      );
    case 'allocateVf':
    case 'resetVf':
    case 'freeVf':
      return request({ kind, vf: json[kind]! });
    case 'link':
      return request({ kind, up: json.link === 'up' });
    case 'returnPackets':
      return request({ kind, order: json.returnPackets! });
    case 'freeQueue':
    case 'clearFilter':
    case 'activateVPort':
    case 'deleteVPort':
      return request({ kind, id: json[kind]! });
    case 'setPacketFilter':
      return request({ kind, bits: json.setPacketFilter!.reduce((bits, name) => bits | PACKET_FILTER[name], 0) });
    case 'setMulticastList':
      return request({ kind, addresses: [...new Set(json.setMulticastList!.map(parseMac))] });
    case 'power':
      return request({ kind, state: json.power! });
    case 'createSwitch':
    case 'deleteSwitch':
    case 'enableVxlan':
    case 'reset':
    case 'pause':
    case 'restart':
    case 'surpriseRemoval':
    case 'holdPackets':
      return request({ kind });
  }
}
