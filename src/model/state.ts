import { PACKET_FILTER, PACKET_TYPE } from '../ndis/constants.js';
import type { Filter } from '../ndis/filter.js';
import type { DeclaredMode } from '../ndis/later-versions.js';
import type { Request, UnknownRequest } from '../ndis/requests.js';
import type { RuleId } from '../rules/catalogue.js';
import { LiveFilter } from './live-filter.js';

/** What NDIS asks of a miniport: an OID request or a reset. */
export type Action = Request | UnknownRequest | { readonly kind: 'reset' };

/** A nondefault queue or VPort. */
export interface Place {
  /** Its allocation is complete, or it is activated. */
  ready: boolean;
  readonly perQueueIndication: boolean;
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
  hasSwitch = false;
  switchWasDeleted = false;
  packetFilter = 0;
  multicastList: readonly number[] = [];
  nvgre = false;
  nvgreWasOn = false;
  lowPower = false;
  readonly history: Episode[] = [];
  /** The driver is known to read integer values in host order, which explains any wrong match that involves one. */
  swapsValues = false;

  constructor(readonly mode: DeclaredMode) {}

  /** What this interface calls a place. */
  get placeWord(): string {
    return this.mode.interface === 'sriov' ? 'VPort' : 'queue';
  }

  find(filterId: number): LiveFilter | undefined {
    return this.filters.find((live) => live.filter.id === filterId);
  }

  filtersOn(place: number): LiveFilter[] {
    return this.filters.filter((live) => live.filter.place === place);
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
    if (action.kind === 'clearFilter' || action.kind === 'moveFilter') {
      return { ...action, place: this.find(action.id)?.filter.place ?? 0 };
    }
    if (action.kind === 'queueParameters') {
      return { ...action, perQueueIndication: this.places.get(action.id)?.perQueueIndication };
    }
    if (action.kind === 'vportParameters') return { ...action, activated: this.isReady(action.id) };
    if (action.kind !== 'setFilter' || action.filter.place !== 0) return action;
    const place = this.find(action.filter.id)?.filter.place;
    return place ? { ...action, filter: { ...action.filter, place } } : action;
  }

  apply(action: Action): void {
    switch (action.kind) {
      case 'allocateQueue':
      case 'createVPort': {
        const perQueueIndication = action.kind === 'allocateQueue' && action.perQueueIndication === true;
        this.places.set(action.id, { ready: false, perQueueIndication });
        break;
      }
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
        this.history.push({ rule: 'QUEUE-PARAMETERS' });
        break;
      case 'vportParameters':
        this.history.push({ rule: 'VPORT-PARAMETERS' });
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
        break;
      case 'enableNvgre':
        if (action.instead !== 'unchanged') this.nvgre = action.instead !== 'off';
        this.nvgreWasOn ||= this.nvgre;
        break;
      case 'power':
        this.lowPower = action.state !== 'D0';
        this.history.push({ rule: 'COALESCE-POWER' });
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

  private put(filter: Filter, ruleIfReplacing: RuleId): void {
    const old = this.find(filter.id);
    const live = new LiveFilter(filter, this.mode.ndis, old?.since ?? this.history.length);
    if (old) this.history.push({ rule: ruleIfReplacing, filterId: filter.id, retired: old });
    this.filters = old ? this.filters.map((other) => (other === old ? live : other)) : [...this.filters, live];
  }
}
