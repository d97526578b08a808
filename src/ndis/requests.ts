import { OID, REQUEST_TYPE, type PowerState, type RequestTypeName } from './constants.js';
import type { Filter } from './filter.js';
import { NEWEST_VERSION, type Version } from './later-versions.js';
import type { Layout } from './layout.js';
import * as S from './structures.js';

/**
 * An OID request, by what it means. The runner fills in the optional members that NDIS knows
 * from earlier requests: `place`, `numVfs`, `vfId`, a changed queue's `perQueueIndication` and a changed VPort's `activated`.
 * With `junk`, the parameters that are not flagged as changed differ from those in force.
 */
export type Request =
  | {
      readonly kind: 'allocateQueue';
      readonly id: number;
      readonly perQueueIndication?: boolean;
      readonly lookahead?: number;
    }
  /** `junk` fills each CompletionStatus, so that a driver which does not write it is seen. */
  | { readonly kind: 'completeAllocation'; readonly ids: readonly number[]; readonly junk?: boolean }
  | {
      readonly kind: 'queueParameters';
      readonly id: number;
      readonly processor?: number;
      readonly buffers?: number;
      readonly name?: string;
      readonly perQueueIndication?: boolean;
      readonly junk?: boolean;
    }
  /** `vf` is the scenario's name for a VF, and `vfId` the driver's. */
  | { readonly kind: 'createVPort'; readonly id: number; readonly vf?: number; readonly vfId?: number }
  | { readonly kind: 'allocateVf' | 'resetVf' | 'freeVf'; readonly vf: number; readonly vfId?: number }
  | { readonly kind: 'freeQueue' | 'activateVPort' | 'deleteVPort'; readonly id: number }
  | {
      readonly kind: 'vportParameters';
      readonly id: number;
      readonly processor?: number;
      readonly name?: string;
      readonly activated?: boolean;
      readonly junk?: boolean;
    }
  | { readonly kind: 'setFilter'; readonly filter: Filter }
  | { readonly kind: 'clearFilter'; readonly id: number; readonly place?: number }
  | { readonly kind: 'moveFilter'; readonly id: number; readonly to: number; readonly place?: number }
  | { readonly kind: 'createSwitch'; readonly numVfs?: number }
  | { readonly kind: 'setPacketFilter'; readonly bits: number }
  | { readonly kind: 'setMulticastList'; readonly addresses: readonly number[] }
  | { readonly kind: 'power'; readonly state: PowerState }
  /** Turns the offload on, unless `instead` says otherwise. */
  | { readonly kind: 'enableNvgre'; readonly instead?: 'off' | 'unchanged' }
  | { readonly kind: 'enableVxlan' | 'deleteSwitch' | 'matchCount' };

/** An OID, or a type of request for one, that a driver does not know. The buffer holds `length` zeros. */
export interface UnknownRequest {
  readonly kind: 'unknownRequest';
  readonly oid: number;
  readonly type: RequestTypeName;
  readonly length: number;
}

export type RequestKind = Request['kind'];

export interface RequestForm {
  readonly oid: number;
  readonly type: number;
  readonly layout?: Layout;
  /** The structure of the array that follows, if one does. */
  readonly element?: Layout;
}

const { query, set, method } = REQUEST_TYPE;

