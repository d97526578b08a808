import type { OidRequest } from './adapter.js';
import * as C from './constants.js';
import { isVlanTest, OPERATORS, type FieldTest, type Filter } from './filter.js';
import { versionOf, type DeclaredMode } from './later-versions.js';
import { alignUp, type Layout } from './layout.js';
import {
  findMember,
  MATCH_COUNT_SIZE,
  REQUEST_FORMS,
  type Malformation,
  type Request,
  type UnknownRequest,
} from './requests.js';
import * as S from './structures.js';

/** `host` is little-endian, against the rule but as Microsoft's sample driver reads the VLAN id. */
export type ByteOrder = 'network' | 'host';

const JUNK = 0xa5;
const SUGGESTED_BUFFERS = 64;
/** The guest's address of VF n is this plus n. */
const FIRST_GUEST = 0x02f2_0000_0000;

/** From Node's pool, which `Buffer.alloc` passes by. */
function zeros(length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  Uint8Array.prototype.fill.call(buffer, 0);
  return buffer;
}

function ulong(value: number): Buffer {
  const buffer = Buffer.allocUnsafe(4);
  buffer.writeUInt32LE(value >>> 0);
  return buffer;
}

function encodeTest(
  buffer: Buffer,
  at: number,
  test: FieldTest,
  junk: boolean,
  mode: DeclaredMode,
  order: ByteOrder,
): void {
  const layout = S.FIELD_PARAMETERS;
  layout.write(buffer, at, layout.revisionAt(versionOf(mode)), {
    Flags: test.untaggedOrZero ? C.FIELD_FLAG_UNTAGGED_OR_ZERO : 0,
    FrameHeader: test.field.frameHeader,
    ReceiveFilterTest: OPERATORS[test.operator].code,
    HeaderField: test.field.headerField,
  });
  const write = (value: number, member: 'FieldValue' | 'ResultValue'): number =>
    order === 'host' && isVlanTest(test)
      ? buffer.writeUInt16LE(value, at + layout.offsetOf(member))
      : buffer.writeUIntBE(value, at + layout.offsetOf(member), test.field.width);
  if (junk) buffer.fill(JUNK, at + layout.offsetOf('FieldValue'), at + layout.size);
  write(test.value, 'FieldValue');
  if (test.operator === 'mask') write(test.result, 'ResultValue');
}

function encodeFilter(filter: Filter, mode: DeclaredMode, order: ByteOrder): Buffer {
  const layout = S.FILTER_PARAMETERS;
  const revision = layout.revisionAt(versionOf(mode));
  const usualOffset = alignUp(layout.revisionSize(revision), 8);
  const offset = filter.arrayOffset ?? usualOffset;
  const stride = filter.elementSize ?? S.FIELD_PARAMETERS.size;
  const buffer = zeros(offset + stride * filter.tests.length);
  if (offset > usualOffset || stride > S.FIELD_PARAMETERS.size) {
    buffer.fill(JUNK, usualOffset);
    for (let at = offset; at < buffer.length; at += stride) buffer.fill(0, at, at + S.FIELD_PARAMETERS.size);
  }
  layout.write(buffer, 0, revision, {
    Flags: filter.gre ? C.FILTER_FLAG_GRE : 0,
    FilterType: mode.interface === 'coalescing' ? C.FILTER_TYPE.coalescing : C.FILTER_TYPE.vmQueue,
    QueueId: mode.interface === 'sriov' ? 0 : filter.place,
    FilterId: filter.id,
    FieldParametersArrayOffset: offset,
    FieldParametersArrayNumElements: filter.tests.length,
    FieldParametersArrayElementSize: stride,
    MaxCoalescingDelay: filter.delay,
    VPortId: mode.interface === 'sriov' ? filter.place : 0,
  });
  filter.tests.forEach((test, i) => encodeTest(buffer, offset + i * stride, test, filter.junk ?? false, mode, order));
  return buffer;
}

