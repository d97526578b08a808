import { PACKET_FILTER, PACKET_TYPE, type PowerState } from '../ndis/constants.js';
import type { Keywords, LifeEvent } from '../ndis/features.js';
import type { Filter } from '../ndis/filter.js';
import type { DeclaredMode } from '../ndis/later-versions.js';
import type { Request, UnknownRequest } from '../ndis/requests.js';
import type { RuleId } from '../rules/catalogue.js';
import { LiveFilter } from './live-filter.js';
import { MulticastHash } from './multicast-hash.js';
import type { Tagging } from './tagging.js';

/** What is asked of a miniport, and gets a status. */
export type Action = Request | UnknownRequest | LifeEvent;

/** A nondefault queue or VPort. */
export interface Place {
  /** Its allocation is complete, or it is activated. */
  ready: boolean;
  readonly perQueueIndication: boolean;
  /** The VF that a VPort is attached to. */
  readonly vf?: number;
  /** That VF has been reset since. */
  wasReset?: boolean;
}

/** Something that a driver may have got wrong in a way that shows only later, and the rule to name then. */
export interface Episode {
  readonly rule: RuleId;
  /** The filter that it affected, if it affected just one. */
  readonly filterId?: number;
  /** A filter that must not be in force because of it. */
  readonly retired?: LiveFilter;
}

/** An adapter as NDIS knows it: the sum of the requests that succeeded. */
export class AdapterState {
  filters: readonly LiveFilter[] = [];
  readonly places = new Map<number, Place>();
  /** The VFId of each allocated VF, by its name in the scenario. */
  readonly vfs = new Map<number, number>();
  hasSwitch = false;
  switchWasDeleted = false;
  packetFilter = 0;
  multicastList: readonly number[] = [];
  readonly multicastHash = new MulticastHash();
  /** Those that the scenario opened the adapter with. */
  keywords: Keywords = {};
  /** The answer to OID_GEN_MAXIMUM_TOTAL_SIZE, once there is one. */
  totalSize = Infinity;
  nvgre = false;
  nvgreWasOn = false;
  vxlan = false;
  power: PowerState = 'D0';
  lowPower = false;
  paused = false;
  linkDown = false;
  /** NDIS keeps the packets that are indicated. */
  holding = false;
  removed = false;
  readonly history: Episode[] = [];
  /** The driver is known to read integer values in host order, which explains any wrong match that involves one. */
  swapsValues = false;

  /** @param tagging Under the basic interface. */
  constructor(
    readonly mode: DeclaredMode,
    readonly tagging?: Tagging,
  ) {}

  /** Paused or asleep. */
  get isStopped(): boolean {
    return this.paused || this.lowPower;
  }

  /** What this interface calls a place. */
  get placeWord(): string {
    return this.mode.interface === 'sriov' ? 'VPort' : 'queue';
  }

  get powerRule(): RuleId {
    return this.mode.interface === 'coalescing' ? 'COALESCE-POWER' : 'SLEEP-KEEPS-FILTERS';
  }

  get innerMacRule(): RuleId {
    return this.vxlan ? 'VXLAN-INNER-MAC' : 'NVGRE-INNER-MAC';
  }

  find(filterId: number): LiveFilter | undefined {
    return this.filters.find((live) => live.filter.id === filterId);
  }

  filtersOn(place: number): LiveFilter[] {
    return this.filters.filter((live) => live.filter.place === place);
  }

  vportOf(vf: number): number | undefined {
    for (const [id, place] of this.places) if (place.vf === vf) return id;
    return undefined;
  }

  get vportsOnVfs(): number {
    return this.vfs.size === 0 ? 0 : [...this.places.values()].filter(({ vf }) => vf !== undefined).length;
  }

  isReady(place: number): boolean {
    return place === 0 || this.places.get(place)?.ready === true;
  }

  isRunning(place: number): boolean {
    return place === 0 || (this.isReady(place) && this.filtersOn(place).length > 0);
  }

  /** Whether the packet filter and the multicast list ask for a frame. */
  admits(destination: number, packetType: number, ownAddress: number): boolean {
    const bits = this.packetFilter;
    if (bits & PACKET_FILTER.promiscuous) return true;
    if (packetType === PACKET_TYPE.broadcast) return (bits & PACKET_FILTER.broadcast) !== 0;
    if (packetType !== PACKET_TYPE.multicast)
      return (bits & PACKET_FILTER.directed) !== 0 && destination === ownAddress;
    if (bits & PACKET_FILTER.allMulticast) return true;
    return (bits & PACKET_FILTER.multicast) !== 0 && this.multicastList.includes(destination);
  }

