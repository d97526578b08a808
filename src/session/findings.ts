// From a sighting to a finding: shrink it, name its cause, confirm it as a vector, and save that.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { displayPath } from '../files/paths.js';
import { writeAtomically } from '../files/write.js';
import type { Plan } from '../fuzz/plan.js';
import type { Arena } from '../fuzz/scenario.js';
import { shrink } from '../fuzz/shrink.js';
import type { Sighting } from '../fuzz/slice.js';
import { objection } from '../model/objection.js';
import { AdapterState } from '../model/state.js';
import type { Mode } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { orderProbe } from '../runner/survey.js';
import { compileStep } from '../vectors/compile.js';
import { actionKeys, type StepJson, type VectorJson } from '../vectors/format.js';
import { formatVectorFile } from '../vectors/write.js';
import { DriverDied, Interrupted, survive } from './death.js';
import type { Driver } from './driver.js';
import { judgeVector } from './run.js';
import type { Site } from './worker.js';

/** One cause of misbehaviour, with the result of running the vector that reproduces it. */
export interface Finding extends Result {
  readonly rule: RuleId;
  /** The number of the scenario in which it first showed. */
  readonly scenario: number;
  /** `robustness`: it takes input that NDIS would stop. */
  readonly category: 'conformance' | 'robustness';
  /** It showed once, and not again when the same steps were played. */
  readonly flaky: boolean;
  readonly vector: VectorJson;
}

/** A vector needs a step, even where opening the adapter is enough. */
const IDLE: StepJson = { advance: 0 };

/** Shrinking a crash costs a process for each success, and a hang the time limit too. */
const MAX_DEATHS_WHILE_SHRINKING = { 'DRIVER-CRASH': 40, 'DRIVER-HANG': 16 };

/** Leaves out the requests that NDIS would stop, and lets the rules judge the others, whose answers are not known. */
function passable(steps: readonly StepJson[], mode: Mode): StepJson[] {
  const state = new AdapterState(mode);
  return steps.flatMap((json) => {
    const step = compileStep(json, 0);
    if (step.kind !== 'request') return json;
    const action = state.complete(step.action);
    if ((objection(state, action) !== undefined) !== (step.malformed === 'unknownId')) return [];
    if (!step.malformed && json.expect === undefined) state.apply(action);
    return json;
  });
}

export class Findings {
  readonly list: Finding[] = [];
  private readonly causes = new Set<string>();

  constructor(
    private readonly driver: Driver,
    private readonly options: {
      folder?: string;
      strict?: boolean;
      shouldStop(): boolean;
      onFinding?(finding: Finding): void;
    },
  ) {}

  async addSighting(site: Site, { scenario, arena, symptom: seen, steps: whole }: Sighting): Promise<void> {
    let symptom = seen;
    const check = async (candidate: StepJson[]): Promise<StepJson[] | undefined> => {
      const found = await survive(site.call('trial', arena, candidate, seen));
      if (!found || found instanceof DriverDied) return undefined;
      symptom = found.symptom;
      return found.steps;
    };
    const again = await check([...whole]);
    const steps = again ? await shrink(again, check, () => this.options.shouldStop()) : passable(whole, arena.mode);
    const rule = symptom.rules[0]!;
    await this.add(site, {
      cause: `${rule} ${symptom.detail}`,
      rule,
      mode: arena.mode,
      scenario,
      steps,
      seen: 'a difference from the rules',
    });
  }

