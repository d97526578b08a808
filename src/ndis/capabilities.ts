import { MAX_MTU, USUAL_MTU, VXLAN_PORT } from '../frames/ethernet.js';
import {
  BASIC_KIND,
  CAPABILITY_KIND,
  FURTHER_KIND,
  NDIS_VERSION_KIND,
  PACKET_FILTERS_KIND,
  withCalls,
  type Adapter,
} from './adapter.js';
import { decodeBasicInfo, type BasicInfo } from './basic.js';
import { CAPABILITY_FLAGS, type CapabilityFlag } from './capability-flags.js';
import { hasFeature, NO_FRAMES, REAL_TIME } from './features.js';
import { FIELDS, FRAME_HEADER_MAC, headerCapability, type Field } from './fields.js';
import { OPERATOR_NAMES, OPERATORS, type Operator } from './filter.js';
import { decodeEarlierVersion, decodeVersion, mayParseVxlan, versionOf, type DeclaredMode } from './later-versions.js';
import type { Layout } from './layout.js';
import { FILTER_CAPABILITIES, SWITCH_CAPABILITIES } from './structures.js';
import { steers, type Mode } from './versions.js';

/** A capabilities structure, by member name. */
export type Members = Readonly<Record<string, number>>;

/** `ndc_adapter_info` of the driver ABI. */
export interface AdapterInfo {
  readonly address: number;
  readonly multicastListSize: number;
  /** Bits of `NVGRE`. */
  readonly nvgre: number;
  readonly numVfs: number;
}

/** What an adapter advertises, and what follows from that in the mode it was opened in. */
export interface Capabilities extends AdapterInfo {
  readonly mode: DeclaredMode;
  /** As `Adapter.features`. */
  readonly features?: number;
  readonly mtu: number;
  /** As `nvgre`, for an adapter that looks for VXLAN on its usual port. */
  readonly vxlan: number;
  readonly receiveFilter: Members;
  readonly nicSwitch: Members;
  /** Under the basic interface, if the adapter tells. */
  readonly basic?: BasicInfo;
  /** Whether the interface's kind of filter is advertised at all. The basic one needs none. */
  readonly enabled: boolean;
  /** SupportedPacketFilters; every bit for a driver that names none. */
  readonly packetFilters: number;
  readonly fields: readonly Field[];
  readonly operators: readonly Operator[];
  readonly filters: number;
  readonly testsPerFilter: number;
  /** Nondefault queues under VMQ; nondefault VPorts that the PF is sure to get under SR-IOV. */
  readonly places: number;
  /** The same, with the VPorts that are reserved for VFs. */
  readonly placesAtMost: number;
}

/** The part of the capabilities by which vectors are skipped and scenarios cut down, as numbers that must not fall. */
export function extentOf(capabilities: Capabilities): Record<string, number> {
  const { enabled, filters, places, multicastListSize, fields, operators, nvgre } = capabilities;
  return {
    'enabled filter types': Number(enabled),
    filters,
    [capabilities.mode.interface === 'sriov' ? 'VPorts' : 'queues']: places,
    'multicast addresses': multicastListSize,
    fields: fields.length,
    tests: operators.length,
    'NVGRE offloads': Number(nvgre !== 0),
  };
}

interface ModeAndFeatures {
  readonly mode: Mode;
  readonly features?: number;
}

/** Undefined if frames are sent. Only under the basic interface is an adapter that they cannot reach of any use. */
export function whyNoFrames(capabilities: ModeAndFeatures): string | undefined {
  const name = capabilities.mode.interface;
  if (name === 'coalescing' && hasFeature(capabilities, 'realTime')) return REAL_TIME;
  return name === 'basic' && hasFeature(capabilities, 'noFrames') ? NO_FRAMES : undefined;
}

export function takesFrames(capabilities: ModeAndFeatures): boolean {
  return whyNoFrames(capabilities) === undefined;
}

export function hasCapability(members: Members, flag: CapabilityFlag): boolean {
  const [member, bit] = CAPABILITY_FLAGS[flag];
  return ((members[member] ?? 0) & bit) !== 0;
}

export function encodeAdapterInfo(info: AdapterInfo): Buffer {
  const bytes = Buffer.alloc(20);
  bytes.writeUIntBE(info.address, 0, 6);
  [info.multicastListSize, info.nvgre, info.numVfs].forEach((value, i) => bytes.writeUInt32LE(value, 8 + 4 * i));
  return bytes;
}

function decodeAdapterInfo(bytes: Buffer): AdapterInfo {
  const whole = Buffer.concat([bytes], 20);
  return {
    address: whole.readUIntBE(0, 6),
    multicastListSize: whole.readUInt32LE(8),
    nvgre: whole.readUInt32LE(12),
    numVfs: whole.readUInt32LE(16),
  };
}

/** Members past Header.Size read as zero, since NDIS would not look at them. */
export function decodeMembers(layout: Layout, bytes: Buffer, mode: DeclaredMode): Members {
  const declared = bytes.subarray(0, Math.max(4, layout.read(bytes, 'Header.Size')));
  const members: Record<string, number> = {};
  for (const name of layout.membersAt(versionOf(mode)).keys()) members[name] = layout.read(declared, name);
  return members;
}

/** The bytes of one {@link FURTHER_KIND}; empty if the adapter does not tell. */
export function furtherCapabilities(adapter: Adapter, kind: keyof typeof FURTHER_KIND): Buffer {
  return adapter.features === undefined ? Buffer.alloc(0) : adapter.capabilities(FURTHER_KIND[kind]);
}