  /** Adds what NDIS would copy into a request from its own records. */
  complete<T extends Action>(action: T): T {
    // Spelt out, as copying objects of so many shapes costs more than the rest of a request.
    if (action.kind === 'clearFilter') return { kind: action.kind, id: action.id, place: this.placeOf(action.id) } as T;
    if (action.kind === 'moveFilter')
      return { kind: action.kind, id: action.id, to: action.to, place: this.placeOf(action.id) } as T;
    if (action.kind === 'queueParameters') {
      return { ...action, perQueueIndication: this.places.get(action.id)?.perQueueIndication };
    }
    if (action.kind === 'vportParameters') return { ...action, activated: this.isReady(action.id) };
    if ('vf' in action && action.vf !== undefined) return { ...action, vfId: this.vfs.get(action.vf) };
    if (action.kind !== 'setFilter' || action.filter.place !== 0) return action;
    const place = this.find(action.filter.id)?.filter.place;
    return place ? { ...action, filter: { ...action.filter, place } } : action;
  }

  apply(action: Action): void {
    switch (action.kind) {
      case 'allocateQueue':
        this.places.set(action.id, { ready: false, perQueueIndication: action.perQueueIndication === true });
        break;
      case 'createVPort':
        this.places.set(action.id, { ready: action.vf !== undefined, perQueueIndication: false, vf: action.vf });
        break;
      case 'allocateVf':
        this.vfs.set(action.vf, action.vfId!);
        break;
      case 'resetVf':
        for (const place of this.places.values()) place.wasReset ||= place.vf === action.vf;
        this.history.push({ rule: 'VF-RESET' });
        break;
      case 'freeVf':
        this.vfs.delete(action.vf);
        this.history.push({ rule: 'VF-LIFECYCLE' });
        break;
      case 'completeAllocation':
      case 'activateVPort':
        for (const id of 'ids' in action ? action.ids : [action.id]) this.places.get(id)!.ready = true;
        break;
      case 'freeQueue':
      case 'deleteVPort':
        this.places.delete(action.id);
        this.history.push({ rule: action.kind === 'freeQueue' ? 'QUEUE-FREE' : 'VPORT-LIFECYCLE' });
        break;
      case 'queueParameters':
        this.history.push({ rule: action.junk ? 'CHANGED-FLAGS' : 'QUEUE-PARAMETERS' });
        break;
      case 'vportParameters':
        this.history.push({ rule: action.junk ? 'CHANGED-FLAGS' : 'VPORT-PARAMETERS' });
        break;
      case 'setFilter':
        this.put(action.filter, 'FILTER-MODIFY');
        break;
      case 'moveFilter':
        this.put({ ...this.find(action.id)!.filter, place: action.to }, 'FILTER-MOVE');
        break;
      case 'clearFilter':
        this.history.push({ rule: 'FILTER-CLEAR', retired: this.find(action.id) });
        this.filters = this.filters.filter((live) => live.filter.id !== action.id);
        break;
      case 'createSwitch':
      case 'deleteSwitch':
        this.hasSwitch = action.kind === 'createSwitch';
        this.switchWasDeleted ||= !this.hasSwitch;
        break;
      case 'setPacketFilter':
        this.packetFilter = action.bits;
        break;
      case 'setMulticastList':
        this.multicastList = action.addresses;
        this.multicastHash.setList(action.addresses);
        break;
      case 'enableNvgre':
        if (action.instead !== 'unchanged') this.nvgre = action.instead !== 'off';
        this.nvgreWasOn ||= this.nvgre;
        break;
      case 'enableVxlan':
        this.vxlan = true;
        break;
      case 'power':
        this.power = action.state;
        this.lowPower = action.state !== 'D0';
        this.history.push({ rule: this.powerRule });
        break;
      case 'pause':
      case 'restart':
        this.paused = action.kind === 'pause';
        this.history.push({ rule: 'RESTART-KEEPS-FILTERS' });
        break;
      case 'link':
        this.linkDown = !action.up;
        this.history.push({ rule: 'LINK-KEEPS-FILTERS' });
        break;
      case 'holdPackets':
      case 'returnPackets':
        this.holding = action.kind === 'holdPackets';
        this.history.push({ rule: 'PRESSURE-RECOVERS' });
        break;
      case 'surpriseRemoval':
        this.removed = true;
        break;
      case 'reset':
        this.history.push({ rule: 'RESET-KEEPS-FILTERS' });
        break;
      case 'matchCount':
      case 'unknownRequest':
        break;
    }
  }

  /** Remembers a request that must have had no effect. */
  noteRefusal(action: Action, rule: RuleId): void {
    this.history.push({
      rule,
      retired: action.kind === 'setFilter' ? new LiveFilter(action.filter, this.mode.ndis) : undefined,
    });
  }

  private placeOf(filterId: number): number {
    return this.find(filterId)?.filter.place ?? 0;
  }

  private put(filter: Filter, ruleIfReplacing: RuleId): void {
    const old = this.find(filter.id);
    const live = new LiveFilter(filter, this.mode.ndis, old?.since ?? this.history.length);
    if (old) this.history.push({ rule: ruleIfReplacing, filterId: filter.id, retired: old });
    this.filters = old ? this.filters.map((other) => (other === old ? live : other)) : [...this.filters, live];
  }
}
