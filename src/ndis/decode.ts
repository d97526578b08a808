import type { OidRequest } from './adapter.js';
import * as C from './constants.js';
import { FIELDS } from './fields.js';
import { OPERATOR_NAMES, OPERATORS, type FieldTest, type Filter } from './filter.js';
import { versionOf, type DeclaredMode } from './later-versions.js';
import type { Layout } from './layout.js';
import { kindOf, MATCH_COUNT_SIZE, REQUEST_FORMS, type Request } from './requests.js';
import * as S from './structures.js';

/** A request that cannot be decoded, with the answer that a miniport would give. */
export class BadRequest extends Error {
  constructor(
    readonly status: number,
    readonly bytesNeeded = 0,
  ) {
    super(C.statusName(status));
  }
}

function requireLength(buffer: Buffer, length: number): void {
  if (buffer.length < length) throw new BadRequest(C.STATUS.INVALID_LENGTH, Math.min(length, 0xffffffff));
}

function requireValid(condition: unknown): asserts condition {
  if (!condition) throw new BadRequest(C.STATUS.INVALID_PARAMETER);
}

/** Under a declared version this is as strict as a driver may be: it wants that version's revision and `sizeof`. */
function checkHeader(layout: Layout, buffer: Buffer, at: number, mode: DeclaredMode): void {
  const revision = layout.revisionAt(versionOf(mode));
  const size = layout.revisionSize(revision);
  requireLength(buffer, at + (mode.declares ? layout.sizeAt(mode.declares) : size));
  requireValid(layout.read(buffer, 'Header.Type', at) === C.OBJECT_TYPE_DEFAULT);
  requireValid(layout.read(buffer, 'Header.Revision', at) >= (mode.declares ? revision : 1));
  requireValid(layout.read(buffer, 'Header.Size', at) >= size);
}

function elementOffsets(
  buffer: Buffer,
  mode: DeclaredMode,
  element: Layout,
  [first, count, stride]: number[],
): number[] {
  requireValid(first! >= 4 && count! > 0 && stride! >= element.size);
  requireLength(buffer, first! + count! * stride!);
  const offsets = Array.from({ length: count! }, (_, i) => first! + i * stride!);
  for (const at of offsets) checkHeader(element, buffer, at, mode);
  return offsets;
}

/** Where each queue's entry lies in an allocation-complete buffer. */
export function batchOffsets(buffer: Buffer, mode: DeclaredMode): number[] {
  const members = ['FirstElementOffset', 'NumElements', 'ElementSize'] as const;
  return elementOffsets(
    buffer,
    mode,
    S.COMPLETE_PARAMETERS,
    members.map((name) => S.COMPLETE_ARRAY.read(buffer, name)),
  );
}

function decodeTest(buffer: Buffer, at: number): FieldTest {
  const layout = S.FIELD_PARAMETERS;
  const [header, headerField] = [layout.read(buffer, 'FrameHeader', at), layout.read(buffer, 'HeaderField', at)];
  const field = FIELDS.find((entry) => entry.frameHeader === header && entry.headerField === headerField);
  const operator = OPERATOR_NAMES.find((name) => OPERATORS[name].code === layout.read(buffer, 'ReceiveFilterTest', at));
  requireValid(field && operator);
  return {
    field,
    operator,
    value: buffer.readUIntBE(at + layout.offsetOf('FieldValue'), field.width),
    result: operator === 'mask' ? buffer.readUIntBE(at + layout.offsetOf('ResultValue'), field.width) : 0,
    untaggedOrZero: (layout.read(buffer, 'Flags', at) & C.FIELD_FLAG_UNTAGGED_OR_ZERO) !== 0,
  };
}

function decodeFilter(buffer: Buffer, mode: DeclaredMode): Filter {
  const read = (name: string): number => (S.FILTER_PARAMETERS as Layout).read(buffer, name);
  const array = ['Offset', 'NumElements', 'ElementSize'].map((name) => read(`FieldParametersArray${name}`));
  const type = mode.interface === 'coalescing' ? C.FILTER_TYPE.coalescing : C.FILTER_TYPE.vmQueue;
  requireValid(read('FilterType') === type && read('FilterId') > 0);
  requireValid(mode.interface === 'vmq' || read('QueueId') === 0);
  return {
    id: read('FilterId'),
    place: read(mode.interface === 'sriov' ? 'VPortId' : 'QueueId'),
    tests: elementOffsets(buffer, mode, S.FIELD_PARAMETERS, array).map((at) => decodeTest(buffer, at)),
    delay: mode.ndis === '6.20' ? 0 : read('MaxCoalescingDelay'),
    gre: (read('Flags') & C.FILTER_FLAG_GRE) !== 0,
  };
}