function mtuOf(adapter: Adapter): number {
  const bytes = furtherCapabilities(adapter, 'mtu');
  return Math.min((bytes.length === 4 && bytes.readUInt32LE()) || USUAL_MTU, MAX_MTU);
}

function vxlanOf(adapter: Adapter, mode: DeclaredMode): number {
  const bytes = mayParseVxlan(mode) ? furtherCapabilities(adapter, 'vxlan') : undefined;
  return bytes?.length === 8 && bytes.readUInt32LE(4) === VXLAN_PORT ? bytes.readUInt32LE() : 0;
}

type Limits = Pick<Capabilities, 'filters' | 'testsPerFilter' | 'places' | 'placesAtMost'>;

function limits(mode: Mode, filter: Members, nicSwitch: Members): Limits {
  if (mode.interface === 'basic') return { filters: 0, testsPerFilter: 0, places: 0, placesAtMost: 0 };
  if (mode.interface === 'coalescing') {
    const testsPerFilter = filter.MaxFieldTestsPerPacketCoalescingFilter!;
    return { filters: filter.MaxPacketCoalescingFilters!, testsPerFilter, places: 0, placesAtMost: 0 };
  }
  if (mode.interface === 'vmq') {
    const places = filter.NumQueues!;
    return { filters: filter.MaxMacHeaderFilters!, testsPerFilter: Infinity, places, placesAtMost: places };
  }
  const placesAtMost = Math.max(0, nicSwitch.MaxNumVPorts! - 1);
  const reserved = hasCapability(nicSwitch, 'NDIS_NIC_SWITCH_CAPS_SINGLE_VPORT_POOL') ? 0 : nicSwitch.MaxNumVFs!;
  return {
    filters: Math.min(filter.MaxMacHeaderFilters!, nicSwitch.MaxNumMacAddresses!),
    testsPerFilter: Infinity,
    places: Math.max(0, placesAtMost - reserved),
    placesAtMost,
  };
}

function withDeclaration(adapter: Adapter, { ndis, interface: name }: Mode): DeclaredMode {
  if (ndis === '6.30')
    return { ndis, interface: name, declares: decodeVersion(adapter.capabilities(NDIS_VERSION_KIND)) };
  const earlier = name === 'basic' ? decodeEarlierVersion(adapter.capabilities(NDIS_VERSION_KIND)) : undefined;
  return { ndis, interface: name, earlier };
}

/** Decoding costs as much as a short scenario, and an adapter nearly always answers as one before it did. */
const decoded = new Map<
  string,
  { readonly answers: readonly (readonly [kind: number, bytes: Buffer])[]; readonly capabilities: Capabilities }
>();

export function readCapabilities(adapter: Adapter, opened: Mode): Capabilities {
  const key = `${opened.ndis} ${opened.interface} ${adapter.features}`;
  const asked = new Map<number, Buffer>();
  const ask = (kind: number): Buffer => asked.get(kind) ?? asked.set(kind, adapter.capabilities(kind)).get(kind)!;
  const last = decoded.get(key);
  if (last?.answers.every(([kind, bytes]) => bytes.equals(ask(kind)))) return last.capabilities;
  const capabilities = decodeCapabilities(withCalls(adapter, { capabilities: ask }), opened);
  decoded.set(key, { answers: [...asked], capabilities });
  return capabilities;
}

function decodeCapabilities(adapter: Adapter, opened: Mode): Capabilities {
  const mode = withDeclaration(adapter, opened);
  const [sriov, basic] = [mode.interface === 'sriov', mode.interface === 'basic'];
  const receiveFilter = decodeMembers(FILTER_CAPABILITIES, adapter.capabilities(CAPABILITY_KIND.receiveFilter), mode);
  const switchBytes = sriov ? adapter.capabilities(CAPABILITY_KIND.nicSwitch) : Buffer.alloc(0);
  const nicSwitch = decodeMembers(SWITCH_CAPABILITIES, switchBytes, mode);
  const info = decodeAdapterInfo(adapter.capabilities(CAPABILITY_KIND.adapter));
  const has = (flag: CapabilityFlag): boolean => hasCapability(receiveFilter, flag);
  // Under SR-IOV the switch has a flag of its own for filtering by VLAN id on a VPort.
  const switchLacks = (field: Field): boolean =>
    sriov && field.name === 'mac.vlanId' && !hasCapability(nicSwitch, 'NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED');
  // Only the VMQ and coalescing guides demand the header's flag beside those of its fields.
  const hasHeader = (field: Field): boolean =>
    has(headerCapability(field)) || (sriov && field.frameHeader === FRAME_HEADER_MAC);
  const packetFilters = adapter.capabilities(PACKET_FILTERS_KIND);
  return {
    ...info,
    features: adapter.features,
    mtu: mtuOf(adapter),
    vxlan: vxlanOf(adapter, mode),
    packetFilters: (packetFilters.length === 4 && packetFilters.readInt32LE()) || ~0,
    ...limits(mode, receiveFilter, nicSwitch),
    nvgre: mode.ndis === '6.30' && steers(mode.interface) ? info.nvgre : 0,
    mode,
    receiveFilter,
    nicSwitch,
    basic: basic ? decodeBasicInfo(adapter.capabilities(BASIC_KIND)) : undefined,
    enabled:
      basic || has(mode.interface === 'coalescing' ? 'PACKET_COALESCING_FILTERS_ENABLED' : 'VMQ_FILTERS_ENABLED'),
    fields: FIELDS.filter(
      (field) => field.since <= mode.ndis && has(field.capability) && hasHeader(field) && !switchLacks(field),
    ),
    operators: OPERATOR_NAMES.filter((name) => OPERATORS[name].since <= mode.ndis && has(OPERATORS[name].capability)),
  };
}
