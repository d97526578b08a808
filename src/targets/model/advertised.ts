import { longestFrame, USUAL_MTU, VXLAN_PORT } from '../../frames/ethernet.js';
import {
  BASIC_KIND,
  CAPABILITY_KIND,
  FURTHER_KIND,
  NDIS_VERSION_KIND,
  PACKET_FILTERS_KIND,
} from '../../ndis/adapter.js';
import { encodeBasicInfo } from '../../ndis/basic.js';
import { encodeAdapterInfo } from '../../ndis/capabilities.js';
import { CAPABILITY_FLAGS, type CapabilityFlag } from '../../ndis/capability-flags.js';
import { PACKET_FILTER, SRIOV_CAPS } from '../../ndis/constants.js';
import { FEATURE_NAMES, featureBits, type Feature, type Keywords } from '../../ndis/features.js';
import { FIELDS, headerCapability } from '../../ndis/fields.js';
import { OPERATORS } from '../../ndis/filter.js';
import { encodeVersion, versionOf, type DeclaredMode } from '../../ndis/later-versions.js';
import type { Layout } from '../../ndis/layout.js';
import { FILTER_CAPABILITIES, SRIOV_CAPABILITIES, SWITCH_CAPABILITIES } from '../../ndis/structures.js';
import { isStationAddress, keywordAgainst } from '../../model/opening.js';
import { basicInfoOf } from './basic.js';
import type { Choices } from './choices.js';

const ADDRESS = 0x0200_0000_00fe;
const VFS = 2;

function encode(layout: Layout, mode: DeclaredMode, flags: CapabilityFlag[], counts: Record<string, number>): Buffer {
  const values = { ...counts };
  for (const flag of flags) {
    const [member, bit] = CAPABILITY_FLAGS[flag];
    values[member] = (values[member] ?? 0) | bit;
  }
  const revision = layout.revisionAt(versionOf(mode));
  const buffer = Buffer.alloc(layout.revisionSize(revision));
  layout.write(buffer, 0, revision, values);
  return buffer;
}

export function featuresOf({ features, vfFrames, basicLacks }: Choices, mode: DeclaredMode): number | undefined {
  if (features !== 'all') return undefined;
  const has: Partial<Record<Feature, boolean>> = {
    vfFrames: vfFrames !== 'unseen',
    realTime: false,
    noFrames: mode.interface === 'basic' && basicLacks === 'frames',
  };
  return featureBits(FEATURE_NAMES.filter((name) => has[name] ?? true));
}

/** One that declares no features cannot report another than the usual one. */
function mtuOf({ features, mtu }: Choices, { '*JumboPacket': jumbo }: Keywords): number {
  if (features !== 'all') return USUAL_MTU;
  return jumbo === undefined ? Number(mtu) : jumbo - longestFrame(0, false);
}

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

