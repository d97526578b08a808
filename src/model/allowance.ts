import { IP_PROTOCOL } from '../frames/ethernet.js';
import { exceedsMtu, type ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER, PACKET_TYPE } from '../ndis/constants.js';
import { hasFeature } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import type { RuleId } from '../rules/catalogue.js';
import { recognise, type Delivery } from './delivery.js';
import { addressKey, isOrdinaryVlanTest, type LiveFilter } from './live-filter.js';
import { and, matchApartFromVlan, matchVlan, NO, YES, type Arrival } from './match.js';
import type { AdapterState } from './state.js';

const DESTINATION = FIELD['mac.destination'];
const SOURCE = FIELD['mac.source'];
const TYPE = FIELD['mac.packetType'];
const VLAN_ID = FIELD['mac.vlanId'];
const UDP_PORT = FIELD['udp.destinationPort'];

const NONE: readonly LiveFilter[] = [];

/** Also true of a later fragment, which has no UDP header. */
function carriesUdp(frame: ParsedFrame): boolean {
  return frame.get(FIELD['ipv4.protocol']) === IP_PROTOCOL.udp || frame.lastNextHeader === IP_PROTOCOL.udp;
}

/** Everything that the rules allow an adapter to do with one frame. */
export class Allowance {
  /** The filters that match or may match, on places that are ready. */
  readonly candidates: readonly LiveFilter[] = NONE;
  /** One of those that surely matches. */
  sure: LiveFilter | undefined = undefined;
  /** A filter that matches or may match, on a place that is not ready. */
  unready: LiveFilter | undefined = undefined;
  /** The packet filter asks for the frame. */
  readonly admitted: boolean;
  /** It would, but the frame is of another VLAN than the adapter. */
  readonly foreign: boolean;
  /** It would if the frame's address were in the multicast list. */
  readonly unlisted: boolean;
  /** It may be let through all the same. */
  readonly mayCollide: boolean;
  /** The frame may be copied to several places. */
  readonly group: boolean;
  /** The default path may pass a frame over for more than the frame's own oddness. */
  private mayBypassDefault = false;
  /** The open point under which the frame may be dropped although it is asked for. */
  dropBy: RuleId | undefined = undefined;

  constructor(
    private readonly state: AdapterState,
    private readonly capabilities: Capabilities,
    readonly arrival: Arrival,
  ) {
    const { frame, inner } = arrival;
    const coalescing = state.mode.interface === 'coalescing';
    let vlanMiss = false;
    const key = inner ? -1 : addressKey(frame.get(DESTINATION));
    for (const live of state.filters) {
      if (live.key !== key && live.key !== -1 && key !== -1) continue;
      const apartFromVlan = matchApartFromVlan(live, arrival);
      if (apartFromVlan === NO) continue;
      const vlan = matchVlan(live, arrival);
      // A VLAN test with no address test may be one that never passes.
      vlanMiss ||= vlan !== YES || (live.vlanTests.length > 0 && !live.hasAddressTest);
      if (vlan === NO) continue;
      if (!state.isReady(live.filter.place)) this.unready = live;
      else {
        this.candidates = this.candidates === NONE ? [live] : [...this.candidates, live];
        if (and(apartFromVlan, vlan) === YES) this.sure ??= live;
      }
    }
    const { tagging, packetFilter } = state;
    const asked = state.admits(frame.get(DESTINATION), frame.get(TYPE), capabilities.address);
    const membership = tagging && !(packetFilter & PACKET_FILTER.promiscuous) ? tagging.membership(frame) : 'member';
    this.foreign = asked && membership === 'foreign';
    this.admitted = asked && !this.foreign;
    this.unlisted =
      !asked &&
      !coalescing &&
      frame.get(TYPE) === PACKET_TYPE.multicast &&
      (packetFilter & PACKET_FILTER.multicast) !== 0;
    this.mayCollide = this.unlisted && membership !== 'foreign' && state.multicastHash.mayPass(frame.get(DESTINATION));
    this.group =
      !coalescing &&
      (frame.get(TYPE) > PACKET_TYPE.unicast || (inner !== undefined && inner.get(TYPE) > PACKET_TYPE.unicast));

    this.mayBypassDefault =
      vlanMiss || inner !== undefined || this.unready !== undefined || state.mode.interface === 'sriov';
    if (frame.odd || exceedsMtu(frame, capabilities.mtu) || frame.get(SOURCE) === capabilities.address)
      this.dropBy = 'OPEN-ODD-FRAMES';
    else if (membership === 'open' || tagging?.mayNotFit(frame)) this.dropBy = 'OPEN-VLAN-MEMBERSHIP';
    else if (this.unready) this.dropBy = 'OPEN-NOT-RUNNING';
    else if (frame.hasOptions && carriesUdp(frame) && this.testsUdp()) this.dropBy = 'OPEN-UDP-BEHIND-OPTIONS';
    else if (vlanMiss && (!this.sure || this.group)) this.dropBy = 'OPEN-VLAN-MISS';
    else if (!this.sure && state.mode.interface === 'sriov') this.dropBy = 'OPEN-SRIOV-NO-MATCH';
    else if (!tagging && !this.sure && this.admitted && this.isOnUnknownVlan()) this.dropBy = 'OPEN-VLAN-MEMBERSHIP';
    else if (inner && (this.group || !this.admitted)) this.dropBy = 'OPEN-NVGRE';
    else if (!this.admitted && this.group) this.dropBy = 'OPEN-GROUP-FRAMES';
    else if (!this.admitted && !(state.packetFilter & PACKET_FILTER.directed)) this.dropBy = 'OPEN-PACKET-FILTER';
    else if (state.vfs.size > 0 && this.candidates.some(({ filter }) => this.mayGoUnseenOn(filter.place)))
      this.dropBy = 'OPEN-VF-FRAMES';
  }

