import type { AdapterEvent, Indication } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { STATUS, statusName } from '../ndis/constants.js';
import { mayParseVxlan } from '../ndis/later-versions.js';
import type { Malformation } from '../ndis/requests.js';
import { isRuleId } from '../rules/catalogue.js';
import { dutyOf, limitPassed, type Duty } from './acceptance.js';
import { Allowance } from './allowance.js';
import { CoalescingJudge, type CoalescingBuffer, type CountReader } from './coalescing.js';
import { alien } from './delivery.js';
import { arrivalOf } from './match.js';
import { checkDmaStopped, checkShortBuffer, checkStatus, type Reply } from './reply.js';
import { AdapterState, type Action } from './state.js';
import { judgeSteering } from './steering.js';
import { Verdict } from './verdict.js';
import { isWarning, type Violation } from './violation.js';

/** The violations that events amount to by themselves, whatever the step was. */
export function violationsIn(events: readonly AdapterEvent[]): Violation[] {
  return events.flatMap((event): Violation[] => {
    if (event.kind === 'complete') {
      const actual = `a completion with ${statusName(event.status)}`;
      return [
        {
          rules: ['REQUEST-COMPLETES'],
          aspect: 'integrity',
          expected: 'no completion, as no request is pending',
          actual,
        },
      ];
    }
    if (event.kind !== 'violation' || !isRuleId(event.rule)) return [];
    return [
      {
        rules: [event.rule],
        aspect: 'integrity',
        expected: 'as the rule says',
        actual: event.text,
        site: /[^\s:]+:\d+/.exec(event.text)?.[0],
      },
    ];
  });
}

function isIndication(event: AdapterEvent): event is Indication {
  return event.kind === 'receive';
}

function sift(events: readonly AdapterEvent[], verdict: Verdict): readonly Indication[] {
  if (events.every(isIndication)) return events;
  verdict.violations.push(...violationsIn(events));
  return events.filter(isIndication);
}

/** What a vendor declares about an adapter, since its capabilities cannot say it. */
export interface Declared {
  readonly coalescingBuffer?: CoalescingBuffer;
  /** How many different VLAN ids its filters can test at once. */
  readonly distinctVlans?: number;
}

/**
 * Knows every outcome that the rules allow, and says how an observed one falls outside them.
 * Where the rules leave the driver a choice, the oracle follows the one that was made.
 */
export class Oracle {
  readonly state: AdapterState;
  readonly coalescing: CoalescingJudge | undefined;
  /** The driver accepted a malformed request, so nothing is known about its state any more. */
  lost = false;
  private readonly mayParseVxlan: boolean;

  constructor(
    readonly capabilities: Capabilities,
    private readonly declared: Declared = {},
  ) {
    this.state = new AdapterState(capabilities.mode);
    this.mayParseVxlan = mayParseVxlan(capabilities.mode);
    this.coalescing =
      capabilities.mode.interface === 'coalescing'
        ? new CoalescingJudge(this.state, declared.coalescingBuffer)
        : undefined;
  }

  duty(action: Action): Duty {
    return dutyOf(this.state, this.capabilities, action, this.declared.distinctVlans);
  }

  allowance(frame: Uint8Array): Allowance {
    const arrival = arrivalOf(frame, this.state.nvgre ? this.capabilities.nvgre : 0, this.mayParseVxlan);
    return new Allowance(this.state, this.capabilities, arrival);
  }

  /** @param readCount Asks the driver for its match count, where only that can tell which rule was broken. */
  judgeReceive(allowance: Allowance, events: readonly AdapterEvent[], readCount?: CountReader): Verdict {
    const verdict = new Verdict();
    const indications = sift(events, verdict);
    if (this.lost) return verdict;
    if (this.coalescing) this.coalescing.receive(allowance, indications, verdict, readCount);
    else judgeSteering(this.state, allowance, indications, verdict);
    if (verdict.violations.length === 0) return verdict;
    this.blameOffload(allowance, indications, verdict);
    return this.blameSecondSwitch(verdict);
  }

  judgeAdvance(milliseconds: number, events: readonly AdapterEvent[]): Verdict {
    const verdict = new Verdict();
    const indications = sift(events, verdict);
    if (this.lost) return verdict;
    if (this.coalescing) this.coalescing.advance(milliseconds, indications, verdict);
    else for (const indication of indications) verdict.violations.push(alien(indication, undefined));
    return verdict;
  }

  /** @param duty What {@link duty} gave before the request was sent. */
  judgeRequest(action: Action, duty: Duty, reply: Reply, malformed?: Malformation): Verdict {
    const verdict = new Verdict();
    const { violations } = verdict;
    const indications = sift([...reply.events, ...reply.eventsAfter], verdict);
    const succeeded = reply.status === STATUS.SUCCESS;
    if (reply.status === STATUS.PENDING) {
      this.lost = true;
      violations.push({
        rules: ['REQUEST-COMPLETES'],
        aspect: 'integrity',
        expected: 'a completion',
        actual: `still pending after ${reply.elapsed} virtual ms`,
      });
    }
    if (this.lost) {
      if (succeeded && !malformed) this.state.apply(action);
      return verdict;
    }
    if (malformed) checkShortBuffer(action, malformed, reply, violations);
    else {
      checkStatus(action, duty, reply, violations);
      checkDmaStopped(action, reply, violations);
    }
    const applies = succeeded && !malformed;
    const pastLimit = limitPassed(this.state, this.capabilities, action) !== undefined;
    this.blameSecondSwitch(verdict);
    if (this.coalescing) this.coalescing.request(action, applies, reply.elapsed, indications, verdict);
    else for (const indication of indications) violations.push(alien(indication, undefined));

    if (!applies)
      this.state.noteRefusal(action, malformed && !pastLimit ? 'MALFORMED-REQUEST' : 'REFUSAL-CHANGES-NOTHING');
    else if (action.kind === 'matchCount') this.coalescing!.count(reply.count, verdict);
    else this.state.apply(action);
    // Success at clearing what does not exist leaves nothing to wonder about.
    const harmless = malformed === 'unknownId' && ['clearFilter', 'freeQueue', 'deleteVPort'].includes(action.kind);
    if (succeeded && (malformed ? !harmless : pastLimit)) this.lost = true;
    return verdict;
  }

  /** Nothing is demanded of a second switch, so what it refuses or misdirects is a warning, unless the first does so too. */
  private blameSecondSwitch(verdict: Verdict): Verdict {
    const { violations } = verdict;
    if (!this.state.switchWasDeleted || !this.state.hasSwitch) return verdict;
    for (const [index, violation] of violations.entries())
      if (['place', 'status'].includes(violation.aspect) && !isWarning(violation))
        violations[index] = { ...violation, rules: ['SWITCH-RECREATE', ...violation.rules] };
    return verdict;
  }

  /** What would be right had the NVGRE offload stayed on breaks only the rule about turning it off. */
  private blameOffload({ arrival }: Allowance, indications: readonly Indication[], { violations }: Verdict): void {
    const { state, capabilities } = this;
    if (state.nvgre || !state.nvgreWasOn) return;
    const ifOn = new Verdict();
    const allowance = new Allowance(state, capabilities, arrivalOf(arrival.frame.bytes, capabilities.nvgre));
    judgeSteering(state, allowance, indications, ifOn);
    if (ifOn.violations.length > 0) return;
    for (const [index, violation] of violations.entries())
      if (violation.aspect !== 'integrity') violations[index] = { ...violation, rules: ['NVGRE-OFFLOAD-STATE'] };
  }
}