function encodeBatch(ids: readonly number[], junk = false): Buffer {
  const [first, stride] = [S.COMPLETE_ARRAY.size, S.COMPLETE_PARAMETERS.size];
  const buffer = zeros(first + stride * ids.length);
  S.COMPLETE_ARRAY.write(buffer, 0, 1, { FirstElementOffset: first, NumElements: ids.length, ElementSize: stride });
  const CompletionStatus = junk ? JUNK * 0x01010101 : C.STATUS.SUCCESS;
  ids.forEach((id, i) => S.COMPLETE_PARAMETERS.write(buffer, first + i * stride, 1, { QueueId: id, CompletionStatus }));
  return buffer;
}

function encodeBuffer(request: Request, mode: DeclaredMode, order: ByteOrder): Buffer {
  const single = <Name extends string>(
    layout: Layout<Name>,
    values: Partial<Record<Name, number | string>>,
  ): Buffer => {
    const buffer = zeros(layout.sizeAt(versionOf(mode)));
    layout.write(buffer, 0, layout.revisionAt(versionOf(mode)), values);
    return buffer;
  };
  switch (request.kind) {
    case 'allocateQueue':
    case 'queueParameters': {
      const changes: Partial<Extract<Request, { kind: 'queueParameters' }>> =
        request.kind === 'queueParameters' ? request : {};
      const { junk = false } = changes;
      const lookahead = request.kind === 'allocateQueue' ? request.lookahead : undefined;
      let flags = (request.perQueueIndication ?? false) !== junk ? C.QUEUE_FLAG.perQueueIndication : 0;
      if (lookahead) flags |= C.QUEUE_FLAG.lookahead;
      for (const key of ['processor', 'buffers', 'name'] as const)
        if (changes[key] !== undefined) flags |= C.QUEUE_FLAG[key];
      return single(S.QUEUE_PARAMETERS, {
        Flags: flags,
        QueueType: C.QUEUE_TYPE_VM,
        QueueId: request.id,
        ProcessorAffinity: 2 ** (changes.processor ?? Number(junk)),
        NumSuggestedReceiveBuffers: changes.buffers ?? (junk ? 0 : SUGGESTED_BUFFERS),
        LookaheadSize: lookahead,
        VmName: `VM ${request.id}`,
        QueueName: changes.name ?? `Queue ${request.id}`,
      });
    }
    case 'completeAllocation':
      return encodeBatch(request.ids, request.junk);
    case 'freeQueue':
      return single(S.FREE_PARAMETERS, { QueueId: request.id });
    case 'setFilter':
      return encodeFilter(request.filter, mode, order);
    case 'clearFilter':
      return single(S.CLEAR_PARAMETERS, {
        QueueId: mode.interface === 'sriov' ? 0 : request.place,
        FilterId: request.id,
      });
    case 'moveFilter':
      return single(S.MOVE_PARAMETERS, { FilterId: request.id, SourceVPortId: request.place, DestVPortId: request.to });
    case 'createSwitch':
      return single(S.SWITCH_PARAMETERS, {
        SwitchType: C.SWITCH_TYPE_EXTERNAL,
        SwitchFriendlyName: 'Default Switch',
        NumVFs: request.numVfs,
        NumQueuePairsForDefaultVPort: 1,
      });
    case 'deleteSwitch':
      return single(S.DELETE_SWITCH_PARAMETERS, {});
    case 'createVPort':
    case 'activateVPort':
    case 'vportParameters': {
      const changes: Partial<Extract<Request, { kind: 'vportParameters' }>> =
        request.kind === 'vportParameters' ? request : {};
      const activating = request.kind === 'activateVPort';
      const { junk = false } = changes;
      const vfId = request.kind === 'createVPort' ? request.vfId : undefined;
      const activated = activating || vfId !== undefined || (changes.activated ?? false) !== junk;
      let flags = activating ? C.VPORT_FLAG.state : 0;
      for (const key of ['processor', 'name'] as const) if (changes[key] !== undefined) flags |= C.VPORT_FLAG[key];
      return single(S.VPORT_PARAMETERS, {
        Flags: flags,
        VPortId: request.id,
        VPortName: changes.name ?? `VPort ${request.id}`,
        AttachedFunctionId: vfId ?? C.PF_FUNCTION_ID,
        NumQueuePairs: 1,
        InterruptModeration: C.VPORT_MODERATION_ADAPTIVE,
        VPortState: activated ? C.VPORT_STATE.activated : C.VPORT_STATE.deactivated,
        ProcessorAffinity: vfId === undefined ? 2 ** (changes.processor ?? Number(junk)) : 0,
      });
    }
    case 'deleteVPort':
      return single(S.DELETE_VPORT_PARAMETERS, { VPortId: request.id });
    case 'allocateVf': {
      const buffer = single(S.VF_PARAMETERS, {
        VMName: `VM ${request.vf}`,
        VMFriendlyName: `VM ${request.vf}`,
        NicName: `NIC ${request.vf}`,
        MacAddressLength: 6,
        VFId: C.INVALID_VF_ID,
        RequestorId: C.INVALID_REQUESTOR_ID,
      });
      for (const member of ['PermanentMacAddress', 'CurrentMacAddress'] as const)
        buffer.writeUIntBE(FIRST_GUEST + request.vf, S.VF_PARAMETERS.offsetOf(member), 6);
      return buffer;
    }
    case 'resetVf':
      return single(S.RESET_VF_PARAMETERS, { VFId: request.vfId });
    case 'freeVf':
      return single(S.FREE_VF_PARAMETERS, { VFId: request.vfId });
    case 'enableVxlan':
      return single(S.OFFLOAD_PARAMETERS, {
        EncapsulatedPacketTaskOffload: C.OFFLOAD_SET.on,
        EncapsulationTypes: C.ENCAPSULATION_VXLAN,
      });
    case 'setPacketFilter':
      return ulong(request.bits);
    case 'setMulticastList': {
      const buffer = zeros(6 * request.addresses.length);
      request.addresses.forEach((address, i) => buffer.writeUIntBE(address, 6 * i, 6));
      return buffer;
    }
    case 'enableNvgre':
      return single(S.OFFLOAD_PARAMETERS, {
        EncapsulatedPacketTaskOffload: C.OFFLOAD_SET[request.instead ?? 'on'],
        EncapsulationTypes: request.instead ? 0 : C.ENCAPSULATION_GRE_MAC,
      });
    case 'power':
      return ulong(C.POWER_STATE[request.state]);
    case 'matchCount':
      // Not zero, so that a driver which writes only half of the counter is seen.
      return Buffer.alloc(MATCH_COUNT_SIZE, JUNK);
  }
}