function decodeVPortChange(buffer: Buffer): Request {
  const layout = S.VPORT_PARAMETERS;
  const flagged = (flag: keyof typeof C.VPORT_FLAG): boolean =>
    (layout.read(buffer, 'Flags') & C.VPORT_FLAG[flag]) !== 0;
  const id = layout.read(buffer, 'VPortId');
  const activated = layout.read(buffer, 'VPortState') === C.VPORT_STATE.activated;
  requireValid(layout.read(buffer, 'SwitchId') === 0 && (activated || !flagged('state')));
  if (flagged('state')) return { kind: 'activateVPort', id };
  return {
    kind: 'vportParameters',
    id,
    activated,
    processor: flagged('processor') ? Math.log2(layout.read(buffer, 'ProcessorAffinity')) : undefined,
    name: flagged('name') ? layout.readText(buffer, 'VPortName') : undefined,
  };
}

/** The inverse of `encodeRequest`, but that a VF's name is its VFId plus 1, or 0 before it has one. Throws {@link BadRequest}. */
export function decodeRequest({ oid, type, buffer }: OidRequest, mode: DeclaredMode): Request {
  const kind = kindOf(oid, type);
  if (!kind) throw new BadRequest(C.STATUS.NOT_SUPPORTED);
  const { layout } = REQUEST_FORMS[kind];
  if (layout) checkHeader(layout, buffer, 0, mode);
  const read = (name: string): number => layout!.read(buffer, name);
  const flagged = (flag: keyof typeof C.QUEUE_FLAG): boolean => (read('Flags') & C.QUEUE_FLAG[flag]) !== 0;
  switch (kind) {
    case 'allocateQueue':
      requireValid(read('QueueType') === C.QUEUE_TYPE_VM);
      return {
        kind,
        id: read('QueueId'),
        perQueueIndication: flagged('perQueueIndication'),
        lookahead: flagged('lookahead') ? read('LookaheadSize') : undefined,
      };
    case 'queueParameters':
      return {
        kind,
        id: read('QueueId'),
        perQueueIndication: flagged('perQueueIndication'),
        processor: flagged('processor') ? Math.log2(read('ProcessorAffinity')) : undefined,
        buffers: flagged('buffers') ? read('NumSuggestedReceiveBuffers') : undefined,
        name: flagged('name') ? S.QUEUE_PARAMETERS.readText(buffer, 'QueueName') : undefined,
      };
    case 'completeAllocation':
      return { kind, ids: batchOffsets(buffer, mode).map((at) => S.COMPLETE_PARAMETERS.read(buffer, 'QueueId', at)) };
    case 'freeQueue':
      return { kind, id: read('QueueId') };
    case 'setFilter':
      return { kind, filter: decodeFilter(buffer, mode) };
    case 'clearFilter':
      return { kind, id: read('FilterId'), place: read('QueueId') };
    case 'moveFilter':
      return { kind, id: read('FilterId'), place: read('SourceVPortId'), to: read('DestVPortId') };
    case 'createSwitch':
      requireValid(read('SwitchId') === 0 && read('SwitchType') === C.SWITCH_TYPE_EXTERNAL);
      requireValid(versionOf(mode) < '6.60' || read('NumQueuePairsForDefaultVPort') > 0);
      return { kind, numVfs: read('NumVFs') };
    case 'deleteSwitch':
      requireValid(read('SwitchId') === 0);
      return { kind };
    case 'createVPort': {
      const vfId = read('AttachedFunctionId');
      const onPf = vfId === C.PF_FUNCTION_ID;
      requireValid(read('SwitchId') === 0 && read('VPortState') === C.VPORT_STATE[onPf ? 'deactivated' : 'activated']);
      return { kind, id: read('VPortId'), ...(!onPf && { vf: vfId + 1, vfId }) };
    }
    case 'allocateVf':
      requireValid(read('SwitchId') === 0);
      return { kind, vf: 0 };
    case 'resetVf':
    case 'freeVf':
      return { kind, vf: read('VFId') + 1, vfId: read('VFId') };
    case 'activateVPort':
    case 'vportParameters':
      return decodeVPortChange(buffer);
    case 'deleteVPort':
      return { kind, id: read('VPortId') };
    case 'setPacketFilter':
      requireLength(buffer, 4);
      return { kind, bits: buffer.readUInt32LE() };
    case 'setMulticastList':
      requireLength(buffer, Math.ceil(buffer.length / 6) * 6);
      return { kind, addresses: Array.from({ length: buffer.length / 6 }, (_, i) => buffer.readUIntBE(6 * i, 6)) };
    case 'enableNvgre':
    case 'enableVxlan': {
      const change = read('EncapsulatedPacketTaskOffload');
      const instead = (['off', 'unchanged'] as const).find((name) => C.OFFLOAD_SET[name] === change);
      requireValid(instead ?? change === C.OFFLOAD_SET.on);
      return read('EncapsulationTypes') === C.ENCAPSULATION_VXLAN
        ? { kind: 'enableVxlan' }
        : { kind: 'enableNvgre', instead };
    }
    case 'power': {
      requireLength(buffer, 4);
      const state = Object.entries(C.POWER_STATE).find(([, value]) => value === buffer.readUInt32LE());
      requireValid(state);
      return { kind, state: state[0] as C.PowerState };
    }
    case 'matchCount':
      requireLength(buffer, MATCH_COUNT_SIZE);
      return { kind };
  }
}