export const REQUEST_FORMS: Record<RequestKind, RequestForm> = {
  allocateQueue: { oid: OID.RECEIVE_FILTER_ALLOCATE_QUEUE, type: method, layout: S.QUEUE_PARAMETERS },
  completeAllocation: {
    oid: OID.RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE,
    type: method,
    layout: S.COMPLETE_ARRAY,
    element: S.COMPLETE_PARAMETERS,
  },
  queueParameters: { oid: OID.RECEIVE_FILTER_QUEUE_PARAMETERS, type: set, layout: S.QUEUE_PARAMETERS },
  freeQueue: { oid: OID.RECEIVE_FILTER_FREE_QUEUE, type: set, layout: S.FREE_PARAMETERS },
  setFilter: {
    oid: OID.RECEIVE_FILTER_SET_FILTER,
    type: method,
    layout: S.FILTER_PARAMETERS,
    element: S.FIELD_PARAMETERS,
  },
  clearFilter: { oid: OID.RECEIVE_FILTER_CLEAR_FILTER, type: set, layout: S.CLEAR_PARAMETERS },
  moveFilter: { oid: OID.RECEIVE_FILTER_MOVE_FILTER, type: set, layout: S.MOVE_PARAMETERS },
  createSwitch: { oid: OID.NIC_SWITCH_CREATE_SWITCH, type: method, layout: S.SWITCH_PARAMETERS },
  deleteSwitch: { oid: OID.NIC_SWITCH_DELETE_SWITCH, type: set, layout: S.DELETE_SWITCH_PARAMETERS },
  createVPort: { oid: OID.NIC_SWITCH_CREATE_VPORT, type: method, layout: S.VPORT_PARAMETERS },
  activateVPort: { oid: OID.NIC_SWITCH_VPORT_PARAMETERS, type: set, layout: S.VPORT_PARAMETERS },
  vportParameters: { oid: OID.NIC_SWITCH_VPORT_PARAMETERS, type: set, layout: S.VPORT_PARAMETERS },
  deleteVPort: { oid: OID.NIC_SWITCH_DELETE_VPORT, type: set, layout: S.DELETE_VPORT_PARAMETERS },
  allocateVf: { oid: OID.NIC_SWITCH_ALLOCATE_VF, type: method, layout: S.VF_PARAMETERS },
  resetVf: { oid: OID.SRIOV_RESET_VF, type: set, layout: S.RESET_VF_PARAMETERS },
  freeVf: { oid: OID.NIC_SWITCH_FREE_VF, type: set, layout: S.FREE_VF_PARAMETERS },
  setPacketFilter: { oid: OID.GEN_CURRENT_PACKET_FILTER, type: set },
  setMulticastList: { oid: OID['802_3_MULTICAST_LIST'], type: set },
  enableNvgre: { oid: OID.TCP_OFFLOAD_PARAMETERS, type: set, layout: S.OFFLOAD_PARAMETERS },
  enableVxlan: { oid: OID.TCP_OFFLOAD_PARAMETERS, type: set, layout: S.OFFLOAD_PARAMETERS },
  power: { oid: OID.PNP_SET_POWER, type: set },
  matchCount: { oid: OID.PACKET_COALESCING_FILTER_MATCH_COUNT, type: query },
};

/** Undefined for what is no request of ours. */
export function formOf({ kind }: { readonly kind: string }): RequestForm | undefined {
  return REQUEST_FORMS[kind as RequestKind];
}

/** The first kind of request that has this OID and type. */
export function kindOf(oid: number, type: number): RequestKind | undefined {
  const kinds = Object.keys(REQUEST_FORMS) as RequestKind[];
  return kinds.find((kind) => REQUEST_FORMS[kind].oid === oid && REQUEST_FORMS[kind].type === type);
}

export const MATCH_COUNT_SIZE = 8;

/** Sound requests that NDIS would have stopped: for what does not exist, or for more than is advertised. */
export const MALFORMATION_WORDS = ['unknownId', 'pastLimit'] as const;

/** Damage that NDIS would have stopped. */
export type Malformation =
  | (typeof MALFORMATION_WORDS)[number]
  | {
      readonly length?: number;
      /** Members to overwrite; `element.` before a name means the first element of the array. */
      readonly set?: Readonly<Record<string, number>>;
    };

/** The members of a request at one version, as a {@link Malformation} names them. */
export function memberPaths({ layout, element }: RequestForm, version: Version = NEWEST_VERSION): string[] {
  const names = (structure?: Layout): string[] => [...(structure?.membersAt(version).keys() ?? [])];
  return [...names(layout), ...names(element).map((name) => `element.${name}`)];
}

/** The structure that holds a member named in a {@link Malformation}, if the request has that member at any version. */
export function findMember(
  kind: RequestKind,
  path: string,
): { layout: Layout; name: string; inElement: boolean } | undefined {
  const name = path.replace(/^element\./, '');
  const inElement = name !== path;
  const layout = inElement ? REQUEST_FORMS[kind].element : REQUEST_FORMS[kind].layout;
  return layout?.membersAt(NEWEST_VERSION).has(name) ? { layout, name, inElement } : undefined;
}