/** The model's capabilities of one kind: everything there is, or the least that the rules accept. */
export function advertised(kind: number, mode: DeclaredMode, choices: Choices, keywords: Keywords = {}): Buffer {
  const minimal = choices.capabilities === 'minimal';
  const coalescing = mode.interface === 'coalescing';
  const [places, filters] = minimal ? [2, 3] : [16, 64];
  if (kind === FURTHER_KIND.hardwareReceiveFilter) return advertised(CAPABILITY_KIND.receiveFilter, mode, choices);
  if (kind === FURTHER_KIND.hardwareNicSwitch) return advertised(CAPABILITY_KIND.nicSwitch, mode, choices);
  if (kind === FURTHER_KIND.mtu) return words(mtuOf(choices, keywords));
  if (kind === FURTHER_KIND.vxlan) return words(minimal ? 0 : 0xf, VXLAN_PORT);
  if (kind === CAPABILITY_KIND.adapter) {
    const { NetworkAddress = 0 } = keywords;
    return encodeAdapterInfo({
      address: choices.networkAddress === 'adopt' && isStationAddress(NetworkAddress) ? NetworkAddress : ADDRESS,
      multicastListSize: minimal ? 4 : 32,
      nvgre: minimal ? 0 : 0xf,
      numVfs: VFS,
    });
  }
  if (kind === NDIS_VERSION_KIND) return encodeVersion(mode.declares);
  if (kind === BASIC_KIND) return encodeBasicInfo(basicInfoOf(ADDRESS, choices, keywords));
  if (kind === PACKET_FILTERS_KIND) {
    const lacksPromiscuous = mode.interface === 'basic' && choices.basicLacks === 'promiscuous';
    const lacked = (minimal ? PACKET_FILTER.allMulticast : 0) | (lacksPromiscuous ? PACKET_FILTER.promiscuous : 0);
    return lacked === 0 ? Buffer.alloc(0) : words(~lacked);
  }
  if (mode.interface === 'basic' || keywordAgainst(mode.interface, keywords)) return Buffer.alloc(0);
  if (kind === FURTHER_KIND.sriov) {
    const SriovCapabilities = SRIOV_CAPS.supported | SRIOV_CAPS.pfMiniport;
    return mode.interface === 'sriov' ? encode(SRIOV_CAPABILITIES, mode, [], { SriovCapabilities }) : Buffer.alloc(0);
  }
  if (kind === CAPABILITY_KIND.nicSwitch) {
    const flags: CapabilityFlag[] = minimal ? [] : ['NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED'];
    if (choices.vportPool === 'single') flags.push('NDIS_NIC_SWITCH_CAPS_SINGLE_VPORT_POOL');
    const vports = places + 1 + (choices.vportPool === 'single' ? 0 : VFS);
    const counts = {
      MaxNumSwitches: 1,
      MaxNumVPorts: vports,
      MaxNumVFs: VFS,
      MaxNumQueuePairs: vports,
      MaxNumQueuePairsForDefaultVPort: 1,
      MaxNumMacAddresses: filters + VFS,
    };
    return encode(SWITCH_CAPABILITIES, mode, flags, { ...counts, MaxNumQueuePairsPerNonDefaultVPort: 1 });
  }

  const required = coalescing ? /^(?!mac\.(source|vlanId|priority))/ : /^mac\.destination/;
  const fields = FIELDS.filter((field) => field.since <= mode.ndis && (!minimal || required.test(field.name))).filter(
    ({ name }) => coalescing || name !== 'mac.vlanId' || keywords['*VMQVlanFiltering'] !== 0,
  );
  const operators = Object.values(minimal && !coalescing ? [OPERATORS.equal] : OPERATORS).filter(
    ({ since }) => since <= mode.ndis,
  );
  const flags = [
    ...fields.flatMap((field) => [field.capability, headerCapability(field)]),
    ...operators.map(({ capability }) => capability),
  ];
  if (coalescing) {
    flags.push('PACKET_COALESCING_FILTERS_ENABLED', 'PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE');
    const counts = {
      MaxPacketCoalescingFilters: minimal ? 10 : 32,
      MaxFieldTestsPerPacketCoalescingFilter: minimal ? 5 : 16,
    };
    return encode(FILTER_CAPABILITIES, mode, flags, counts);
  }
  flags.push('VMQ_FILTERS_ENABLED', 'VM_QUEUE_SUPPORTED', 'MSI_X_SUPPORTED');
  if (mode.ndis === '6.30')
    flags.push('DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED', 'INTERRUPT_VECTOR_COALESCING_SUPPORTED');
  if (mode.interface === 'vmq') flags.push('VM_QUEUES_ENABLED');
  const splits = mode.ndis === '6.20' && !minimal && keywords['*VMQLookaheadSplit'] !== 0;
  if (splits) flags.push('LOOKAHEAD_SPLIT_SUPPORTED');
  const implied =
    mode.interface === 'sriov' && choices.sriovMacHeader === 'implied' ? 'MAC_HEADER_SUPPORTED' : undefined;
  return encode(
    FILTER_CAPABILITIES,
    mode,
    flags.filter((flag) => flag !== implied),
    {
      NumQueues: mode.interface === 'vmq' ? places : 0,
      MaxMacHeaderFilters: filters,
      ...(splits && { MinLookaheadSplitSize: 64, MaxLookaheadSplitSize: 256 }),
    },
  );
}
