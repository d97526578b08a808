// Writes steps as a vector, and runs it as `run` would: in a process that has done nothing else.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { InputError } from '../files/errors.js';
import { displayPath } from '../files/paths.js';
import { isTraffic } from '../fuzz/shrink.js';
import type { Mode } from '../ndis/versions.js';
import { ruleOf, type RuleId } from '../rules/catalogue.js';
import type { Result } from '../runner/result.js';
import { checkVector } from '../vectors/check.js';
import type { StepJson, VectorJson } from '../vectors/format.js';
import { parseVectors } from '../vectors/load.js';
import { formatVectorFile } from '../vectors/write.js';
import { Interrupted } from './death.js';
import type { Driver } from './driver.js';
import type { RecordedSite } from './recorded.js';
import { judgeVector } from './run.js';

export interface Draft {
  readonly rule: RuleId;
  readonly mode: Mode;
  /** Ways to write the steps, the most readable first. */
  readonly wordings: readonly StepJson[][];
}

export interface Confirmation {
  readonly path: string;
  readonly vector: VectorJson;
  /** An `error` if the steps could not be run. */
  readonly result: Result;
}

/** A vector needs a step, even where opening the adapter is enough. */
const IDLE: StepJson = { advance: 0 };

/** Has the rules judge each request, for steps whose answers are not known. */
export function leniently(steps: readonly StepJson[]): StepJson[] {
  const isRequest = (step: StepJson): boolean => !isTraffic(step) || step.query === 'matchCount';
  return steps.map((step) => (isRequest(step) ? { ...step, expect: 'any' } : step));
}

/** For steps whose answers are not known: as they are if that is a valid vector, then leniently. */
export function unansweredWordings(steps: StepJson[], mode: Mode): StepJson[][] {
  return checkVector({ id: '', interface: mode.interface, steps }) ? [leniently(steps)] : [steps, leniently(steps)];
}

/** Not every allowance can be put into an `expect`; without one, the rules themselves judge the last step. */
export function answeredWordings(steps: StepJson[]): StepJson[][] {
  const last = steps.at(-1);
  return last?.receive === undefined && last?.advance === undefined
    ? [steps]
    : [steps, steps.with(-1, { ...last, expect: undefined })];
}

/** Whether the vector shows the rule broken, or something graver before it. */
export function shows({ result }: Confirmation, rule: RuleId): boolean {
  const { verdict, failure } = result;
  return (
    failure !== undefined &&
    failure.rule !== null &&
    (verdict === 'fail' || [failure.rule, failure.insteadOf].includes(rule))
  );
}

export class Confirmer {
  constructor(
    private readonly driver: Driver,
    private readonly options: { readonly folder?: string; readonly strict?: boolean },
  ) {}

  /** The first wording that fails by the draft's rule; failing that, the last. */
  async confirm(site: RecordedSite, draft: Draft): Promise<Confirmation> {
    let confirmation: Confirmation | undefined;
    for (const steps of draft.wordings) {
      confirmation = await this.run(site, this.write(draft, steps));
      if (confirmation.result.failure?.rule === draft.rule) break;
    }
    return confirmation!;
  }

  /** The same, without the steps that the vector never got to. */
  cutShort(draft: Draft, confirmation: Confirmation): Confirmation {
    const { result, vector } = confirmation;
    const shorter = this.write(draft, vector.steps.slice(0, result.failure!.step));
    return { ...shorter, result: { ...result, id: shorter.result.id, file: shorter.result.file } };
  }

  /** The steps as a vector that has not been run. */
  write({ rule, mode }: Draft, steps: StepJson[]): Confirmation {
    const digest = createHash('sha256')
      .update(JSON.stringify([mode, steps]))
      .digest('hex');
    const name = `${rule.toLowerCase()}-${digest.slice(0, 8)}`;
    const path = join(this.options.folder ?? '', `${name}.json`);
    const { statement } = ruleOf(rule);
    const title = statement[0]!.toUpperCase() + statement.slice(1);
    const head = { id: `fuzz/${name}`, title, ndis: [mode.ndis], interface: mode.interface, rules: [rule] };
    return {
      path,
      vector: { ...head, steps: steps.length > 0 ? steps : [IDLE] },
      result: { ...head, file: displayPath(path), line: 1, verdict: 'error', seconds: 0 },
    };
  }

  private async run(site: RecordedSite, written: Confirmation): Promise<Confirmation> {
    const unrun = (reason: string): Confirmation => ({ ...written, result: { ...written.result, reason } });
    try {
      const [vector] = parseVectors(formatVectorFile(written.vector), written.result.file);
      const result = await site.withFresh((fresh) => judgeVector(this.driver, vector!, this.options.strict, fresh));
      return { ...written, result };
    } catch (error) {
      if (error instanceof Interrupted) return unrun('the run was interrupted before this was confirmed');
      if (error instanceof InputError)
        return unrun(`its steps are no valid vector, which is a fault of ndis-conform: ${error.message}`);
      throw error;
    }
  }
}
