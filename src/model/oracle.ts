import type { AdapterEvent, Indication } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { STATUS, statusName } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import { mayParseVxlan } from '../ndis/later-versions.js';
import { isGroupAddress } from '../ndis/notation.js';
import type { Malformation } from '../ndis/requests.js';
import { isRuleId, PERVASIVE_RULES, type RuleId } from '../rules/catalogue.js';
import { dutyOf, limitPassed, type Duty } from './acceptance.js';
import { Allowance } from './allowance.js';
import { eventsSoFar } from './blame.js';
import { BufferBudget } from './buffers.js';
import { CoalescingJudge, type CoalescingBuffer, type CountReader } from './coalescing.js';
import { LinkReports } from './link.js';
import { arrivalOf, PERHAPS_ON } from './match.js';
import { isUnadvertised } from './objection.js';
import { checkDmaStopped, checkShortBuffer, checkStatus, checkVf, type Reply } from './reply.js';
import { AdapterState, type Action } from './state.js';
import { judgeSteering } from './steering.js';
import { Tagging } from './tagging.js';
import { TrafficJudge } from './traffic.js';
import { Verdict } from './verdict.js';
import { isWarning, type Violation } from './violation.js';

/**
 * The violations that events amount to by themselves, whatever the step was.
 * @param named The rules that the vector is about.
 */
