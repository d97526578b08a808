// Carries an action to the adapter as NDIS would, and brings back the reply. Nothing is judged here.
import type { Reply } from '../model/reply.js';
import type { Action, AdapterState } from '../model/state.js';
import type { Adapter, Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { STATUS } from '../ndis/constants.js';
import { encodeRequest, type ByteOrder } from '../ndis/encode.js';
import { isLifeEvent, RETURN_ORDERS, type LifeEvent } from '../ndis/features.js';
import type { Malformation, Request, UnknownRequest } from '../ndis/requests.js';
import { exchange, takeLastingEvents } from './exchange.js';

export class Sender {
  constructor(
    private readonly target: Target,
    private readonly adapter: Adapter,
    private readonly capabilities: Capabilities,
    private readonly state: AdapterState,
    private readonly vlanIdOrder?: ByteOrder,
  ) {}

  send(action: Action, malformed?: Malformation): Reply {
    if (isLifeEvent(action)) return action.kind === 'reset' ? this.reset() : this.control(action);
    const request = encodeRequest(this.fitted(action), this.state.mode, this.vlanIdOrder, malformed);
    return exchange(this.target, this.adapter, request);
  }

  /** With what NDIS takes from the capabilities. */
  private fitted(request: Request | UnknownRequest): Request | UnknownRequest {
    const { numVfs, receiveFilter } = this.capabilities;
    if (request.kind === 'createSwitch') return { ...request, numVfs };
    if (request.kind !== 'allocateQueue' || !request.lookahead) return request;
    const { MinLookaheadSplitSize: least, MaxLookaheadSplitSize: most } = receiveFilter;
    return { ...request, lookahead: Math.min(Math.max(request.lookahead, least!), most!) };
  }

  private replyWith(status: number): Reply {
    const events = takeLastingEvents(this.target);
    return {
      status,
      bytesNeeded: 0,
      bytesRead: 0,
      bytesWritten: 0,
      bufferLength: 0,
      count: 0,
      elapsed: 0,
      events,
      eventsAfter: [],
    };
  }

  private control(event: LifeEvent): Reply {
    const argument =
      event.kind === 'link'
        ? Number(event.up)
        : event.kind === 'returnPackets'
          ? RETURN_ORDERS.indexOf(event.order)
          : 0;
    const status = this.adapter.control(event.kind as Exclude<LifeEvent['kind'], 'reset'>, argument);
    return this.replyWith(event.kind === 'restart' ? status : STATUS.SUCCESS);
  }

  private reset(): Reply {
    const { state } = this;
    const { status, addressingReset } = this.adapter.reset();
    let reply = this.replyWith(status === STATUS.SOFT_ERRORS ? STATUS.SUCCESS : status);
    if (!addressingReset) return reply;
    const settings: Request[] = [
      ...(this.capabilities.multicastListSize > 0
        ? [{ kind: 'setMulticastList', addresses: state.multicastList } as const]
        : []),
      { kind: 'setPacketFilter', bits: state.packetFilter },
      ...(state.nvgre ? [{ kind: 'enableNvgre' } as const] : []),
      ...(state.vxlan ? [{ kind: 'enableVxlan' } as const] : []),
    ];
    for (const setting of settings) {
      if (reply.status !== STATUS.SUCCESS) break;
      const next = this.send(setting);
      reply = {
        ...next,
        elapsed: reply.elapsed + next.elapsed,
        events: [...reply.events, ...reply.eventsAfter, ...next.events],
      };
    }
    return reply;
  }
}