  async addDeath(site: Site, scenario: number, arena: Arena, death: DriverDied): Promise<void> {
    const { rule } = death;
    const traced = await survive(site.call('trace', arena, death.journal.records[0] as Plan));
    const whole = traced instanceof DriverDied ? (traced.journal.records as StepJson[]) : traced;
    let deaths = 0;
    let fatalAction: string | undefined;
    const check = async (candidate: StepJson[]): Promise<StepJson[] | undefined> => {
      const outcome = await survive(site.call('trial', arena, candidate));
      if (!(outcome instanceof DriverDied)) return undefined;
      deaths++;
      const { position } = outcome.journal;
      const action = candidate[position - 1] ? actionKeys(candidate[position - 1]!)[0]! : 'open or close';
      return outcome.message === death.message && action === (fatalAction ??= action)
        ? candidate.slice(0, position)
        : undefined;
    };
    const reproducible = traced instanceof DriverDied && !this.options.shouldStop();
    const again = reproducible ? await check(passable(whole, arena.mode)) : undefined;
    const cause = `${rule} ${death.message} ${fatalAction ?? ''}`;
    if (
      this.causes.has(cause) ||
      (!again && this.options.shouldStop() && this.list.some((finding) => finding.rule === rule))
    )
      return;
    const shouldStop = (): boolean => deaths >= MAX_DEATHS_WHILE_SHRINKING[rule] || this.options.shouldStop();
    const steps = passable(again ? await shrink(again, check, shouldStop) : whole, arena.mode);
    await this.add(site, { cause, rule, mode: arena.mode, scenario, steps, seen: death.message });
  }

  /** The probe has already found this one; all scenarios use the driver's own order. */
  async addHostOrder(site: Site, mode: Mode): Promise<void> {
    const rule = 'VLAN-ID-BYTE-ORDER';
    await this.add(site, {
      cause: rule,
      rule,
      mode,
      scenario: 0,
      steps: orderProbe(mode.interface),
      seen: 'host order',
    });
  }

  private async add(
    site: Site,
    draft: { cause: string; rule: RuleId; mode: Mode; scenario: number; steps: StepJson[]; seen: string },
  ): Promise<void> {
    const { cause, rule, mode, scenario } = draft;
    if (this.causes.has(cause)) return;
    const name = `${rule.toLowerCase()}-${createHash('sha256')
      .update(cause + JSON.stringify(draft.steps))
      .digest('hex')
      .slice(0, 8)}`;
    const path = this.options.folder === undefined ? `${name}.json` : join(this.options.folder, `${name}.json`);
    const { statement } = ruleOf(rule);
    const head = {
      id: `fuzz/${name}`,
      title: statement[0]!.toUpperCase() + statement.slice(1),
      ndis: [mode.ndis],
      interface: mode.interface,
      rules: [rule],
    };
    const { parseVectors } = await import('../vectors/load.js');
    const confirm = async (steps: StepJson[]): Promise<{ vector: VectorJson; result: Result }> => {
      const vector = { ...head, steps: steps.length > 0 ? steps : [IDLE] };
      const [parsed] = parseVectors(formatVectorFile(vector), displayPath(path));
      try {
        return { vector, result: await judgeVector(this.driver, parsed!, this.options.strict, site) };
      } catch (error) {
        if (!(error instanceof Interrupted)) throw error;
        const { steps: _, stepLines: __, ...about } = parsed!;
        return {
          vector,
          result: {
            ...about,
            verdict: 'fail',
            reason: `${draft.seen}; the run was interrupted before this was confirmed`,
            seconds: 0,
          },
        };
      }
    };
    let { vector, result } = await confirm(draft.steps);
    // Not every allowance can be put into an `expect`; without one, the rules themselves judge the step.
    const last = draft.steps.at(-1);
    if (result.failure?.rule !== rule && last?.expect !== undefined && last.expect !== 'any') {
      ({ vector, result } = await confirm(draft.steps.with(-1, { ...last, expect: undefined })));
    }
    const flaky = result.verdict !== 'fail' && result.verdict !== 'warn';
    const groupedAs = flaky ? `flaky ${rule}` : cause;
    if (this.causes.has(groupedAs)) return;
    this.causes.add(groupedAs);
    const reason = flaky
      ? `flaky: ${draft.seen} showed in scenario ${scenario}, and not when its steps were played again`
      : result.reason;
    const verdict = flaky
      ? ruleOf(rule).level === 'should' && !this.options.strict
        ? 'warn'
        : 'fail'
      : result.verdict;
    const isDamaged = (step: StepJson): boolean => step.guarded === true || step.malformed !== undefined;
    const category = rule !== 'SHORT-BUFFER' && vector.steps.some(isDamaged) ? 'robustness' : 'conformance';
    const finding: Finding = { ...result, verdict, reason, rule, category, scenario, flaky, vector };
    if (this.options.folder !== undefined) writeAtomically(path, formatVectorFile(vector));
    this.list.push(finding);
    this.options.onFinding?.(finding);
  }
}
