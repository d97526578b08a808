// A run's findings: one for each cause, confirmed as a vector and saved.
import { SetupError } from '../../files/errors.js';
import { writeAtomically } from '../../files/write.js';
import { prolongations } from './prolong.js';
import type { Setup } from '../setups.js';
import type { Occurrence } from '../search.js';
import type { FilterInterface, Mode } from '../../ndis/versions.js';
import { isAdvice, type RuleId } from '../../rules/catalogue.js';
import type { Result } from '../../runner/result.js';
import { orderProbe } from '../../runner/survey.js';
import { isRobustness, type StepJson, type VectorJson } from '../../vectors/format.js';
import { formatVectorFile } from '../../vectors/write.js';
import { Confirmer, shows, type Confirmation, type Draft, type Judge } from './confirm.js';
import { Interrupted, type DriverDied } from '../../isolation/death.js';
import type { Entry } from '../guide/entry.js';
import type { Recipe } from '../recipe.js';
import type { Past, RecordedWorker } from './recorded.js';
import { withLeakNamed } from './leak.js';
import { Reduction } from '../shrink/reduce.js';
import { answeredWordings, leniently, unansweredWordings } from './wordings.js';

/** One cause of misbehaviour, with the result of running the vector that reproduces it. */
export interface Finding extends Result {
  readonly rule: RuleId;
  /** With the rule, the cause by which findings are grouped: a capability, a place in the source, a way of dying, or empty. */
  readonly detail: string;
  /** Rules that other scenarios broke, each of which shrank to this finding. It grows while the run goes on. */
  readonly alsoBreaks?: RuleId[];
  /** `robustness`: it takes input that NDIS would stop. */
  readonly category: 'conformance' | 'robustness';
  /** The number of the scenario in which it first showed. */
  readonly scenario: number;
  /** It did not show again, not even after all that its process had played before. */
  readonly flaky: boolean;
  /** Why the vector is in the report only, and not in `file`. */
  readonly unsaved?: string;
  readonly vector: VectorJson;
}

interface Options {
  readonly folder?: string;
  readonly strict?: boolean;
  readonly shouldStop: () => boolean;
  /** The command that plays the run again up to a scenario. */
  readonly rerunTo: (scenario: number) => string[];
  onFinding?(finding: Finding): void;
}

/** The scenario in which something went wrong. */
export interface Origin {
  readonly worker: RecordedWorker;
  readonly scenario: number;
  readonly setup: Setup;
  /** What the process had done when the scenario began. */
  readonly past: Past;
}

/** A fault on its way to becoming a finding. */
interface Case extends Pick<Origin, 'worker' | 'scenario'> {
  readonly draft: Draft;
  readonly detail: string;
  /** The rule that the scenario broke before it was restated. */
  readonly particular?: RuleId;
  /** Plays the process's past and then the scenario. Returns the steps up to the fault, if that shows again. */
  readonly relive?: () => Promise<StepJson[] | undefined>;
}

/** Reliving a past takes as long as the run has, so a rule that stays flaky gets only so many chances. */
const MAX_RELIVINGS = 3;

export class Findings {
  readonly list: Finding[] = [];
  private readonly causes = new Map<string, Finding>();
  private readonly relivings = new Map<RuleId, number>();
  private readonly confirmer: Confirmer;

  constructor(
    judge: Judge,
    private readonly options: Options,
  ) {
    this.confirmer = new Confirmer(judge, options);
  }

  /** Returns how many steps were played to shrink it. */
  async addOccurrence({ worker, scenario, setup, past }: Origin, occurrence: Occurrence): Promise<number> {
    const reduction = new Reduction(worker, setup, this.options.shouldStop);
    const { steps, reproduced, symptom, particular } = await reduction.ofTrace(occurrence, occurrence.symptom);
    const wordings = reproduced ? answeredWordings(steps) : unansweredWordings(steps, setup.mode);
    const draft = { rule: symptom.rules[0]!, mode: setup.mode, wordings };
    const relive: Case['relive'] = () =>
      worker.relive(past).then(() => reduction.showsAgain(occurrence.steps, occurrence));
    await this.add({ worker, scenario, draft, detail: symptom.detail, particular, relive });
    return reduction.stepsPlayed;
  }

  /** Returns the steps up to the death, if they are known. */
  async addDeath(
    { worker, scenario, setup, past }: Origin,
    death: DriverDied,
    recipe: Recipe,
    entries: readonly Entry[],
  ): Promise<StepJson[]> {
    const { rule } = death;
    const reduction = new Reduction(worker, setup, this.options.shouldStop);
    const traced = await reduction.traceDeath(recipe, entries, death);
    const detail = traced.action ? `${death.message}, at ${traced.action}` : death.message;
    let fatal = traced.action ? traced.steps : [];
    if (this.causes.has(`${rule} ${detail}`)) return fatal;
    if (this.options.shouldStop() && this.list.some((finding) => finding.rule === rule && !finding.flaky)) return fatal;
    const wordings = unansweredWordings(await reduction.ofDeath(death, traced), setup.mode);
    const relive: Case['relive'] = async () => {
      await worker.relive(past);
      const steps = await reduction.showsAgain(traced.steps, death);
      fatal = steps ?? fatal;
      return steps;
    };
    await this.add({ worker, scenario, draft: { rule, mode: setup.mode, wordings }, detail, relive });
    return fatal;
  }

