// Turns written steps, already checked against the schema, into a scenario.
import { buildFrame } from '../frames/build.js';
import type { Condition } from '../model/capability-checks.js';
import type { Action } from '../model/state.js';
import { PACKET_FILTER } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { OPERATOR_NAMES, type FieldTest, type Filter } from '../ndis/filter.js';
import { parseMac, parseValue } from '../ndis/notation.js';
import type { Malformation } from '../ndis/requests.js';
import type { Outcome, Range, ReplyExpectation, StatusWord, Step } from '../scenario/scenario.js';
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

/** @param adapterAddress What `"adapter"` stands for. */
export function compileStep(json: StepJson, adapterAddress: number): Step {
  const kind = actionKeys(json)[0]!;
  const request = (action: Action): Step => ({
    kind: 'request',
    action,
    malformed: compileMalformation(json.malformed),
    expect: compileReply(json.expect),
  });
  switch (kind) {
    case 'receive': {
      const source = frameFromJson(json.receive!, adapterAddress);
      const expect = compileOutcomes(json.expect);
      const step = { kind, expect, guarded: json.guarded };
      return source instanceof Uint8Array
        ? { ...step, frame: source }
        : { ...step, frame: buildFrame(source), spec: source };
    }
    case 'advance':
      return { kind, milliseconds: json.advance!, expect: compileOutcomes(json.expect) };
    case 'query':
      if (json.query === 'matchCount') return request({ kind: 'matchCount' });
      return { kind: 'capabilities', query: json.query!, expect: alternatives<Record<string, Condition>>(json.expect) };
    case 'fill':
      return { kind, what: json.fill! };
    case 'exceed':
      return { kind, what: json.exceed! };
    case 'probeFilled':
    case 'unfill':
      return { kind };
    case 'allocateQueue':
      return request(
        typeof json.allocateQueue === 'number' ? { kind, id: json.allocateQueue } : { kind, ...json.allocateQueue! },
      );
    case 'completeAllocation':
      return request({ kind, ids: json.completeAllocation!, junk: json.junk });
    case 'queueParameters':
      return request({ kind, ...json.queueParameters! });
    case 'vportParameters':
      return request({ kind, ...json.vportParameters! });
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
    case 'freeQueue':
    case 'clearFilter':
    case 'createVPort':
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
    case 'reset':
      return request({ kind });
  }
}
