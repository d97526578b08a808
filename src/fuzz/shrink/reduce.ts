// From a scenario that went wrong to the few steps that matter, by trials in the driver's process.
import { generalise } from './generalise.js';
import type { Plan } from '../plan.js';
import { regrow } from './regrow.js';
import type { Setup } from '../play.js';
import { shrink, type Check } from './shrink.js';
import type { Occurrence } from '../search.js';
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
const REPEAT_DISCOUNT = 2;

export interface Reduced {
  readonly steps: StepJson[];
  /** False if the symptom did not come back. The steps are then the whole scenario's, with no expectations. */
  readonly reproduced: boolean;
  readonly symptom: Symptom;
  /** The rule that the steps broke before they were restated in their plainest form. */
  readonly particular: RuleId;
  /** The scenario's steps, up to the occurrence. */
  readonly whole: StepJson[];
}

export interface TracedDeath {
  readonly steps: StepJson[];
  /** The kind of step at which the driver died. Absent if it did not die in the same way again. */
  readonly action?: string;
}

function stepsIn(traced: StepJson[] | DriverDied): StepJson[] {
  return traced instanceof DriverDied ? (traced.journal.records as StepJson[]) : traced;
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

  async ofOccurrence(plan: Plan, { steps, symptom }: Occurrence): Promise<Reduced> {
    return this.ofSteps(stepsIn(await survive(this.worker.call('trace', this.setup, plan, steps))), symptom);
  }

  async ofSteps(whole: StepJson[], symptom: Symptom): Promise<Reduced> {
    let latest: Wanted = { symptom };
    const checkBy =
      (key: 'rule' | 'outcome'): Check =>
      async (candidate) => {
        const found = await this.trial(candidate, key === 'rule' ? { symptom: latest.symptom } : latest);
        if (!found || found instanceof DriverDied) return undefined;
        latest = { symptom: found.symptom, outcome: found.outcome };
        return found.steps;
      };
    let steps = await checkBy('rule')(whole);
    if (steps) steps = await shrink(steps, checkBy('rule'), this.isSpent);
    const particular = latest.symptom.rules[0]!;
    if (steps && latest.outcome !== undefined) steps = await generalise(steps, checkBy('outcome'), this.isSpent);
    return { steps: steps ?? whole, reproduced: steps !== undefined, symptom: latest.symptom, particular, whole };
  }

  async traceDeath(plan: Plan, { message }: DriverDied): Promise<TracedDeath> {
    const traced = await survive(this.worker.call('trace', this.setup, plan));
    const steps = stepsIn(traced);
    const again = traced instanceof DriverDied && traced.message === message;
    return { steps, action: again ? actionAt(steps, traced.journal.position) : undefined };
  }

  async ofDeath({ rule, message }: DriverDied, { steps, action }: TracedDeath): Promise<StepJson[]> {
    let deaths = 0;
    const check: Check = async (candidate) => {
      const outcome = await this.trial(candidate);
      if (!(outcome instanceof DriverDied)) return undefined;
      deaths++;
      const { position } = outcome.journal;
      const isSame = outcome.message === message && actionAt(candidate, position) === action;
      return isSame ? candidate.slice(0, position) : undefined;
    };
    return action === undefined ? steps : regrow(steps, check, () => deaths >= MAX_DEATHS[rule] || this.isSpent());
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
