// The steps that only look at what an adapter says of itself.
import { longestFrame } from '../frames/ethernet.js';
import { checkAttributes, TOTAL_SIZE_QUERY } from '../model/attributes.js';
import { checkCapabilities } from '../model/capability-checks.js';
import { checkHardware, checkKeywords, isStationAddress } from '../model/opening.js';
import type { Oracle } from '../model/oracle.js';
import type { AdapterState } from '../model/state.js';
import { Verdict } from '../model/verdict.js';
import type { Violation } from '../model/violation.js';
import type { Adapter } from '../ndis/adapter.js';
import { decodeMembers, furtherCapabilities, type Capabilities } from '../ndis/capabilities.js';
import { STATUS } from '../ndis/constants.js';
import { FILTER_CAPABILITIES, SRIOV_CAPABILITIES, SWITCH_CAPABILITIES } from '../ndis/structures.js';
import type { CapabilitiesStep, HardwareStep, OpenStep } from '../scenario/scenario.js';
import type { Played } from './playback.js';
import type { Sender } from './sender.js';

function played(violations: Violation[], skip?: string): Played {
  const verdict = new Verdict();
  verdict.violations.push(...violations);
  return { verdict, skip };
}

function judgeOpening(
  { keywords = {} }: OpenStep,
  adapter: Adapter,
  capabilities: Capabilities,
  state: AdapterState,
): Played {
  const sriov = decodeMembers(SRIOV_CAPABILITIES, furtherCapabilities(adapter, 'sriov'), capabilities.mode);
  const { NetworkAddress: address = 0 } = keywords;
  if (address === capabilities.address) state.history.push({ rule: 'ADDRESS-CONFIGURED' });
  state.keywords = keywords;
  const ignored = isStationAddress(address) && address !== capabilities.address;
  const skip = ignored ? 'the driver takes no NetworkAddress' : state.tagging?.whyIgnored(keywords);
  return played(checkKeywords(keywords, capabilities, sriov), skip);
}

function judgeHardware(adapter: Adapter, { mode, receiveFilter, nicSwitch }: Capabilities): Played {
  const filters = furtherCapabilities(adapter, 'hardwareReceiveFilter');
  if (filters.length === 0) return played([], 'the target does not report its hardware capabilities');
  const hardware = decodeMembers(FILTER_CAPABILITIES, filters, mode);
  const switchBytes = furtherCapabilities(adapter, 'hardwareNicSwitch');
  const ofSwitch =
    switchBytes.length === 0 ? [] : checkHardware(decodeMembers(SWITCH_CAPABILITIES, switchBytes, mode), nicSwitch);
  return played([...checkHardware(hardware, receiveFilter), ...ofSwitch]);
}

export function judgeAttributes(oracle: Oracle, sender: Sender): Played {
  const { capabilities, state } = oracle;
  const reply = sender.send(TOTAL_SIZE_QUERY);
  const verdict = oracle.judgeRequest(TOTAL_SIZE_QUERY, { answer: 'either', rule: 'FRAME-OVER-TOTAL-SIZE' }, reply);
  if (reply.status === STATUS.SUCCESS && reply.count > 0)
    state.totalSize = Math.max(reply.count, longestFrame(capabilities.mtu, false));
  if (capabilities.basic) verdict.violations.push(...checkAttributes(capabilities.basic, state.keywords));
  return { verdict };
}

export function judgeClaims(
  step: OpenStep | CapabilitiesStep | HardwareStep,
  adapter: Adapter,
  capabilities: Capabilities,
  state: AdapterState,
): Played {
  if (step.kind === 'capabilities') return played(checkCapabilities(capabilities, step.query));
  return step.kind === 'open' ? judgeOpening(step, adapter, capabilities, state) : judgeHardware(adapter, capabilities);
}
