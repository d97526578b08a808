// From a sighting to a finding: shrink it, name its cause, confirm it as a vector, and save that.
import { writeAtomically } from '../files/write.js';
import { generalise } from '../fuzz/generalise.js';
import type { Plan } from '../fuzz/plan.js';
import type { Arena } from '../fuzz/scenario.js';
import { regrow } from '../fuzz/regrow.js';
import { shrink, type Check } from '../fuzz/shrink.js';
import type { Sighting } from '../fuzz/slice.js';
import type { Wanted } from '../fuzz/trial.js';
import type { Mode } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { orderProbe } from '../runner/survey.js';
import { checkVector } from '../vectors/check.js';
import { actionKeys, isRobustness, type StepJson, type VectorJson } from '../vectors/format.js';
import { formatVectorFile } from '../vectors/write.js';
import { confirm, type Draft } from './confirm.js';
import { DriverDied, survive } from './death.js';
import type { Driver } from './driver.js';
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
  shouldStop(): boolean;
  onFinding?(finding: Finding): void;
}

/** Shrinking a crash costs a process for each success, and a hang the time limit too. */
const MAX_DEATHS_WHILE_SHRINKING = { 'DRIVER-CRASH': 40, 'DRIVER-HANG': 16 };

/** Bounds the work on a finding that needs hundreds of steps. A count, unlike a time, leaves a seed's result the same. */
const MAX_STEPS_WHILE_SHRINKING = 300_000;

function stepsIn(traced: StepJson[] | DriverDied): StepJson[] {
  return traced instanceof DriverDied ? (traced.journal.records as StepJson[]) : traced;
}

function actionAt(steps: readonly StepJson[], position: number): string {
  const step = steps[position - 1];
  return step ? actionKeys(step)[0]! : 'open or close';
}

/** For steps whose answers are not known: as they are if that is a valid vector, then with the rules judging each request. */
function unansweredWordings(steps: readonly StepJson[], mode: Mode): StepJson[][] {
  const isRequest = ({ receive, advance, query }: StepJson): boolean =>
    receive === undefined && advance === undefined && (query ?? 'matchCount') === 'matchCount';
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
    const { scenario, symptom: seen } = sighting;
    const whole = stepsIn(await survive(site.call('trace', arena, plan, sighting.steps)));
    let [latest, played]: [Wanted, number] = [{ symptom: seen }, 0];
    const checkBy =
      (key: 'rule' | 'outcome'): Check =>
      async (candidate) => {
        played += candidate.length;
        const wanted = key === 'rule' ? { symptom: latest.symptom } : latest;
        const found = await survive(site.call('trial', arena, candidate, wanted));
        if (!found || found instanceof DriverDied) return undefined;
        latest = { symptom: found.symptom, outcome: found.outcome };
        return found.steps;
      };
    const shouldStop = (): boolean => this.isSpent(played);
    let steps = await checkBy('rule')(whole);
    if (steps) steps = await shrink(steps, checkBy('rule'), shouldStop);
    const particular = latest.symptom.rules[0]!;
    if (steps && latest.outcome !== undefined) steps = await generalise(steps, checkBy('outcome'), shouldStop);
    const { rules, detail } = latest.symptom;
    const wordings = steps ? answeredWordings(steps) : unansweredWordings(whole, arena.mode);
    await this.add(site, { rule: rules[0]!, mode: arena.mode, wordings }, detail, scenario, particular);
    return played;
  }

  async addDeath(site: Site, scenario: number, arena: Arena, plan: Plan, death: DriverDied): Promise<void> {
    const { rule } = death;
    const traced = await survive(site.call('trace', arena, plan));
    const whole = stepsIn(traced);
    const again = traced instanceof DriverDied && traced.message === death.message;
    const fatalAction = again ? actionAt(whole, traced.journal.position) : undefined;
    const detail = fatalAction ? `${death.message}, at ${fatalAction}` : death.message;
    if (this.causes.has(`${rule} ${detail}`)) return;
    if (this.options.shouldStop() && this.list.some((finding) => finding.rule === rule)) return;
    let [deaths, played] = [0, 0];
    const check = async (candidate: StepJson[]): Promise<StepJson[] | undefined> => {
      played += candidate.length;
      const outcome = await survive(site.call('trial', arena, candidate));
      if (!(outcome instanceof DriverDied)) return undefined;
      deaths++;
      const { position } = outcome.journal;
      return outcome.message === death.message && actionAt(candidate, position) === fatalAction
        ? candidate.slice(0, position)
        : undefined;
    };
    const shouldStop = (): boolean => deaths >= MAX_DEATHS_WHILE_SHRINKING[rule] || this.isSpent(played);
    const steps = again ? await regrow(whole, check, shouldStop) : whole;
    await this.add(site, { rule, mode: arena.mode, wordings: unansweredWordings(steps, arena.mode) }, detail, scenario);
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

  private isSpent(stepsPlayed: number): boolean {
    return stepsPlayed > MAX_STEPS_WHILE_SHRINKING || this.options.shouldStop();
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