  /** Whether a filter has a say about the frame. Under the basic interface, the packet filter is the one. */
  get meetsFilter(): boolean {
    return this.candidates.length > 0 || this.state.tagging !== undefined;
  }

  recognise(indication: Indication): Delivery | undefined {
    const { frame } = this.arrival;
    return recognise(frame, indication, this.state.tagging?.optionalInfo(frame));
  }

  /** Whether a place is a VF's VPort, whose frames the target need not show. */
  mayGoUnseenOn(place: number): boolean {
    const { vf, wasReset = false } = this.state.places.get(place) ?? {};
    return vf !== undefined && (wasReset || !hasFeature(this.capabilities, 'vfFrames'));
  }

  /** Only promiscuous mode is said to get past an adapter's VLAN filtering. */
  private isOnUnknownVlan(): boolean {
    const { packetFilter, filters } = this.state;
    const id = this.arrival.frame.get(VLAN_ID);
    if (id <= 0 || packetFilter & PACKET_FILTER.promiscuous) return false;
    return !filters.some(({ vlanTests }) => vlanTests.some((test) => isOrdinaryVlanTest(test) && test.value === id));
  }

  private testsUdp(): boolean {
    return this.state.filters.some((live) => live.otherTests.some((test) => test.field === UDP_PORT));
  }

  /** The frame may be treated as one that matches nothing. */
  get mayFallBack(): boolean {
    return !this.sure || this.unready !== undefined || this.group;
  }

  get mayDrop(): boolean {
    return this.dropBy !== undefined || (!this.admitted && this.mayFallBack);
  }

  /** Copies of a group frame may go anywhere, but one that no filter claims and that is not dropped goes to the default queue. */
  get needsDefaultCopy(): boolean {
    return (
      this.group &&
      this.admitted &&
      this.candidates.length === 0 &&
      !this.mayBypassDefault &&
      this.dropBy !== 'OPEN-UDP-BEHIND-OPTIONS' &&
      this.dropBy !== 'OPEN-VLAN-MEMBERSHIP' &&
      this.dropBy !== 'OPEN-NO-BUFFERS' &&
      this.dropBy !== 'OPEN-STOPPED-FRAMES'
    );
  }

  allows(place: number): boolean {
    for (const live of this.candidates) if (live.filter.place === place) return true;
    if (place === 0)
      return this.mayFallBack && (this.admitted || this.mayCollide || (this.group && this.candidates.length > 0));
    return this.group && this.state.isRunning(place);
  }

  /** Whether a place may get a copy of a frame that another gets too. */
  allowsCopyOn(place: number): boolean {
    if (this.group) return true;
    if (this.state.mode.interface !== 'sriov') return false;
    // The copy for a VPort that is not activated may go to the default one.
    return this.candidates.some(({ filter }) => filter.place === place) || (place === 0 && this.unready !== undefined);
  }

  /** Every place that may indicate the frame. */
  get places(): number[] {
    return [...this.state.places.keys(), 0].filter((place) => this.allows(place));
  }

  /** The rule by which the tag has to go when the frame is indicated on `place`, if there is one. */
  removalOn(place: number): RuleId | undefined {
    if (this.arrival.frame.tag !== 'dot1q' || this.arrival.inner || this.mayFallBack) return undefined;
    let rule: RuleId | undefined;
    for (const live of this.candidates) {
      if (live.filter.place !== place) continue;
      if (!live.removal) return undefined;
      rule = live.removal;
    }
    return rule;
  }
}