  /** The probe has already found this one; all scenarios use the driver's own order. */
  async addHostOrder(worker: RecordedWorker, mode: Mode): Promise<void> {
    const wordings = [orderProbe(mode.interface as FilterInterface, 'vlanId').slice(0, -1)];
    await this.add({ worker, scenario: 0, draft: { rule: 'VLAN-ID-BYTE-ORDER', mode, wordings }, detail: '' });
  }

  private async add(fault: Case): Promise<void> {
    const { worker, draft, detail, scenario, particular = draft.rule } = fault;
    const { rule } = draft;
    const alsoBreaks = this.causes.get(`${rule} ${detail}`)?.alsoBreaks ?? [];
    if (particular !== rule && !alsoBreaks.includes(particular)) alsoBreaks.push(particular);
    if (this.causes.has(`${rule} ${detail}`)) return;
    const direct = await this.confirmer.confirm(worker, draft);
    const { rule: broken, insteadOf } = direct.result.failure ?? {};
    // A vector reports only its first warning.
    const isMasked = broken && broken !== rule && isAdvice(rule) && isAdvice(broken);
    if (broken && (insteadOf === rule || isMasked))
      return this.add({ ...fault, draft: { ...draft, rule: broken }, particular });
    const settled = shows(direct, rule) || direct.result.verdict === 'error';
    // Another bug comes first in these steps. It has occurrences of its own, and this one will have more.
    if (settled && broken !== rule && this.list.some((finding) => finding.rule === broken)) return;
    const late = settled ? direct : await this.withItsPast(fault, direct);
    const flaky = late === undefined;
    const cause = flaky ? `flaky ${rule}` : `${rule} ${detail}`;
    if (this.causes.has(cause)) return;
    const { path, vector, result } = late ?? direct;
    // A step that was late only once may have been held up by the machine.
    const lenient = (isAdvice(rule) || (flaky && rule === 'DRIVER-HANG')) && !this.options.strict;
    const finding: Finding = {
      ...withLeakNamed(result, vector),
      ...((flaky || !result.failure) && { verdict: lenient ? 'warn' : 'fail', failure: undefined }),
      ...(flaky && {
        reason: `flaky: ${rule} was broken in scenario ${scenario}, and not when that was played again, alone or after all that its process had played`,
      }),
      rule,
      detail,
      alsoBreaks,
      category: isRobustness(vector) ? 'robustness' : 'conformance',
      scenario,
      flaky,
      unsaved: this.save(path, vector),
      vector,
    };
    this.causes.set(cause, finding);
    this.list.push(finding);
    this.options.onFinding?.(finding);
  }

  /** For a fault that its steps alone do not show. Returns undefined if the process's past does not bring it back. */
  private async withItsPast(
    { worker, scenario, draft, detail, relive }: Case,
    direct: Confirmation,
  ): Promise<Confirmation | undefined> {
    const { confirmer } = this;
    const { rule, mode } = draft;
    const failedTries = this.relivings.get(rule) ?? 0;
    if (!relive || failedTries === MAX_RELIVINGS) return undefined;
    const unconfirmed = (written: Confirmation, reason: string): Confirmation => ({
      ...written,
      result: { ...written.result, failure: undefined, reason, rerun: this.options.rerunTo(scenario) },
    });
    let steps: StepJson[] | undefined;
    try {
      steps = await relive();
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      return unconfirmed(
        direct,
        `${rule} was broken in scenario ${scenario}, and the run was interrupted before that was confirmed`,
      );
    }
    if (!steps) return void this.relivings.set(rule, failedTries + 1);
    const bare = steps.map((step) => ({ ...step, expect: undefined, note: undefined }));
    for (const long of prolongations(bare, mode.interface)) {
      const confirmation = await confirmer.confirm(worker, { ...draft, wordings: [leniently(long)] });
      if (confirmation.result.failure?.rule === rule) return confirmer.cutShort(draft, confirmation);
    }
    const what = steps.at(-1)?.note ?? detail;
    return unconfirmed(
      confirmer.write(draft, leniently(bare)),
      `${rule} is broken in scenario ${scenario}${what && ` (${what})`} each time, but only after all that its process had played before. Look for state that outlives an adapter`,
    );
  }

  /** Returns what kept it from being saved. The reports have the vector in any case. */
  private save(path: string, vector: VectorJson): string | undefined {
    try {
      if (this.options.folder !== undefined) writeAtomically(path, formatVectorFile(vector));
      return undefined;
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      return error.message;
    }
  }
}