export function violationsIn(events: readonly AdapterEvent[], named: readonly RuleId[] = []): Violation[] {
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
    if (PERVASIVE_RULES.includes(event.rule) && !named.includes(event.rule)) return [];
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
  /** The rules that the vector is about. */
  named: readonly RuleId[] = [];
  /** Where an allocation was made to fail, once one has. */
  starvedAt: string | undefined;
  private readonly buffers: BufferBudget;
  private readonly traffic: TrafficJudge;
  private readonly link = new LinkReports();
  private readonly mayParseVxlan: boolean;

  constructor(
    readonly capabilities: Capabilities,
    private readonly declared: Declared = {},
  ) {
    this.state = new AdapterState(
      capabilities.mode,
      capabilities.mode.interface === 'basic' ? new Tagging(capabilities) : undefined,
    );
    this.buffers = new BufferBudget(this.state);
    this.traffic = new TrafficJudge(this.state, this.buffers, (frame) => this.allowance(frame));
    this.mayParseVxlan = mayParseVxlan(capabilities.mode);
    this.coalescing =
      capabilities.mode.interface === 'coalescing'
        ? new CoalescingJudge(this.state, this.buffers, declared.coalescingBuffer)
        : undefined;
  }

  duty(action: Action): Duty {
    return dutyOf(this.state, this.capabilities, action, this.declared.distinctVlans);
  }

  allowance(frame: Uint8Array): Allowance {
    const { state, capabilities } = this;
    const nvgre = state.nvgre ? capabilities.nvgre : state.vxlan ? PERHAPS_ON : 0;
    const vxlan = state.vxlan ? capabilities.vxlan : this.mayParseVxlan ? PERHAPS_ON : 0;
    return new Allowance(state, capabilities, arrivalOf(frame, nvgre, vxlan));
  }

  /** Whether a frame's verdict depends on nothing but its allowance, and leaves nothing behind. */
  get isCalm(): boolean {
    return !this.coalescing && this.traffic.isCalm;
  }

  /** How many frames may still be indicated. */
  get undecidedFrames(): number {
    return this.coalescing?.held.length ?? this.traffic.lateFrames;
  }

  /** Takes note of a failed allocation among the events, and says whether there is one. */
  noteStarving(events: readonly AdapterEvent[]): boolean {
    const event = events.find((each) => each.kind === 'noMemory');
    if (!event) return false;
    this.starvedAt = event.site;
    this.buffers.mayBeShort();
    return true;
  }

  /**
   * @param readCount Asks the driver for its match count, where only that can tell which rule was broken.
   * @param starved An allocation failed while the frame arrived.
   */
  judgeReceive(
    allowance: Allowance,
    events: readonly AdapterEvent[],
    readCount?: CountReader,
    starved = false,
  ): Verdict {
    const verdict = new Verdict();
    const indications = this.sift(events, verdict);
    if (this.lost) return verdict;
    if (this.coalescing) this.coalescing.receive(allowance, indications, verdict, starved, readCount);
    else if (this.traffic.isCalm && !starved) {
      judgeSteering(this.state, allowance, indications, verdict);
      if (allowance.unlisted) this.observeHash(allowance, indications);
    } else this.traffic.receive(allowance, indications, verdict, starved);
    if (verdict.violations.length === 0) return verdict;
    this.blameOffload(allowance, indications, verdict);
    return this.blameHistory(verdict);
  }

  judgeBurst(frames: readonly Uint8Array[], events: readonly AdapterEvent[]): Verdict {
    const verdict = new Verdict();
    const indications = this.sift(events, verdict);
    if (!this.lost) this.traffic.burst(frames, indications, verdict);
    return this.blameHistory(verdict);
  }

  judgeAdvance(milliseconds: number, events: readonly AdapterEvent[]): Verdict {
    const verdict = new Verdict();
    const indications = this.sift(events, verdict);
    if (this.lost) return verdict;
    if (this.coalescing) this.coalescing.advance(milliseconds, indications, verdict);
    else this.traffic.idle(indications, verdict);
    return verdict;
  }

  /** @param duty What {@link duty} gave before the request was sent. */
  judgeRequest(action: Action, duty: Duty, reply: Reply, malformed?: Malformation): Verdict {
    const verdict = new Verdict();
    const { violations } = verdict;
    const events = reply.eventsAfter.length === 0 ? reply.events : [...reply.events, ...reply.eventsAfter];
    const indications = this.sift(events, verdict);
    const succeeded = reply.status === STATUS.SUCCESS;
    const unadvertised = isUnadvertised(action.kind, this.state.mode.interface);
    const done = action.kind === 'allocateVf' ? { ...action, vfId: reply.vf?.id } : action;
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
      if (succeeded && !malformed && !unadvertised) this.state.apply(done);
      return verdict;
    }
    if (malformed) checkShortBuffer(action, malformed, reply, violations);
    else {
      checkStatus(action, duty, reply, violations);
      if (!this.state.removed && action.kind !== 'surpriseRemoval' && !unadvertised)
        checkDmaStopped(action, reply, violations);
      // A driver that is stopped need not watch its link.
      if (action.kind === 'link' && !this.state.isStopped) this.link.check(action.up, events, violations);
      if (succeeded && reply.vf) checkVf(reply.vf, this.state, this.capabilities.nicSwitch.MaxNumVFs!, violations);
    }
    const applies = succeeded && !malformed && !unadvertised;
    const pastLimit = limitPassed(this.state, this.capabilities, action) !== undefined;
    if (violations.length > 0) this.blameHistory(verdict);
    this.coalescing?.request(action, applies, reply.elapsed, indications, verdict);
    const unexplained = this.coalescing ? [] : this.traffic.beforeRequest(action, indications, verdict);

    if (!applies)
      this.state.noteRefusal(action, malformed && !pastLimit ? 'MALFORMED-REQUEST' : 'REFUSAL-CHANGES-NOTHING');
    else if (action.kind === 'matchCount') this.coalescing!.count(reply.count, verdict);
    else this.state.apply(done);
    if (action.kind === 'returnPackets' || action.kind === 'pause') this.buffers.returnAll();
    this.traffic.afterRequest(unexplained, verdict);
    // Success at clearing what does not exist leaves nothing to wonder about.
    const harmless = malformed === 'unknownId' && ['clearFilter', 'freeQueue', 'deleteVPort'].includes(action.kind);
    if (succeeded && (unadvertised || (malformed ? !harmless : pastLimit))) this.lost = true;
    return verdict;
  }

  /** A filter for a group address may be kept in the same hash, and a frame that may be dropped anyway says nothing. */
  private observeHash({ arrival: { frame }, dropBy }: Allowance, indications: readonly Indication[]): void {
    const { filters, multicastHash } = this.state;
    const isPlain = frame.tag === 'none' && dropBy === 'OPEN-GROUP-FRAMES';
    if (isPlain && filters.every(({ destination }) => destination !== -1 && !isGroupAddress(destination)))
      multicastHash.observe(frame.get(FIELD['mac.destination']), indications.length > 0);
  }

  private sift(events: readonly AdapterEvent[], verdict: Verdict): readonly Indication[] {
    if (events.every(isIndication)) return events;
    this.link.note(events);
    verdict.violations.push(...violationsIn(events, this.named));
    return events.filter(isIndication);
  }

  /**
   * What has happened to the adapter may be behind a wrong status, place or tag. And nothing is demanded of a second
   * switch, so what it refuses or misdirects is a warning, unless the first does so too.
   */
  private blameHistory(verdict: Verdict): Verdict {
    const { violations } = verdict;
    const second = this.state.switchWasDeleted && this.state.hasSwitch;
    for (const [index, violation] of violations.entries()) {
      if (!['place', 'status', 'tag'].includes(violation.aspect) || isWarning(violation)) continue;
      const first = second && violation.aspect !== 'tag' ? 'SWITCH-RECREATE' : violation.rules[0];
      const others = new Set([...violation.rules, ...eventsSoFar(this.state)]);
      others.delete(first);
      violations[index] = { ...violation, rules: [first, ...others] };
    }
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
