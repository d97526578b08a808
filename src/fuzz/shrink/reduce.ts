// From a scenario that went wrong to the few steps that matter, by trials in the driver's process.
import { generalise } from './generalise.js';
import { regrow } from './regrow.js';
import type { Setup } from '../setups.js';
import { shrink, type Check } from './shrink.js';
import type { Entry } from '../guide/entry.js';
import type { Recipe } from '../recipe.js';
import type { Occurrence } from '../search.js';
import { upToItsRound, withLastRoundOnly, type Trace, type Traced } from '../trace.js';
import type { Symptom } from '../symptom.js';
import type { Reproduction, Wanted } from './trial.js';
import type { RuleId } from '../../rules/catalogue.js';
import { actionKeys, type StepJson } from '../../vectors/format.js';
import { DriverDied, survive } from '../../isolation/death.js';
import type { Worker } from '../../session/jobs.js';

/** Shrinking a crash costs a process for each success, and a hang the time limit too. */
const MAX_DEATHS = { 'DRIVER-CRASH': 40, 'DRIVER-HANG': 16 };

/** Bounds the work on a finding that needs hundreds of steps. A count, unlike a time, leaves a seed's result the same. */
const MAX_STEPS = 300_000;

/** The steps of a `repeat` are neither sent to the driver's process nor compiled one by one. */
const REPEAT_DISCOUNT = 5;

export interface Reduced {
  readonly steps: StepJson[];
  /** False if the symptom did not come back. The steps are then the whole scenario's, with no expectations. */
  readonly reproduced: boolean;
  readonly symptom: Symptom;
  /** The rule that the steps broke before they were restated in their plainest form. */
  readonly particular: RuleId;
}

export interface TracedDeath extends Trace {
  /** The kind of step at which the driver died. Absent if it did not die in the same way again. */
  readonly action?: string;
}

function actionAt(steps: readonly StepJson[], position: number): string {
  const step = steps[position - 1];
  return step ? actionKeys(step)[0]! : 'open or close';
}

/** The work on one scenario. */
export class Reduction {
  stepsPlayed = 0;

  constructor(
    private readonly worker: Worker,
    private readonly setup: Setup,
    private readonly shouldStop: () => boolean,
  ) {}

  async ofTrace(trace: Trace, symptom: Symptom): Promise<Reduced> {
    let latest: Wanted = { symptom };
    const checkBy =
      (key: 'rule' | 'outcome'): Check =>
      async (candidate) => {
        const found = await this.trial(candidate, key === 'rule' ? { symptom: latest.symptom } : latest);
        if (!found || found instanceof DriverDied) return undefined;
        latest = { symptom: found.symptom, outcome: found.outcome };
        return found.steps;
      };
    const shortcut = withLastRoundOnly(trace, this.setup);
    let steps = (shortcut && (await checkBy('rule')(shortcut))) ?? (await checkBy('rule')(upToItsRound(trace)));
    if (steps) steps = await shrink(steps, checkBy('rule'), this.isSpent);
    const particular = latest.symptom.rules[0]!;
    if (steps && latest.outcome !== undefined) steps = await generalise(steps, checkBy('outcome'), this.isSpent);
    return { steps: steps ?? trace.steps, reproduced: steps !== undefined, symptom: latest.symptom, particular };
  }

  async traceDeath(recipe: Recipe, entries: readonly Entry[], { message }: DriverDied): Promise<TracedDeath> {
    const outcome = await survive(this.worker.call('trace', this.setup, recipe, entries));
    const traced = outcome instanceof DriverDied ? (outcome.journal.records as Traced[]) : outcome;
    const steps = traced.map(({ step }) => step);
    if (!(outcome instanceof DriverDied) || outcome.message !== message) return { steps };
    const { position, counts } = outcome.journal;
    return { steps, round: counts?.round, adapter: traced.at(-1)?.adapter, action: actionAt(steps, position) };
  }

  async ofDeath({ rule, message }: DriverDied, trace: TracedDeath): Promise<StepJson[]> {
    if (trace.action === undefined) return trace.steps;
    let [deaths, action] = [0, trace.action];
    const check: Check = async (candidate) => {
      const outcome = await this.trial(candidate);
      if (!(outcome instanceof DriverDied)) return undefined;
      deaths++;
      const { position } = outcome.journal;
      const isSame = outcome.message === message && actionAt(candidate, position) === action;
      return isSame ? candidate.slice(0, position) : undefined;
    };
    const shouldStop = (): boolean => deaths >= MAX_DEATHS[rule] || this.isSpent();
    const shortcut = withLastRoundOnly(trace, this.setup);
    const outcome = shortcut && (await this.trial(shortcut));
    if (!shortcut || !(outcome instanceof DriverDied) || outcome.message !== message)
      return regrow(upToItsRound(trace), check, shouldStop);
    action = actionAt(shortcut, outcome.journal.position);
    return regrow(shortcut.slice(0, outcome.journal.position), check, shouldStop);
  }

  /** The steps up to where an occurrence or a death shows again, if it does in the process as it now is. */
  async showsAgain(steps: StepJson[], fault: Occurrence | DriverDied): Promise<StepJson[] | undefined> {
    const outcome = await this.trial(steps, fault instanceof DriverDied ? undefined : { symptom: fault.symptom });
    if (!(outcome instanceof DriverDied)) return outcome?.steps;
    const isSame = fault instanceof DriverDied && fault.message === outcome.message;
    return isSame ? steps.slice(0, outcome.journal.position) : undefined;
  }

  private readonly isSpent = (): boolean => this.stepsPlayed > MAX_STEPS || this.shouldStop();

  private trial(candidate: StepJson[], wanted?: Wanted): Promise<Reproduction | DriverDied | undefined> {
    for (const { repeat } of candidate)
      this.stepsPlayed += repeat ? (repeat.times * repeat.steps.length) / REPEAT_DISCOUNT : 1;
    return survive(this.worker.call('trial', this.setup, candidate, wanted));
  }
}
