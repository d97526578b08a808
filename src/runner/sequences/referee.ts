// Judges the exchanges of the search, and spares the oracle those whose verdict is known. Every request of the alphabet
// may succeed. And half a million frames meet only a few thousand different situations, so what the oracle has accepted
// in one is remembered. It is brought up to date, and asked, only when the driver does something else.
import { copyOf } from '../../frames/views.js';
import type { Reply } from '../../model/reply.js';
import type { Action } from '../../model/state.js';
import type { Violation } from '../../model/violation.js';
import type { AdapterEvent, Indication } from '../../ndis/adapter.js';
import { STATUS } from '../../ndis/constants.js';
import { ask, type ReceiveStep } from '../../scenario/scenario.js';
import { compileStep } from '../../vectors/compile.js';
import type { Playback } from '../playback.js';
import { bitOf, PROBES, type Ask, type Shape } from './alphabet.js';

const FRAMES = PROBES.map(({ json }) => (compileStep(json, 0) as ReceiveStep).frame);

function isSame(event: AdapterEvent, known: Indication): boolean {
  if (event.kind !== 'receive' || event.queue !== known.queue || event.vport !== known.vport) return false;
  if (event.vlanId !== known.vlanId || event.priority !== known.priority || event.filterId !== known.filterId)
    return false;
  const bytes = event.frame;
  const wanted = known.frame;
  let difference = bytes.length ^ wanted.length;
  for (let at = 0; at < wanted.length; at++) difference |= bytes[at]! ^ wanted[at]!;
  return difference === 0;
}

function areSame(events: readonly AdapterEvent[], known: readonly Indication[] | undefined): boolean {
  if (events.length !== known?.length) return false;
  for (let i = 0; i < events.length; i++) if (!isSame(events[i]!, known[i]!)) return false;
  return true;
}

function isStatus({ kind }: AdapterEvent): boolean {
  return kind === 'status';
}

/** `refused` also stands for a request that NDIS would not send after an earlier refusal. */
export type Answer = 'done' | 'refused' | 'lacking' | 'over';

export class Referee {
  /** By the filters that have the frame's address, which are all that the rules look at, and then by the frame. */
  private readonly accepted = new Map<number, Indication[][]>();
  /** The exchanges that the oracle has not been told of; undefined while it is told of each. */
  private untold: { readonly action: Action; readonly reply: Reply }[] | undefined;

  /** @param passes Told of each violation. Says whether the search goes on. */
  constructor(private readonly passes: (violation: Violation) => boolean) {}

  /** The adapter has no filter, as the oracle believes too. It need never hear of steps that lead back to that. */
  startSequence(): void {
    this.untold = [];
  }

  /** The adapter is as the oracle believes, and what follows is judged in full. */
  endSequence(): void {
    this.untold = undefined;
  }

  request(playback: Playback, { action }: Ask): Answer {
    if (this.untold) {
      const reply = playback.sender.send(action);
      this.untold.push({ action, reply });
      const done = reply.status === STATUS.SUCCESS;
      if (done && reply.events.every(isStatus) && reply.eventsAfter.every(isStatus)) return 'done';
      return !this.tell(playback) ? 'over' : done ? 'done' : 'refused';
    }
    const played = playback.play(ask(action));
    if (played && !played.verdict.violations.every(this.passes)) return 'over';
    return played?.skip ? 'lacking' : played?.reply!.status === STATUS.SUCCESS ? 'done' : 'refused';
  }

  /**
   * Sends every probe, and says whether the search goes on.
   * @param live The filters in force.
   */
  probe(playback: Playback, live: readonly (Shape | undefined)[]): boolean {
    const masks = [0, 0];
    for (const shape of live) if (shape) masks[shape.address]! |= bitOf(shape);
    for (let index = 0; index < FRAMES.length; index++) {
      const mask = masks[PROBES[index]!.address]!;
      const known = this.accepted.get(mask) ?? this.accepted.set(mask, []).get(mask)!;
      const events = playback.offer(FRAMES[index]!);
      if (areSame(events, known[index])) continue;
      const { oracle } = playback;
      if (!this.tell(playback)) return false;
      if (!oracle.judgeReceive(oracle.allowance(FRAMES[index]!), events).violations.every(this.passes)) return false;
      known[index] = events.flatMap((event) =>
        event.kind === 'receive' ? { ...event, frame: copyOf(event.frame) } : [],
      );
    }
    return true;
  }

  private tell({ oracle }: Playback): boolean {
    const { untold = [] } = this;
    this.untold = undefined;
    return untold.every(({ action, reply }) =>
      oracle.judgeRequest(action, oracle.duty(action), reply).violations.every(this.passes),
    );
  }
}
