// What 802.1Q means under the basic interface, where keywords and MacOptions decide and no filter does.
import { longestFrame } from '../frames/ethernet.js';
import type { ParsedFrame } from '../frames/parse.js';
import { MAC_OPTION, TAG_HALF, TAGGING_KEYWORDS, USUAL_TAGGING } from '../ndis/basic.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Keywords } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import type { RuleId } from '../rules/catalogue.js';
import { describeTag, type Delivery, type OptionalInfo } from './delivery.js';
import { MAX_VLAN_ID } from './live-filter.js';
import type { Violation } from './violation.js';

const VLAN_ID = FIELD['mac.vlanId'];

export class Tagging {
  /** The VLAN that the adapter was told to be on; 0 for none. */
  readonly vlanId: number;
  private readonly halves: number;
  private readonly macOptions: number;
  /** Each half is on if the keyword and MacOptions both say so. */
  private readonly hasIds: boolean;
  private readonly hasPriorities: boolean;

  constructor(private readonly capabilities: Pick<Capabilities, 'basic' | 'mtu'>) {
    const { read = {}, macOptions = 0 } = capabilities.basic ?? {};
    ({ VlanID: this.vlanId, '*PriorityVLANTag': this.halves } = { ...USUAL_TAGGING, ...read });
    this.macOptions = macOptions;
    this.hasIds = (this.halves & TAG_HALF.vlan) !== 0 && (macOptions & MAC_OPTION.vlan) !== 0;
    this.hasPriorities = (this.halves & TAG_HALF.priority) !== 0 && (macOptions & MAC_OPTION.priority) !== 0;
  }

  /** Whether a frame belongs to the adapter's VLAN, which matters only outside promiscuous mode. */
  membership(frame: ParsedFrame): 'member' | 'foreign' | 'open' {
    if (frame.tag === 'none') return this.vlanId === 0 ? 'member' : 'open';
    if (frame.tag !== 'dot1q') return 'open';
    const id = frame.get(VLAN_ID);
    if (id === 0) return this.vlanId === 0 && this.hasPriorities ? 'member' : 'open';
    if (!this.hasIds || this.vlanId === 0 || this.vlanId > MAX_VLAN_ID) return 'open';
    return id === this.vlanId ? 'member' : 'foreign';
  }

  /** Whether the frame fits only if the adapter makes room for a tag, which it need not. */
  mayNotFit({ bytes }: ParsedFrame): boolean {
    return !this.hasIds && !this.hasPriorities && bytes.length > longestFrame(this.capabilities.mtu, false);
  }

  optionalInfo(frame: ParsedFrame): OptionalInfo {
    return { id: !this.hasIds || frame.get(VLAN_ID) === this.vlanId, priority: !this.hasPriorities };
  }

  /** The rules that apply to the tag of a frame that is indicated, beside VLAN-INFO. */
  adviceOn(frame: ParsedFrame): RuleId[] {
    if (!this.hasIds || !this.hasPriorities)
      return ['TAG-REMOVED', this.halves === 0 ? 'TAG-INFO-DISABLED' : 'OPEN-TAG-INFO'];
    return this.vlanId !== 0 && frame.get(VLAN_ID) === this.vlanId
      ? ['TAG-REMOVED', 'TAG-INFO-COPIED']
      : ['TAG-REMOVED'];
  }

  /** The advice that a delivery goes against, although nothing in it is wrong. */
  checkAdvice(delivery: Delivery, violations: Violation[]): void {
    const { frame, indication, tag, infoIntact } = delivery;
    if (frame.tag !== 'dot1q' || frame.odd || !infoIntact) return;
    const advise = (rule: RuleId, expected: string): void =>
      void violations.push({
        rules: [rule],
        aspect: 'tag',
        expected,
        actual: describeTag(delivery),
        frame: frame.bytes,
      });
    if (tag === 'kept') advise('TAG-REMOVED', 'tag removed');
    else if (this.hasIds && indication.vlanId !== frame.get(VLAN_ID))
      advise('TAG-INFO-COPIED', `VLAN id ${this.vlanId} in the 802.1Q info`);
    if (this.halves === 0 && (indication.vlanId || indication.priority)) advise('TAG-INFO-DISABLED', 'no 802.1Q info');
  }

  /** Why a vector that sets these keywords says nothing about the driver. */
  whyIgnored(keywords: Keywords): string | undefined {
    const unread = TAGGING_KEYWORDS.find(
      (name) => (keywords[name] ?? USUAL_TAGGING[name]) !== USUAL_TAGGING[name] && this.read(name) === undefined,
    );
    if (unread) return `the driver does not read ${unread}`;
    const lacksVlans = keywords.VlanID && this.halves & TAG_HALF.vlan && !this.hasIds;
    return lacksVlans ? 'the driver does not advertise VLANs' : undefined;
  }

  /** How the adapter differs from the one that a vector with these keywords was written for. */
  departure(keywords: Keywords): string | undefined {
    const other = TAGGING_KEYWORDS.find(
      (name) => (this.read(name) ?? USUAL_TAGGING[name]) !== (keywords[name] ?? USUAL_TAGGING[name]),
    );
    if (other) return `the vector does not allow for ${other} at ${this.read(other)}`;
    const lacked = (['priority', 'vlan'] as const).find(
      (half) => this.halves & TAG_HALF[half] && !(this.macOptions & MAC_OPTION[half]),
    );
    return lacked && `the driver does not advertise ${lacked === 'vlan' ? 'VLANs' : 'priorities'}`;
  }

  private read(name: keyof typeof USUAL_TAGGING): number | undefined {
    return this.capabilities.basic?.read[name];
  }
}
