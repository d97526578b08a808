// Sends every probe frame. Half a million frames have only a few thousand different situations among them, so what the
// oracle has accepted in one is remembered, and it is asked again only when the driver does something else.
import { copyOf } from '../../frames/views.js';
import type { Violation } from '../../model/violation.js';
import type { AdapterEvent, Indication } from '../../ndis/adapter.js';
import type { ReceiveStep } from '../../scenario/scenario.js';
import { compileStep } from '../../vectors/compile.js';
import type { Playback } from '../playback.js';
import { bitOf, PROBES, type Shape } from './alphabet.js';

function isSame(event: AdapterEvent, known: Indication): boolean {
  if (event.kind !== 'receive' || event.queue !== known.queue || event.vport !== known.vport) return false;
  if (event.vlanId !== known.vlanId || event.priority !== known.priority || event.filterId !== known.filterId)
    return false;
  const [bytes, wanted] = [event.frame, known.frame];
  let difference = bytes.length ^ wanted.length;
  for (let at = 0; at < wanted.length; at++) difference |= bytes[at]! ^ wanted[at]!;
  return difference === 0;
}

function areSame(events: readonly AdapterEvent[], known: readonly Indication[] | undefined): boolean {
  if (events.length !== known?.length) return false;
  for (let i = 0; i < events.length; i++) if (!isSame(events[i]!, known[i]!)) return false;
  return true;
}

export class Prober {
  private readonly frames = PROBES.map(({ json }) => (compileStep(json, 0) as ReceiveStep).frame);
  /** By the filters that have the frame's address, which are all that the rules look at, and the frame. */
  private readonly accepted = new Map<number, Indication[]>();

  /** @param passes Told of each violation and the probe that shows it. Says whether the search goes on. */
  constructor(private readonly passes: (violation: Violation, probe: number) => boolean) {}

  /** @param live The filters in force. Returns whether the search goes on. */
  probe(playback: Playback, live: readonly (Shape | undefined)[]): boolean {
    const { frames, accepted } = this;
    const masks = [0, 0];
    for (const shape of live) if (shape) masks[shape.address]! |= bitOf(shape);
    for (let index = 0; index < frames.length; index++) {
      const key = masks[PROBES[index]!.address]! * frames.length + index;
      const events = playback.offer(frames[index]!);
      if (areSame(events, accepted.get(key))) continue;
      const { oracle } = playback;
      const { violations } = oracle.judgeReceive(oracle.allowance(frames[index]!), events);
      if (!violations.every((violation) => this.passes(violation, index))) return false;
      accepted.set(
        key,
        events.flatMap((event) => (event.kind === 'receive' ? { ...event, frame: copyOf(event.frame) } : [])),
      );
    }
    return true;
  }
}