function damage(buffer: Buffer, request: Request, malformed: Malformation): Buffer {
  if (typeof malformed === 'string') return buffer;
  const firstElement =
    request.kind === 'setFilter'
      ? S.FILTER_PARAMETERS.read(buffer, 'FieldParametersArrayOffset')
      : S.COMPLETE_ARRAY.size;
  for (const [path, value] of Object.entries(malformed.set ?? {})) {
    const { layout, name, inElement } = findMember(request.kind, path)!;
    const at = inElement ? firstElement : 0;
    if (at + layout.offsetOf(name) < buffer.length) layout.set(buffer, at, name, value);
  }
  return buffer.subarray(0, malformed.length);
}

function unanswered(type: number, oid: number, buffer: Buffer): OidRequest {
  return { type, oid, buffer, bytesRead: 0, bytesWritten: 0, bytesNeeded: 0 };
}

/** The request as NDIS would send it: in the revisions of the driver's version, with 0 in members that are not used. */
export function encodeRequest(
  request: Request | UnknownRequest,
  mode: DeclaredMode,
  vlanIdOrder: ByteOrder = 'network',
  malformed?: Malformation,
): OidRequest {
  if (request.kind === 'unknownRequest')
    return unanswered(C.REQUEST_TYPE[request.type], request.oid, Buffer.alloc(request.length));
  const { oid, type } = REQUEST_FORMS[request.kind];
  const whole = encodeBuffer(request, mode, vlanIdOrder);
  return unanswered(type, oid, malformed ? damage(whole, request, malformed) : whole);
}
