// The model's 802.1Q under the basic interface.
import type { ParsedFrame } from '../../frames/parse.js';
import type { Indication } from '../../ndis/adapter.js';
import { MAC_OPTION, TAG_HALF, USUAL_TAGGING, type BasicInfo } from '../../ndis/basic.js';
import type { Keywords } from '../../ndis/features.js';
import { FIELD } from '../../ndis/fields.js';
import type { Choices } from './choices.js';

export function basicInfoOf(permanentAddress: number, { tagging }: Choices, keywords: Keywords): BasicInfo {
  if (tagging === 'priorityOnly') return { permanentAddress, macOptions: MAC_OPTION.priority, read: {} };
  const { '*PriorityVLANTag': halves, VlanID } = { ...USUAL_TAGGING, ...keywords };
  const macOptions = (halves & TAG_HALF.priority && MAC_OPTION.priority) | (halves & TAG_HALF.vlan && MAC_OPTION.vlan);
  return { permanentAddress, macOptions, read: { '*PriorityVLANTag': halves, VlanID } };
}

/** Whether the adapter's VLAN takes a frame that the packet filter asks for, outside promiscuous mode. */
export function vlanAdmits({ macOptions, read }: BasicInfo, frame: ParsedFrame, { unaskedVlans }: Choices): boolean {
  const own = read.VlanID ?? 0;
  const id = frame.tag === 'dot1q' ? frame.get(FIELD['mac.vlanId']) : 0;
  if (macOptions & MAC_OPTION.vlan && own !== 0 && id !== 0) return id === own;
  if (unaskedVlans === 'indicate') return true;
  return (
    own === 0 &&
    (frame.tag === 'none' || (frame.tag === 'dot1q' && id === 0 && (macOptions & MAC_OPTION.priority) !== 0))
  );
}

/** Less the halves of the tag that are turned off. */
export function withEnabledInfo(indication: Indication, { macOptions }: BasicInfo): Indication {
  return {
    ...indication,
    vlanId: macOptions & MAC_OPTION.vlan ? indication.vlanId : 0,
    priority: macOptions & MAC_OPTION.priority ? indication.priority : 0,
  };
}
