// A run's findings: one for each cause, confirmed as a vector and saved.
import { writeAtomically } from '../files/write.js';
import type { Plan } from '../fuzz/plan.js';
import type { Arena } from '../fuzz/scenario.js';
import { isTraffic } from '../fuzz/shrink.js';
import type { Sighting } from '../fuzz/slice.js';
import type { Mode } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { orderProbe } from '../runner/survey.js';
import { checkVector } from '../vectors/check.js';
import { isRobustness, type StepJson, type VectorJson } from '../vectors/format.js';
import { formatVectorFile } from '../vectors/write.js';
import { confirm, type Draft } from './confirm.js';
import type { DriverDied } from './death.js';
import type { Driver } from './driver.js';
import { Reduction } from './reduce.js';
import type { Site } from './worker.js';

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
  /** It showed once, and not again when the same steps were played. */
  readonly flaky: boolean;
  readonly vector: VectorJson;
}

interface Options {
  readonly folder?: string;
  readonly strict?: boolean;
  readonly shouldStop: () => boolean;
  onFinding?(finding: Finding): void;
}

/** For steps whose answers are not known: as they are if that is a valid vector, then with the rules judging each request. */
function unansweredWordings(steps: readonly StepJson[], mode: Mode): StepJson[][] {
  const isRequest = (step: StepJson): boolean => !isTraffic(step) || step.query === 'matchCount';
  const lenient = steps.map((step) => (isRequest(step) ? { ...step, expect: 'any' } : step));
  return checkVector({ id: '', interface: mode.interface, steps: [...steps] }) ? [lenient] : [[...steps], lenient];
}

/** Not every allowance can be put into an `expect`; without one, the rules themselves judge the last step. */
function answeredWordings(steps: StepJson[]): StepJson[][] {
  const last = steps.at(-1);
  return last?.receive === undefined && last?.advance === undefined
    ? [steps]
    : [steps, steps.with(-1, { ...last, expect: undefined })];
}

export class Findings {
  readonly list: Finding[] = [];
  private readonly causes = new Map<string, Finding>();

  constructor(
    private readonly driver: Driver,
    private readonly options: Options,
  ) {}

  /** Returns how many steps were played to shrink it. */
  async addSighting(site: Site, arena: Arena, plan: Plan, sighting: Sighting): Promise<number> {
    const reduction = new Reduction(site, arena, plan, this.options.shouldStop);
    const { steps, reproduced, symptom, particular } = await reduction.ofSighting(sighting);
    const wordings = reproduced ? answeredWordings(steps) : unansweredWordings(steps, arena.mode);
    const draft = { rule: symptom.rules[0]!, mode: arena.mode, wordings };
    await this.add(site, draft, symptom.detail, sighting.scenario, particular);
    return reduction.stepsPlayed;
  }

  async addDeath(site: Site, scenario: number, arena: Arena, plan: Plan, death: DriverDied): Promise<void> {
    const { rule } = death;
    const reduction = new Reduction(site, arena, plan, this.options.shouldStop);
    const traced = await reduction.traceDeath(death);
    const detail = traced.action ? `${death.message}, at ${traced.action}` : death.message;
    if (this.causes.has(`${rule} ${detail}`)) return;
    if (this.options.shouldStop() && this.list.some((finding) => finding.rule === rule)) return;
    const wordings = unansweredWordings(await reduction.ofDeath(death, traced), arena.mode);
    await this.add(site, { rule, mode: arena.mode, wordings }, detail, scenario);
  }

  /** The probe has already found this one; all scenarios use the driver's own order. */
  async addHostOrder(site: Site, mode: Mode): Promise<void> {
    await this.add(
      site,
      { rule: 'VLAN-ID-BYTE-ORDER', mode, wordings: [orderProbe(mode.interface, 'vlanId').slice(0, -1)] },
      '',
      0,
    );
  }

  /** @param particular The rule that the scenario broke before it was restated. */
  private async add(
    site: Site,
    draft: Draft,
    detail: string,
    scenario: number,
    particular = draft.rule,
  ): Promise<void> {
    const { rule } = draft;
    const { folder, strict } = this.options;
    const alsoBreaks = this.causes.get(`${rule} ${detail}`)?.alsoBreaks ?? [];
    if (particular !== rule && !alsoBreaks.includes(particular)) alsoBreaks.push(particular);
    if (this.causes.has(`${rule} ${detail}`)) return;
    const { path, vector, result } = await confirm(this.driver, site, draft, this.options);
    const flaky = result.verdict !== 'fail' && result.verdict !== 'warn';
    const cause = flaky ? `flaky ${rule}` : `${rule} ${detail}`;
    // Another bug comes first in these steps. It has sightings of its own, and this one will have more.
    const overtaken =
      result.failure?.rule &&
      result.failure.rule !== rule &&
      this.list.some((finding) => finding.rule === result.failure!.rule);
    if (this.causes.has(cause) || overtaken) return;
    const finding: Finding = {
      ...result,
      ...(flaky && {
        // A step that was late only once may have been held up by the machine.
        verdict: (ruleOf(rule).level === 'should' || rule === 'DRIVER-HANG') && !strict ? 'warn' : 'fail',
        reason: `flaky: ${rule} was broken in scenario ${scenario}, and not when its steps were played again`,
      }),
      rule,
      detail,
      alsoBreaks,
      category: isRobustness(vector) ? 'robustness' : 'conformance',
      scenario,
      flaky,
      vector,
    };
    if (folder !== undefined) writeAtomically(path, formatVectorFile(vector));
    this.causes.set(cause, finding);
    this.list.push(finding);
    this.options.onFinding?.(finding);
  }
}
