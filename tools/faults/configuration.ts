// A fault for each rule about keywords, the MTU, changed flags and the offloads.
import { before, ordinary, remove, replace, type Fault } from './fault.js';

/** Makes the example declare NDIS 6.50, and so have VXLAN. */
export const AT_NDIS_650 = replace('adapter.h', '#define EXAMPLE_NDIS_650 0', '#define EXAMPLE_NDIS_650 1');

export const CONFIGURATION_FAULTS: readonly Fault[] = [
  ordinary(
    'jumbo-frames-dropped',
    'FRAME-WITHIN-MTU',
    'the MTU is 9000, and the receive buffers take 2048 bytes',
    replace('receive.c', 'length > MAX_FRAME_LENGTH', 'length > 2048'),
  ),
  ordinary(
    'configured-address-only-reported',
    'ADDRESS-CONFIGURED',
    'NetworkAddress is reported to NDIS, and the device still listens at the permanent address',
    replace('receive.c', 'destination == ADAPTER_ADDRESS', 'destination == DEFAULT_ADDRESS'),
  ),
  ordinary(
    'group-address-adopted',
    'ADDRESS-VALIDATED',
    'a NetworkAddress with the group bit is adopted',
    remove('keywords.c', ' || (address & GROUP_BIT)'),
  ),
  ordinary(
    'interface-keyword-ignored',
    'KEYWORD-INTERFACE',
    'an interface is advertised although its keyword is 0',
    replace('capabilities.c', 'if (!adapter->keywords.interface_enabled)', 'if (false)'),
  ),
  ordinary(
    'vlan-keyword-ignored',
    'KEYWORD-VLAN-FILTERING',
    '*VMQVlanFiltering is not read',
    replace('keywords.c', 'is_enabled(params, "*VMQVlanFiltering")', 'true'),
  ),
  ordinary(
    'lookahead-keyword-ignored',
    'KEYWORD-LOOKAHEAD',
    '*VMQLookaheadSplit is not read',
    remove('keywords.c', ' && is_enabled(params, "*VMQLookaheadSplit")'),
  ),
  ordinary(
    'state-taken-without-flag',
    'CHANGED-FLAGS',
    "any change of a VPort's parameters also takes over the state that the request happens to hold",
    before(
      'switch_requests.c',
      'if (params.Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED)',
    )(`adapter->vports[params.VPortId] =
        params.VPortState == NdisNicSwitchVPortStateActivated ? TARGET_READY : TARGET_CREATED;`),
  ),
  ordinary(
    'offload-not-reported',
    'OFFLOAD-STATUS',
    'new offload settings are not indicated',
    remove('setting_requests.c', 'offload_report(adapter);'),
  ),
  ordinary(
    'vxlan-not-behind-tag',
    'VXLAN-INNER-MAC',
    'the frame inside VXLAN is not found behind an outer VLAN tag',
    AT_NDIS_650,
    replace('vxlan.c', 'bytes[12] == 0x81 ? 18 : 14', '14'),
  ),
];
